"""Makes the manual's pictures from the product itself: python -m illustrations"""

from illustrations import approach_lock, aspects, symbols

_SUFFIXES = (".svg", ".cs.svg")


def pictures() -> dict[str, str]:
    """By file name, each in English and in Czech."""
    return {
        name + suffix: text
        for name, module in (("aspects", aspects), ("symbols", symbols), ("approach-lock", approach_lock))
        for suffix, text in zip(_SUFFIXES, module.in_both_languages(), strict=True)
    }
