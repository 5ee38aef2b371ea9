"""How long a proof takes, in real time: now, and in the first release on the same machine."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Mapping
from pathlib import Path

from stavedlo.interlocking.build import Station, build
from stavedlo.proof.lemmas.loosening import Topic
from stavedlo.proof.memory import Memory
from stavedlo.proof.prover import TIME_LIMIT_S, Verdict, prove

FIRST_RELEASE = "c78c77f"
_TIMED = """
import sys, time
from stavedlo.build import build
from stavedlo.proof.prover import prove
station, start_s = build(sys.argv[1]), time.monotonic()
assert prove(station).is_proved
print(time.monotonic() - start_s)
"""


def of(station: str | Path, time_limit_s: float = TIME_LIMIT_S) -> float | None:
    """None unless it is proved."""
    return _timed(build(station), time_limit_s, {})[0]


def before_and_after(station: str, edit: Mapping[str, object]) -> tuple[float | None, float | None]:
    """A first proof, and the next one once `edit` has replaced those keys."""
    first_s, verdict = _timed(build(station), TIME_LIMIT_S, {})
    return first_s, _timed(build(station, edit), TIME_LIMIT_S, verdict.memories)[0]


def _timed(
    station: Station, time_limit_s: float, earlier: dict[Topic, Memory]
) -> tuple[float | None, Verdict]:
    start_s = time.monotonic()
    verdict = prove(station, time_limit_s=time_limit_s, earlier=earlier)
    return time.monotonic() - start_s if verdict.is_proved else None, verdict


def of_the_first_release(station: str) -> float | None:
    """None in a clone that lacks that commit."""
    top = Path(__file__).parent.parent
    archive = subprocess.run(["git", "archive", FIRST_RELEASE], cwd=top, capture_output=True, check=False)
    if archive.returncode:
        return None
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
        path = os.pathsep.join(str(Path(folder, part)) for part in ("host_tools", "firmware"))
        command, environment = [sys.executable, "-c", _TIMED, station], os.environ | {"PYTHONPATH": path}
        return float(subprocess.check_output(command, cwd=folder, env=environment))
