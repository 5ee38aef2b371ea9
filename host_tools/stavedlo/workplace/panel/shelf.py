"""The scenarios that the panel offers: the figures of letter 17526/2024, and the user's own."""

import re
from dataclasses import dataclass
from pathlib import Path

from stavedlo.station.files import shipped
from stavedlo.station.files.problems import BadInput
from stavedlo.station.files.text import read_text

FILES_MAX = 100
_FIGURE = re.compile(r"# Figures? (\d+)( to \d+)?:? (.*)")
# Annexes B and C show the same cases, so one translation serves a figure of each.
_ANNEX_B, _ANNEX_C = 12, 30
_CZECH = [
    "vjezdová cesta, před návěstidlem je volno",
    "RC se bíle odpočítává a cesta se po 22 s zruší",
    "během odpočtu se obsadí úsek cesty",
    "během odpočtu se obsadí cílová kolej",
    "během odpočtu ztratí výhybka dohled",
    "výhybka v postavené cestě ztratí dohled; jeho obnovení nic nemění",
    "tři cesty za sebou, žádná pod úplným závěrem",
    "obsadí se úsek prostřední cesty",
    "úsek se opět uvolní",
    "vlak ve vzdálenějším traťovém úseku",
    "vlak dojede do oblasti návěstidla Lc1",
    "STUJ u L, potom uplyne jeho 22 s",
    "RC u L",
    "vjezdová cesta je zrušena",
    "vlak projíždí vjezdovou cestou",
    "vlak dojede do oblasti návěstidla L1a",
    "jen dvě vnitřní cesty",
    "ztráta šuntu na 1K",
]


@dataclass(frozen=True)
class Entry:
    file: Path
    start: int
    """The `station` line from which it is played."""
    line: int
    """What comes before this line is played at once."""
    titles: tuple[str, str]
    """In English and in Czech."""
    group: str
    is_figure: bool = False


def shelf(station_file: Path) -> list[Entry]:
    return [*_figures(), *_own(station_file.resolve().parent)]


def _figures() -> list[Entry]:
    found: list[tuple[int, Entry]] = []
    for file in sorted((shipped.ROOT / "stations/scenarios").glob("annex-*.scenario")):
        lines, start = read_text(file).split("\n"), 1
        for number, line in enumerate(lines, 1):
            start = number if _is_station(line) else start
            if figure := _FIGURE.fullmatch(line):
                begins = number + 1 if _is_station(lines[number]) else start
                detection = "PCN" if "PCN" in lines[begins - 1] else "KO"
                entry = Entry(file, begins, number + 1, (line[2:], _in_czech(figure)), detection, True)
                found.append((int(figure[1]), entry))
    return [entry for _, entry in sorted(found, key=lambda each: each[0])]


def _in_czech(figure: re.Match[str]) -> str:
    number = int(figure[1])
    if number >= _ANNEX_B:
        return f"Obrázek {number}: {_CZECH[number - (_ANNEX_C if number >= _ANNEX_C else _ANNEX_B)]}."
    if figure[2]:
        return f"Obrázky {number}{figure[2].replace('to', 'až')}: vliv předchozí cesty."
    return f"Obrázek {number} bez ETCS."


def _own(folder: Path) -> list[Entry]:
    """Beside a shipped station lie only the project's tests."""
    folders = [] if folder == shipped.ROOT / "stations" else [folder, folder / "scenarios"]
    entries: list[Entry] = []
    for file in [file for each in folders for file in sorted(each.glob("*.scenario"))][:FILES_MAX]:
        try:
            entries += _starts(file, read_text(file).split("\n"))
        except BadInput:
            entries.append(Entry(file, 1, 1, (file.name, file.name), file.stem))  # Opening it will say why.
    return entries


def _starts(file: Path, lines: list[str]) -> list[Entry]:
    entries, comments = [], list[str]()
    for number, line in enumerate(map(str.strip, lines), 1):
        if _is_station(line):
            title = " ".join(comments) or line
            entries.append(Entry(file, number, number, (title, title), file.stem))
        comments = [*comments, line.lstrip("# ")] if line.startswith("#") else []
    return entries


def _is_station(line: str) -> bool:
    return line.lower().split()[:1] == ["station"]
