"""The steps of a proof, in order."""

from collections.abc import Callable
from dataclasses import dataclass, field

from stavedlo.interlocking.build import Station
from stavedlo.proof import hints, structure
from stavedlo.proof.aiger import aiger
from stavedlo.proof.claims import claims_about
from stavedlo.proof.claims.observer import Claim, Observer
from stavedlo.proof.counterexample import Finding, counterexample
from stavedlo.proof.induction import holds_for_ever
from stavedlo.proof.model import Model
from stavedlo.proof.operators import LANES, Operators, at_rest
from stavedlo.proof.samples import Samples
from stavedlo.proof.search import Search
from stavedlo.proof.system import System
from stavedlo.proof.terms import ALWAYS, some
from stavedlo.proof.witnesses import trials

Progress = Callable[[str, float], None]
"""Hears what is being done, and how much of it has been."""

_CYCLES, _CYCLES_A_BATCH = 160, 5
_QUESTIONS_A_STATE_BIT = (15, 15, 15, 20, 30, 60)
"""For each attempt. A proof takes about 10, but one wrong guess that is hard to refute can take for ever."""


@dataclass(frozen=True)
class Verdict:
    """With neither a proof nor a finding, the answer is unknown."""

    is_proved: bool = False
    finding: Finding | None = None
    claims: int = 0
    routes: int = 0
    notes: list[str] = field(default_factory=list)


def prove(station: Station, progress: Progress = lambda stage, done: None) -> Verdict:
    """Reads the station's layout and image. Its table serves only to simulate the track side."""
    if flaw := _structural_flaw(station):
        return Verdict(finding=Finding(flaw))
    observer = Observer(station.layout, Model(station.open_image()))
    claims = claims_about(observer)
    is_safe, broken = check(observer, claims, progress)
    if broken:
        progress("Finding a short counterexample", 0)
        return Verdict(finding=counterexample(station, observer.model, broken))
    if not is_safe:
        return Verdict()
    notes = []
    for done, (finding, note) in enumerate(trials(station, observer)):
        progress("Setting every route", done / len(observer.choices))
        if finding:
            return Verdict(finding=finding)
        notes += [note] if note else []
    return Verdict(True, None, len(claims), len(observer.choices), notes)


def problem_as_aiger(station: Station) -> bytes:
    """Its one output is true when a claim is broken, and always if the image's structure is at fault."""
    if _structural_flaw(station):
        return aiger(ALWAYS)
    claims = claims_about(Observer(station.layout, Model(station.open_image())))
    return aiger(some(claim.broken for claim in claims))


def _structural_flaw(station: Station) -> str | None:
    image = station.open_image()
    checks = (
        structure.flaws(image),
        structure.differences(image),
        structure.unsafe_outputs(image, station.layout),
    )
    return next((flaw for flaws in checks for flaw in flaws), None)


def check(observer: Observer, claims: list[Claim], progress: Progress) -> tuple[bool, list[Claim]]:
    """Whether the claims hold for ever, and some that do not. Each attempt guesses from other samples."""
    for seed, questions in enumerate(_QUESTIONS_A_STATE_BIT):
        is_safe, broken = _attempt(observer, claims, progress, seed, questions)
        if is_safe or broken:
            return is_safe, broken
    return False, []


def _attempt(
    observer: Observer, claims: list[Claim], progress: Progress, seed: int, questions_a_state_bit: int
) -> tuple[bool, list[Claim]]:
    terms = [claim.broken for claim in claims]
    system, operators = System(terms), Operators(observer.model, terms, seed)
    states = list(map(operators.system.literal, system.states))
    watched = {claim: operators.system.literal(claim.broken) for claim in claims}
    batches = []
    for cycle, values in enumerate(operators.run(_CYCLES)):
        progress("Trying random operators", cycle / _CYCLES)
        if broken := [claim for claim, literal in watched.items() if values[literal]]:
            return False, broken
        if cycle % _CYCLES_A_BATCH == 0:
            batches.append([values[literal] for literal in states])

    samples = Samples(system, batches, LANES, hints.elements(observer.model, system))
    search = Search(system, samples, at_rest(observer.model, system), hints.pairs(observer, system))
    bad = list(map(system.literal, terms))
    questions_max = len(bad) + questions_a_state_bit * len(system.states)
    outcome = search.run(bad, questions_max, lambda done: progress("Proving", done / len(bad)))
    if outcome.lemmas is None:
        return False, [claim for claim, literal in zip(claims, bad, strict=True) if literal == outcome.broken]
    return holds_for_ever(system, outcome.lemmas, bad), []
