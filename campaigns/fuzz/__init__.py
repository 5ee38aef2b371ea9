"""Gives each parser damaged input. It must work, or else say clearly what is wrong."""

import tempfile
import traceback
from pathlib import Path
from random import Random

from campaigns.fuzz import board, buses, files
from campaigns.fuzz.verdict import Target, Unclear
from campaigns.outcome import Outcome, seeded_command

TARGETS: dict[str, Target] = {
    "station": files.station,
    "pinmap": files.pinmap,
    "scenario": files.scenario,
    "image": board.image,
    "re-sealed image": board.resealed_image,
    "console": board.console,
    "Z21": buses.z21,
    "DCC-EX": buses.dccex,
    "MTB": buses.mtb,
    "JMRI": buses.jmri,
}


def run(seed: int) -> Outcome:
    """Give 20 damaged inputs for each seed to each of the parsers."""
    outcome = Outcome()
    for name, target in TARGETS.items():
        outcome.add(fuzz(name, target, seed, 20))
    return outcome


def fuzz(name: str, target: Target, seed: int, count: int) -> Outcome:
    outcome = Outcome()
    with tempfile.TemporaryDirectory() as folder:
        for number in range(count):
            try:
                is_accepted = target(Random(f"{seed} {number}"), Path(folder))
                outcome.counts[f"{name}: {'accepted' if is_accepted else 'refused'}"] += 1
            except Exception as error:
                cause = str(error) if isinstance(error, Unclear) else traceback.format_exc(limit=-2)
                outcome.flaws.append(f"{name} {number}: {cause}")
    return outcome


command = seeded_command(run, default_seeds=250)
