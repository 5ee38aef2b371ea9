import ast
import pkgutil
import re

import pytest

from stavedlo.station.files.shipped import ROOT

HOST, FIRMWARE = ROOT / "host_tools/stavedlo", ROOT / "firmware"
RULES = HOST / "interlocking/rules"


def imports_of(folder):
    """Each file, with the dotted names that it imports."""
    for file in sorted(folder.rglob("*.py")):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                yield from ((file, f"{node.module}.{alias.name}") for alias in node.names)
            elif isinstance(node, ast.Import):
                yield from ((file, alias.name) for alias in node.names)


def test_the_host_imports_run_one_way_in_the_documented_order():
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8").split("\n## ")[1]
    order = re.findall(r"`([\w.]+)`", " ".join(re.findall(r"^\| ([^|]+)", page, re.M)))
    order += ["relief", "pytest_plugin", "__main__"]

    def place(module):
        return next(index for index, part in enumerate(order) if f"{module}.".startswith(f"{part}."))

    for file, name in imports_of(HOST):
        if name.startswith("stavedlo."):
            importer = ".".join(file.relative_to(HOST).with_suffix("").parts)
            assert place(name.removeprefix("stavedlo.")) <= place(importer), (file, name)


@pytest.mark.parametrize(
    "path",
    [
        "stavedlo.sim.trains:Traffic",
        "stavedlo.protocol.client:Client",
        "stavedlo.pytest_plugin:simulated_board",
        "stavedlo.relief.drawing:draw",
        "stavedlo.relief.svg:render",
    ],
)
def test_an_import_path_that_the_manual_has_offered_works(path):
    assert callable(pkgutil.resolve_name(path))


def test_the_firmware_imports_nothing_of_the_host():
    assert [name for _, name in imports_of(FIRMWARE) if name.startswith("stavedlo.")] == []


def test_the_rules_never_see_the_track_graph():
    plain_data = {"Leg", "Position", "Lamp", "Block", "BlockLine", "Direction"}
    names = [name for _, name in imports_of(RULES) if name.startswith("stavedlo.station.plan")]
    assert {name.split(".")[-1] for name in names} <= plain_data | {"layout"}
    assert not any("Layout" in file.read_text(encoding="utf-8") for file in RULES.glob("*.py"))


def test_the_properties_owe_nothing_to_the_table_or_the_rules():
    barred = (
        "stavedlo.station.table",
        "stavedlo.interlocking.rules",
        "stavedlo.interlocking.logic",
        "stavedlo.interlocking.compiler",
    )
    assert [name for _, name in imports_of(HOST / "proof") if name.startswith(barred)] == []
