"""The files that make up a station on a board: the firmware through mpy-cross, the image and the wiring."""

import re
import subprocess
import tempfile
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import mpy_cross

import stavedlo_board
from stavedlo.interlocking.build import Station
from stavedlo.station.files import shipped
from stavedlo.trackside.pinmap.reader import Pinmap

MAIN = "main.py"
HOME = "stavedlo"
STATION = f"{HOME}/station"
"""Where main.py looks."""
FIRMWARE = Path(stavedlo_board.__file__).parent
INSTALLER = FIRMWARE / "pico" / "installer.py"
PROBE = FIRMWARE / "pico" / "probe.py"
PICO_ARCHITECTURE = "armv6m"

# The pinmap says which modules of the other packages it needs.
_PACKAGES = (".", "aids", "console", "pico")
_NEVER_INSTALLED = (FIRMWARE / "incremental_channel.py", INSTALLER, PROBE)
AIDS = "stavedlo_board/aids/"
"""A board loads these only when they are used, and refuses to if it has no room."""


def main_program() -> bytes:
    return (shipped.ROOT / "firmware" / MAIN).read_bytes()


def station_files(station: Station, pinmap: Pinmap, architecture: str) -> dict[str, bytes]:
    """By their paths inside STATION."""
    return firmware_files(pinmap.modules, architecture) | {"image": station.image, "wiring": pinmap.wiring}


def firmware_files(modules: Iterable[str], architecture: str) -> dict[str, bytes]:
    """What every board needs, and `modules`."""
    sources = {file for package in _PACKAGES for file in (FIRMWARE / package).glob("*.py")}
    sources.remove(
        FIRMWARE / ("portable_kernels.py" if architecture.startswith("arm") else "thumb_kernels.py")
    )
    for module in modules:
        path = FIRMWARE.parent.joinpath(*module.split("."))
        sources |= {
            path.parent / "__init__.py",
            path / "__init__.py" if path.is_dir() else path.with_suffix(".py"),
        }
    return {
        source.relative_to(FIRMWARE.parent).with_suffix(".mpy").as_posix(): compiled(source, architecture)
        for source in sorted(sources.difference(_NEVER_INSTALLED))
    }


@cache
def compiled(source: Path, architecture: str) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        target = Path(folder, "module.mpy")
        # -O3 leaves the line numbers out, and -s the files' names: both would sit in the heap.
        _mpy_cross("-O3", f"-march={architecture}", "-s", HOME, "-o", str(target), str(source))
        return target.read_bytes()


@cache
def mpy_version() -> tuple[int, int]:
    """The version of the files that mpy-cross makes. A board loads machine code only of its very own."""
    major, minor = re.findall(r"mpy v(\d+)\.(\d+)", _mpy_cross("--version"))[0]
    return int(major), int(minor)


def _mpy_cross(*arguments: str) -> str:
    process = mpy_cross.run(*arguments, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace")
    printed: str = process.communicate()[0]
    if process.returncode:
        raise RuntimeError(f"mpy-cross failed: {printed}")
    return printed
