import ast
import re

from stavedlo.files.shipped import ROOT

HOST, FIRMWARE = ROOT / "host_tools/stavedlo", ROOT / "firmware"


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
    order = re.findall(r"`(\w+)`", " ".join(re.findall(r"^\| ([^|]+)", page, re.M)))
    order += ["pytest_plugin", "__main__"]
    for file, name in imports_of(HOST):
        if name.startswith("stavedlo."):
            importer = file.relative_to(HOST).parts[0].removesuffix(".py")
            assert order.index(name.split(".")[1]) <= order.index(importer), (file, name)


def test_the_firmware_imports_nothing_of_the_host():
    assert [name for _, name in imports_of(FIRMWARE) if name.startswith("stavedlo.")] == []


def test_the_rules_never_see_the_track_graph():
    plain_data = {"Leg", "Position", "Lamp"}
    names = [name for _, name in imports_of(HOST / "rules") if name.startswith("stavedlo.station")]
    assert {name.split(".")[-1] for name in names} <= plain_data | {"layout"}
    assert not any("Layout" in file.read_text(encoding="utf-8") for file in (HOST / "rules").glob("*.py"))


def test_the_properties_owe_nothing_to_the_table_or_the_rules():
    barred = ("stavedlo.table", "stavedlo.rules", "stavedlo.logic", "stavedlo.compiler")
    assert [name for _, name in imports_of(HOST / "proof") if name.startswith(barred)] == []
