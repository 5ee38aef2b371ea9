"""What a campaign found, and the command that runs one over a range of seeds."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

import click


@dataclass
class Outcome:
    flaws: list[str] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)
    """What was done. A campaign that did nothing has shown nothing."""
    worst: dict[str, float] = field(default_factory=dict)

    def note_worst(self, what: str, value: float) -> None:
        self.worst[what] = max(value, self.worst.get(what, value))

    def add(self, other: "Outcome") -> None:
        self.flaws += other.flaws
        self.counts += other.counts
        for what, value in other.worst.items():
            self.note_worst(what, value)


def over_seeds(run: Callable[[int], Outcome], seeds: range) -> Outcome:
    total = Outcome()
    for seed in seeds:
        total.add(run(seed))
    return total


def seeded_command(run: Callable[[int], Outcome], default_seeds: int) -> click.Command:
    """Its help is the docstring of `run`."""

    @click.command(help=run.__doc__)
    @click.option("--seeds", default=default_seeds, type=click.IntRange(1), help="How many seeds to run.")
    @click.option("--first", default=0, help="The first seed.")
    def command(seeds: int, first: int) -> None:
        def run_aloud(seed: int) -> Outcome:
            outcome = run(seed)
            for flaw in outcome.flaws:
                click.echo(f"seed {seed}: {flaw}")
            return outcome

        total = over_seeds(run_aloud, range(first, first + seeds))
        for what, value in [*sorted(total.counts.items()), *sorted(total.worst.items())]:
            click.echo(f"{value:>12,} {what}")
        click.echo(f"{len(total.flaws):>12,} flaws")
        raise SystemExit(bool(total.flaws))

    return command
