"""Finds the routes that a command with several targets, or a distant one, stands for.

The console imports this only when it is given a route that the station does not have as such.
"""

from stavedlo_board.catalogue import Catalogue
from stavedlo_board.console.orders import Rejected
from stavedlo_board.console.words import Words
from stavedlo_board.names import fold

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator, Iterator


def runs_from(
    verb: str, signal: str, catalogue: Catalogue, may_use: "Callable[[str], bool] | None" = None
) -> "Iterator[tuple[str, list[str]] | None]":
    """Each target that the signal leads to, with its best run of routes; None where it may be paused.

    The best has the fewest curves, and then the fewest routes. None of its routes conflicts with another.
    """
    # What a run costs, its routes, the sections and legs that they take, and the signal at which it ends.
    runs: list[tuple[int, list[str], list[str], str]] = [(0, [], [], signal)]
    left, reached = set(), set()
    while runs:
        runs.sort()
        cost, routes, taken, end = runs.pop(0)
        if routes and (target := routes[-1].split()[2]) not in reached:
            reached.add(target)
            yield target, routes
        if end and end not in left:
            left.add(end)
            for words, price, takes, bars, onward in catalogue.get("from %s %s" % (verb, fold(end))) or ():
                if not [each for each in bars if each in taken] and (not may_use or may_use(words)):
                    runs.append((cost + price, routes + [words], taken + takes, onward))
            yield None


def routes_for(typed: "list[str]", words: Words) -> "Generator[None, None, list[str]]":
    """The folded words of each route. Raises Rejected."""
    verb, signal, catalogue = typed[0], typed[1], words.catalogue
    if verb not in ("VC", "PC") or "VIA" in typed:
        raise _no_route(" ".join(typed), words)
    keys: list[str] = []
    for target in typed[2:]:
        key = "%s %s %s" % (verb, signal, target)
        if catalogue.get("command " + key):
            keys.append(key)
        else:
            for run in runs_from(verb, signal, catalogue):
                if run and fold(run[0]) == target:
                    keys += [fold(route) for route in run[1]]
                    break
                yield None
            else:
                raise _no_route(key, words)
        signal = catalogue.get("after " + keys[-1]) or target
    return keys


def _no_route(key: str, words: Words) -> Rejected:
    verb, start = key.split()[:2]
    kind = {"PN": "VC", "PP": "PC"}.get(verb, verb)
    sentences = [words.message("no route", key)]
    if targets := words.catalogue.get("targets " + start):
        for each in [kind] if kind in targets[1] else sorted(targets[1]):
            sentences.append(words.message("leads " + each, targets[0], ", ".join(targets[1][each])))
        if not targets[1]:
            sentences.append(words.message("leads nowhere", targets[0]))
    return Rejected("REFUSED " + "; ".join(sentences))
