"""Lets viper code run, and be type-checked, as plain Python. MicroPython's compiler never looks here.

Viper refuses `-> None`, so a function with nothing to return says `-> object`.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from typing import Any, TypeAlias, TypeVar

    Function = TypeVar("Function")
    ptr8: TypeAlias = "bytearray | memoryview"
    ptr16: TypeAlias = "array[int] | memoryview"
    ptr32: TypeAlias = "array[int] | memoryview | bytearray"
else:
    ptr8 = ptr16 = ptr32 = memoryview


class micropython:
    @staticmethod
    def viper(function: "Function") -> "Function":
        return function


class uint:
    """The address of 16-bit words. Stepping a pointer is a third faster in viper than indexing it."""

    def __init__(self, words: "Any") -> None:
        self._words = words

    def __add__(self, count_bytes: int) -> "Any":
        return self._words[count_bytes >> 1 :]
