"""Makes terms that many nodes have in common into nodes of their own.

Routes overlap, so their conditions do too. This lets the rules be written route by route, as the table is.
"""

from collections import Counter, defaultdict
from itertools import chain

Terms = dict[int, set[int]]
"""The operand literals of each AND node."""

_WINDOW = 4  # Pairs are sought among this many neighbours only, which keeps the search linear.
_ROUNDS_MAX = 4


def share(terms: Terms, first_free_node: int, kept: set[int]) -> None:
    """Rewrites `terms` in place. The nodes in `kept` stay as they are numbered."""
    _flatten(terms, kept)
    users: dict[int, set[int]] = defaultdict(set)
    for node, operands in terms.items():
        for operand in operands:
            users[operand].add(node)
    for _ in range(_ROUNDS_MAX):
        before = first_free_node
        for pair in _frequent_pairs(terms):
            common, sharers = _grow(set(pair), users[pair[0]] & users[pair[1]], terms)
            if _saving(len(common), len(sharers)) <= 0:
                continue
            node = next((sharer for sharer in sorted(sharers) if terms[sharer] == common), first_free_node)
            first_free_node += node == first_free_node
            for sharer in sharers - {node}:
                terms[sharer] -= common
                terms[sharer].add(2 * node)
                users[2 * node].add(sharer)
            terms[node] = common
            for operand in common:
                users[operand] -= sharers
                users[operand].add(node)
        if first_free_node == before:
            break


def _flatten(terms: Terms, kept: set[int]) -> None:
    """Merges an AND into the only AND that uses it."""
    uses = Counter(operand >> 1 for operands in terms.values() for operand in operands)
    for node in sorted(terms):
        for operand in [x for x in terms[node] if x % 2 == 0 and x >> 1 in terms]:
            if uses[operand >> 1] == 1 and operand >> 1 not in kept:
                terms[node].remove(operand)
                terms[node] |= terms.pop(operand >> 1)


def _frequent_pairs(terms: Terms) -> list[tuple[int, int]]:
    pairs: list[tuple[int, int]] = []
    for ordered in map(sorted, terms.values()):
        for distance in range(1, min(_WINDOW, len(ordered))):
            pairs += zip(ordered, ordered[distance:], strict=False)
    return [pair for _, pair in sorted((-count, pair) for pair, count in Counter(pairs).items() if count > 1)]


def _saving(operands: int, sharers: int) -> int:
    """In gate inputs. A gate takes in three more literals than it gives out, however few it uses."""
    return (operands - 1) * sharers - 3 * ((operands + 1) // 3)


def _grow(common: set[int], sharers: set[int], terms: Terms) -> tuple[set[int], set[int]]:
    """Adds operands, at the price of sharers, and returns the best trade."""
    best = common, sharers
    while len(sharers) > 1:
        counts = _shared_operands([terms[sharer] for sharer in sharers], common)
        most = max(counts.values(), default=0)
        if most < 2 or 2 * most < len(best[1]):
            break
        chosen = min(operand for operand, count in counts.items() if count == most)
        sharers = {sharer for sharer in sharers if chosen in terms[sharer]}
        common = set.intersection(*sorted((terms[sharer] for sharer in sharers), key=len))
        if _saving(len(common), len(sharers)) >= _saving(len(best[0]), len(best[1])):
            best = common, sharers
    return best


def _shared_operands(terms: list[set[int]], known: set[int]) -> Counter[int]:
    """How many of `terms` have each further operand, if two or more do.

    The widest is only looked into: a term such as "any route is asked for" grows with the station.
    """
    *narrower, widest = sorted(terms, key=len)
    counts = Counter(chain.from_iterable(term - known for term in narrower))
    counts.update(widest.intersection(counts))
    return counts
