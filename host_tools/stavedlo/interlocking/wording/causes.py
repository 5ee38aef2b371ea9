"""The causes of faults in Czech, by their English words. {} stands for one whole word, such as a name.

Those that keep a console from starting are in the firmware's `pico/in_czech.py`.
"""

# fmt: off
CAUSES = {
    "an unknown fault": "neznámá porucha",
    "from a damaged image or a bug": "kvůli poškozenému obrazu nebo chybě programu",
    "I/O test mode": "zkouška vstupů a výstupů",
    "stopped by Ctrl-C": "zastaveno klávesami Ctrl-C",
    "stopped by {}": "zastaveno signálem {}",
    "the board has run out of memory": "desce došla paměť",
    "the watchdog restarted the board": "hlídací obvod restartoval desku",
    "cycle overrun: {} ms since the last cycle": "překročena doba cyklu: od minulého uplynulo {} ms",
    "the program of channel {} is corrupted": "program kanálu {} je poškozen",
    "the two readings of {} go on differing": "obě čtení vstupu {} se trvale liší",
    "channels A and B disagree in their state": "kanály A a B se liší stavem",
    "channels A and B disagree in their timers": "kanály A a B se liší časovači",
    "channels A and B disagree in their outputs": "kanály A a B se liší výstupy",
    "the two contacts of {} go on disagreeing": "oba kontakty vstupu {} si trvale odporují",
    "lamp {} draws current while it should be out": "světlem {} teče proud, ač má být zhasnuté",
    "read-back: {} is driven high but reads low": "zpětné čtení: vývod {} má být ve vysoké úrovni, ale je v nízké",
    "read-back: {} is driven low but reads high": "zpětné čtení: vývod {} má být v nízké úrovni, ale je ve vysoké",
    "read-back: {} does not hold what was written to it": "zpětné čtení: {} nedrží zapsanou hodnotu",
    "chip {} has lost its settings, as after a dip in its supply": "obvod {} ztratil nastavení, jako po poklesu napájení",
    "chip {} does not answer at address {} on I2C bus {}": "obvod {} neodpovídá na adrese {} sběrnice I2C {}",
    "I2C bus {} is stuck: SDA or SCL is held low": "sběrnice I2C {} uvázla: SDA nebo SCL zůstává v nízké úrovni",
    "a write was cut off": "zápis byl přerušen",
    "the guardian process has gone": "hlídací proces skončil",
    "the program was killed, or crashed": "program byl násilně ukončen, nebo havaroval",
    "the program hung for {} s": "program se na {} s zasekl",
}
# fmt: on


def by_length() -> dict[str, tuple[list[str], list[str]]]:
    """As the catalogue's messages, so that a Pico compares a cause with only a few."""
    messages: dict[str, tuple[list[str], list[str]]] = {}
    for english, czech in CAUSES.items():
        forms, translations = messages.setdefault(f"causes of {len(english.split())} words", ([], []))
        forms.append(english)
        translations.append(czech)
    return messages
