"""Claims as one numbered circuit, with all that it takes to check a proof of them and to remember it."""

from collections.abc import Iterator, Mapping

from stavedlo.proof.claims.observer import Claim
from stavedlo.proof.induction import Induction, Shown
from stavedlo.proof.lemmas.hints import Hints
from stavedlo.proof.lemmas.loosening import Topic, loosened
from stavedlo.proof.memory import Memory
from stavedlo.proof.naming import Naming
from stavedlo.proof.regions import Regions
from stavedlo.proof.system import Cube, System
from stavedlo.proof.terms import Term
from stavedlo.proof.trains.scene import Scene
from stavedlo.proof.windows import Windows


class Problem:
    def __init__(
        self,
        topic: Topic,
        scene: Scene,
        claims: list[Claim],
        hints: Hints,
        regions: Regions,
        *,
        is_loose: bool,
    ) -> None:
        model = scene.model
        self.is_loose, self.loose = is_loose, loosened(scene, topic) if is_loose else {}
        roots = [*(claim.broken for claim in claims), *hints.bits]
        self.system = system = System(roots, {model.is_ordinary: topic == "trains"}, self.loose)
        self.bad = [system.literal(claim.broken) for claim in claims]
        named = {**model.named(), **scene.named, **scene.observer.named, **hints.summaries}
        self._naming = Naming(system, named)
        homes: dict[int, int] = {}
        for words, term in _placed(scene, claims, named, system):
            if (home := regions.home_of(words)) or words.startswith("@"):
                homes.setdefault(system.literal(term) >> 1, home)
        code = [system.literal(bit) for bit in model.commands.code if bit in system]
        self.windows = Windows(system, regions, homes, code)
        self.induction = Induction(system, self.bad, self.windows)
        self._recalled: list[Shown] = []

    def recall(self, earlier: Memory) -> list[Cube]:
        """Takes over the steps that an edit has left alone. Returns the lemmas whose bits are still there."""
        self._recalled = self._naming.shown_by(earlier, self.bad)
        self.induction.shown += self._recalled
        return self._naming.lemmas_of(earlier)

    @property
    def steps_reused(self) -> int:
        return sum(len(each.steps) for each in self._recalled if each in self.induction.shown)

    def memory_of(self, lemmas: list[Cube]) -> Memory:
        """Once the induction has no doubt of them."""
        return self._naming.memory_of(lemmas, self.induction.shown, is_loose=self.is_loose)


def _placed(
    scene: Scene, claims: list[Claim], named: Mapping[str, Term], system: System
) -> Iterator[tuple[str, Term]]:
    """The system's inputs, state bits, commands and claims, each after words that say where it belongs."""
    chances = {f"{element}.{kind}": chance for (kind, element), chance in scene.chances.items()}
    for name, term in {**named, **chances}.items():
        for bit in (term, term.was):
            if bit in system and 0 < system.literal(bit) >> 1 < system.first_gate:
                yield name, bit
    commands = scene.model.commands
    for words, bit in zip(commands.words, commands.chosen, strict=True):
        if bit in system:
            yield words.partition(" ")[2], bit
    yield from ((claim.text, claim.broken) for claim in claims if system.literal(claim.broken) > 1)
