import ast
from pathlib import Path

import pytest

import stavedlo.proof
from stavedlo.interlocking.build import build
from stavedlo.proof.parts import Attempt
from stavedlo.proof.prover import prove
from stavedlo.station.files import shipped
from support import long

QUICK = ("first", "bilina")


@pytest.mark.parametrize(
    "name", [name if name in QUICK else long(name) for name in shipped.names("stations")]
)
def test_a_shipped_station_is_proved(name):
    station = build(name)
    verdict = prove(station)
    assert verdict.is_proved, verdict.finding
    assert verdict.routes == len(station.table.routes)


def test_the_properties_owe_nothing_to_the_table_or_the_rules():
    package = Path(stavedlo.proof.__file__).parent
    files = [
        *package.glob("claims/*.py"),
        *package.glob("trains/*.py"),
        *(package / f"{name}.py" for name in ("ways", "model", "terms")),
    ]
    imports = [node for file in files for node in ast.walk(ast.parse(file.read_bytes()))]
    modules = {node.module for node in imports if isinstance(node, ast.ImportFrom)}
    ours = [name for name in modules if name.startswith("stavedlo.")]
    assert ours
    assert [name for name in ours if not name.startswith(("stavedlo.proof", "stavedlo.station.plan"))] == []


def test_a_search_that_gives_up_is_begun_again(monkeypatch):
    monkeypatch.setattr(
        stavedlo.proof.parts, "_ATTEMPTS", (Attempt(True, 64, 20, 0), Attempt(False, 2048, 100, 60))
    )
    assert prove(build("first")).is_proved
