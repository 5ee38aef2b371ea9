"""Makes the manual's pictures from the product itself: python -m illustrations"""

from illustrations import approach_lock, aspects, reliefs, symbols, wiring

_SUFFIXES = (".svg", ".cs.svg")


def pictures() -> dict[str, str]:
    """By file name, with .cs.svg for the Czech form of one that has words."""
    translated = {
        name + suffix: text
        for name, module in (("aspects", aspects), ("symbols", symbols), ("approach-lock", approach_lock))
        for suffix, text in zip(_SUFFIXES, module.in_both_languages(), strict=True)
    }
    return translated | reliefs.pictures() | wiring.pictures()
