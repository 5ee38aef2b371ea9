"""How typed words are compared: without regard to letter case or accents."""

_ACCENTED = "áäčďéěíĺľňóôöřŕšťúůüýžÁÄČĎÉĚÍĹĽŇÓÔÖŘŔŠŤÚŮÜÝŽ"
_PLAIN = "AACDEEILLNOOORRSTUUUYZ"


def fold(text: str) -> str:
    """MicroPython's `upper` knows ASCII only, so this keeps to what both Pythons agree on."""
    if len(text.encode()) == len(text):
        return text.upper()
    letters = []
    for letter in text:
        at = _ACCENTED.find(letter)
        if at >= 0:
            letters.append(_PLAIN[at % len(_PLAIN)])
        elif not "\u0300" <= letter <= "\u036f":
            letters.append(letter.upper() if letter < "\x80" else letter)
    return "".join(letters)
