"""What the console is told about a bus, in English and in Czech."""

from collections.abc import Callable

from stavedlo.interlocking.wording.printed import printable

_LETTERS_MAX = 120
_SENTENCES = {
    "answers": ("{} answers", "{} odpovídá"),
    "silent": (
        "{} does not answer, so all its inputs are restrictive; trying again",
        "{} neodpovídá, všechny vstupy proto platí za nepříznivé; zkouší se znovu",
    ),
    "unreachable": ("{} cannot be reached: {}", "{} nelze zastihnout: {}"),
    "flood": ("{} sends more than can be read", "{} posílá víc, než lze přečíst"),
    "unreported": (
        "{} says nothing of {}. Check the address",
        "{} nehlásí nic o {}. Zkontrolujte adresu",
    ),
    "short": ("{} reports a short circuit", "{} hlásí zkrat"),
    "no power": (
        "{} has no track power, so no section can become clear",
        "{} nemá napájení kolejí, žádný úsek se proto neuvolní",
    ),
    "thrown": (
        "{}: point {} was thrown from elsewhere, such as a handheld",
        "{}: výhybka {} byla přestavena odjinud, třeba z ovladače",
    ),
    "locked": (
        "{} is a locked z21 start, which throws no turnout",
        "{} je zamčená z21 start, která výhybky nepřestavuje",
    ),
    "unconfirmed": (
        "{} never reports a turnout, so a lost command or a handheld's would go unnoticed",
        "{} nikdy nehlásí stav výhybky, ztracený příkaz ani přestavení z ovladače se proto nepozná",
    ),
    "refused": ("{} refuses a command: {}", "{} odmítá příkaz: {}"),
    "module": ("{}: module {} is not active", "{}: modul {} není aktivní"),
    "no usb": ("{} has lost its MTB-USB", "{} nemá spojení s MTB-USB"),
    "unsafe": (
        "{}: the signal on {} stays at Stop until that output's safe state is S-COM {}",
        "{}: návěstidlo na {} zůstane na Stůj, dokud bezpečný stav výstupu nebude S-COM {}",
    ),
}

Tell = Callable[[tuple[str, ...]], object]
"""Is given one line in each of the console's languages."""


def worded(key: str, *parts: object) -> tuple[str, ...]:
    """A part may come from the bus, and so hold anything."""
    safe = [printable(str(part))[:_LETTERS_MAX] for part in parts]
    return tuple(f"NOTE {sentence.format(*safe)}" for sentence in _SENTENCES[key])
