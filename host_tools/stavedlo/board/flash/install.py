"""Puts a station on a board, so that at every moment the board holds one whole station or none."""

import zlib
from base64 import b64encode
from collections.abc import Callable, Mapping
from pathlib import PurePosixPath

from stavedlo.board.flash import fit
from stavedlo.board.flash.bundle import (
    HOME,
    INSTALLER,
    MAIN,
    STATION,
    main_program,
    mpy_version,
    station_files,
)
from stavedlo.board.flash.repl import PLATFORMS, BoardFailed, Repl
from stavedlo.interlocking.build import Station
from stavedlo.station.files.computer import pip
from stavedlo.station.files.problems import BadInput, Problem
from stavedlo.trackside.pinmap.reader import Pinmap

NEW, OLD = f"{HOME}/new", f"{HOME}/old"
SET_ASIDE = "main_before_stavedlo.py"
_MARK = b'"""Stavedlo starts here.'
# The boot looks for it. It is in the station's folder, so it comes and goes with its image.
_UNPROVED = "unproved"
_OLDEST_MICROPYTHON = (1, 23)
# By their numbers in sys.implementation._mpy; see py/persistentcode.h.
# A Pico 2 also runs a Pico's machine code, and gets that: it is what is tried on the emulator.
_ARCHITECTURES = {2: "x64", 4: "armv6m", 7: "armv6m", 11: "rv32imc"}
# Appending to a file copies its last block unless that is full, so few large pieces are quickest.
_PIECE_BYTES = 4 * fit.BLOCK_BYTES
_WINDOW_BITS = 12

Progress = Callable[[int, int], None]
"""Is told the bytes copied so far, and of how many."""


class ForeignMain(BadInput):
    """The board starts a program of the user's own."""


def install(
    repl: Repl,
    station: Station,
    pinmap: Pinmap,
    progress: Progress,
    *,
    is_proved: bool = True,
    may_rename_main: bool = False,
) -> None:
    """Raises BadInput before it has changed anything, or BoardFailed."""
    files = station_files(station, pinmap, _architecture(repl))
    if not is_proved:
        files[_UNPROVED] = b"Installed with --without-proof.\n"
    repl.run(INSTALLER.read_text(encoding="utf-8"))
    is_foreign = repl.call("beginning", MAIN, len(_MARK)) not in (None, _MARK)
    if is_foreign and not may_rename_main:
        fix = f"Run this on a terminal, which offers to keep it as {SET_ASIDE}, or rename it yourself"
        raise ForeignMain(Problem(repl.port, 0, f"the board has a {MAIN} of your own", fix))
    if is_foreign and repl.call("exists", SET_ASIDE):
        raise BadInput(Problem(repl.port, 0, f"the board has both {MAIN} and {SET_ASIDE}", "Rename one"))

    needs = fit.needs_of(station, pinmap, files)
    heap_bytes, free_bytes, megahertz = repl.call("capacity")
    ours = {top: fit.flash_bytes(size for _, size in repl.call("walk", top)) for top in (STATION, NEW, OLD)}
    megahertz = megahertz or fit.NEW_BOARDS[pinmap.board].megahertz
    fit.require(needs, fit.Capacity(heap_bytes, free_bytes + sum(ours.values()), megahertz), station)

    repl.call("make_folder", HOME)
    repl.call("remove", NEW)
    repl.call("remove", OLD)
    if needs.flash_bytes > free_bytes + ours[NEW] + ours[OLD]:
        repl.call("move", STATION, OLD)  # There is no room for both. It goes as a whole, then file by file.
        repl.call("remove", OLD)
    _copy(repl, files | {MAIN: main_program()}, progress)

    repl.call("move", STATION, OLD)
    if is_foreign:
        repl.call("move", MAIN, SET_ASIDE)
    repl.call("move", f"{NEW}/{MAIN}", MAIN)
    repl.call("move", NEW, STATION)
    repl.call("remove", OLD)


def _architecture(repl: Repl) -> str:
    """For mpy-cross. Refuses a MicroPython that could not load what that makes."""
    platform, version, mpy = repl.value(
        "(sys.platform, sys.implementation.version[:3], getattr(sys.implementation, '_mpy', 0))"
    )
    name, architecture = f"MicroPython {'.'.join(map(str, version))}", _ARCHITECTURES.get(mpy >> 10 & 15)
    if platform not in PLATFORMS:
        cause, fix = f"this is no Pico: it runs {name} for {platform}", "Choose another --port"
    elif version < _OLDEST_MICROPYTHON:
        cause = f"{name} is too old"
        fix = "Install {}.{} or later from https://micropython.org/download/".format(*_OLDEST_MICROPYTHON)
    elif (mpy & 255, mpy >> 8 & 3) != mpy_version() or architecture is None:
        cause = f"{name} cannot load what the installed mpy-cross makes"
        fix = "Match them with: " + pip("install", "mpy-cross=={}.{}.*".format(*version))
    else:
        return architecture
    raise BadInput(Problem(repl.port, 0, cause, fix))


def _copy(repl: Repl, files: Mapping[str, bytes], progress: Progress) -> None:
    """Into NEW. The pieces travel compressed: `mpremote cp` would need minutes for a large image."""
    for folder in sorted({str(NEW / parent) for name in files for parent in PurePosixPath(name).parents}):
        repl.call("make_folder", folder)
    done, total = 0, sum(map(len, files.values()))
    for name, content in files.items():
        path = f"{NEW}/{name}"
        for at in range(0, len(content), _PIECE_BYTES):
            piece = content[at : at + _PIECE_BYTES]
            repl.call("append", path, b64encode(zlib.compress(piece, 9, _WINDOW_BITS)))
            done += len(piece)
            progress(done, total)
        if repl.call("measure", path) != (len(content), zlib.crc32(content)):
            raise BoardFailed(f"{name} reads back from the board differently than it was written")
