"""Why a station cannot run, in Czech. With no console nobody can choose a language, so both are given.

The boot imports this only then. The image, which holds every other translation, may be the very cause.
"""

_FLASH_AGAIN = "; spusťte znovu stavedlo flash"
# By a few words of the English cause. The first that fits counts.
CAUSES = (
    ("pinmap was compiled for another", "zapojení patří k jiné stanici" + _FLASH_AGAIN),
    ("pinmap has format", "zapojení je z jiné verze programu" + _FLASH_AGAIN),
    ("compiled pinmap", "soubor se zapojením je poškozen" + _FLASH_AGAIN),
    ("image has format", "obraz stanice je z jiné verze programu" + _FLASH_AGAIN),
    ("too large", "je pro tuto desku příliš velká"),
    ("out of memory", "desce došla paměť"),
    ("or a bug", "obraz stanice je poškozen, nebo jde o chybu programu" + _FLASH_AGAIN),
    ("image", "obraz stanice je poškozen" + _FLASH_AGAIN),
)


def in_czech(cause: str) -> str:
    return "stanice nemůže běžet: " + ([czech for words, czech in CAUSES if words in cause] + [cause])[0]
