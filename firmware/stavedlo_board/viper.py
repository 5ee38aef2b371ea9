"""Lets viper code run, and be type-checked, as plain Python. MicroPython's compiler knows these names itself.

Viper refuses `-> None`, so a function with nothing to return says `-> object`.
"""

import sys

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


def seen_as(item_type: "Any", buffer: "Any") -> "Any":
    """Machine code reads any buffer as bytes or as words; plain Python has to be told."""
    return buffer if sys.implementation.name == "micropython" else memoryview(buffer).cast(item_type)
