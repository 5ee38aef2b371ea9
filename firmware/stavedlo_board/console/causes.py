"""Translates the cause of a fault. Causes are raised, kept and streamed in English, which needs no image.

The console imports this only when it has a cause to give in another language.
"""

from stavedlo_board.catalogue import Catalogue

# After Python's own words for an error, which stay as they are.
_BUG = ", from a damaged image or a bug"


def translated(cause: str, catalogue: Catalogue, language: int) -> str:
    """What the catalogue does not know stays as it is."""
    if cause.endswith(_BUG):
        return cause[: 2 - len(_BUG)] + _sentence(_BUG[2:], catalogue, language)
    return "; ".join([_sentence(part, catalogue, language) for part in cause.split("; ")])


def _sentence(english: str, catalogue: Catalogue, language: int) -> str:
    words = english.split()
    forms = catalogue.get("message causes of %d words" % len(words))
    for form, translation in zip(forms[0], forms[language]) if forms else ():
        pairs = list(zip(form.split(), words))
        if all(wanted in ("{}", word) for wanted, word in pairs):
            return str(translation.format(*[word for wanted, word in pairs if wanted == "{}"]))
    return english
