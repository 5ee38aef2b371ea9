"""Lets viper code run, and be type-checked, as plain Python. MicroPython's compiler never looks here."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array  # noqa: F401
    from typing import TypeAlias, TypeVar

    Function = TypeVar("Function")

ptr8: "TypeAlias" = "bytearray | memoryview"
ptr16: "TypeAlias" = "array[int] | memoryview"
ptr32: "TypeAlias" = "array[int] | memoryview | bytearray"


class micropython:
    @staticmethod
    def viper(function: "Function") -> "Function":
        return function
