"""Yes-or-no choices that are tied to each other, one wish at a time."""

from collections.abc import Hashable

YES = "yes"
"""The choice that is known to be yes. Tying another to it settles that one."""


class Choices:
    """Disjoint sets with parity. Wishes come in order of importance, as a contradicting one is dropped."""

    def __init__(self) -> None:
        self._follows: dict[Hashable, tuple[Hashable, bool]] = {}

    def leader(self, choice: Hashable) -> tuple[Hashable, bool]:
        """The choice that decides this one, and whether this one is its opposite."""
        trail = []
        while choice in self._follows:
            trail.append(choice)
            choice = self._follows[choice][0]
        opposite = False
        for follower in reversed(trail):
            opposite ^= self._follows[follower][1]
            self._follows[follower] = (choice, opposite)
        return choice, opposite

    def tie(self, one: Hashable, another: Hashable, *, opposite: bool) -> bool:
        """Whether the wish could be granted."""
        (one, one_opposite), (another, another_opposite) = self.leader(one), self.leader(another)
        opposite ^= one_opposite ^ another_opposite
        if one == another:
            return not opposite
        if one == YES:
            one, another = another, one
        self._follows[one] = (another, opposite)
        return True

    def settle(self, choice: Hashable, answer: bool) -> bool:
        return self.tie(choice, YES, opposite=not answer)

    def answer(self, choice: Hashable) -> bool:
        """Settles the choice as no, if it is still open."""
        return not self.settle(choice, False)
