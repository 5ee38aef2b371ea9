import json
import os
import subprocess
import sys

import pytest
from click.testing import CliRunner

from stavedlo import cli
from support.command_line import stavedlo


def test_run_counts_down_and_ends_with_its_input():
    result = stavedlo("run", "bilina", typed="VC L 1K\noccupy W1\noccupy W9\nRC L\nwait 2\nBAR L")
    lines = result.stdout.splitlines()
    assert result.returncode == 0
    assert "ERROR there is no section 'W9'" in result.stdout
    assert lines.index("Bílina L RC 0:22") < lines.index("Bílina L RC 3:22") < lines.index("Bílina L RC 3:20")


def test_a_terminal_without_utf8_loses_only_the_accent():
    result = stavedlo("run", "bilina", typed="BAR L\n", PYTHONIOENCODING="ascii")
    assert {"Bílina L", "Bilina L"} & set(result.stdout.splitlines())
    assert "Úvrať" in stavedlo("check", "reversal").stdout
    in_koi8 = stavedlo("check", "lhota", PYTHONIOENCODING="koi8-r").stdout
    assert "Dolní Lhota" not in in_koi8 and "Dolni Lhota" in in_koi8


@pytest.mark.parametrize("encoding", ["utf-8", "iso8859-2", "cp852"])
def test_a_name_is_typed_in_the_terminals_own_code_page(tmp_path, encoding):
    (tmp_path / "a.toml").write_text('name = "Aš"\ntracks = ["@West W1 Ž> Š1 |"]', encoding="utf-8")
    result = subprocess.run(
        [sys.executable, "-m", "stavedlo", "run", tmp_path / "a.toml"],
        input="VC Ž Š1\n".encode(encoding),
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": encoding},
    )
    assert "Aš Ž RC 0:00" in result.stdout.decode(encoding)


def test_the_table_is_printed_for_people_and_for_programs():
    assert "VC L 1K 160 AK V1 1K 1+ 4- 2- V3 V4 A1" in " ".join(stavedlo("table", "flank").stdout.split())
    first = json.loads(stavedlo("table", "flank", "--json").stdout)[0]
    assert (
        first.items()
        >= {
            "kind": "VC",
            "start": "L",
            "target": "1K",
            "sections": ["AK", "V1", "1K"],
            "points": {"1": "+"},
            "flank": {"4": "-", "2": "-"},
        }.items()
    )


@pytest.mark.parametrize(
    ("line", "status"), [("expect signal L stop", 0), ("expect signal L proceed", 1), ("expect", 2)]
)
def test_the_exit_status_tells_a_failure_from_bad_input(tmp_path, line, status):
    (tmp_path / "a.scenario").write_text(f"station first\n{line}\n")
    result = stavedlo("test", "a.scenario", cwd=tmp_path)
    assert result.returncode == status
    assert ("a.scenario:2: " in result.stdout + result.stderr) == (status != 0)


def test_a_missing_station_gets_a_likely_fix():
    result = stavedlo("check", "bilna")
    assert (result.returncode, result.stderr) == (2, "bilna: no such file. Did you mean 'bilina'?\n")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("check hme.toml", "Did you mean 'home.toml'?"),
        ("test home", "Did you mean 'home.scenario'?"),
        ("test home.toml", "Did you mean 'home.scenario'?"),
        ("test empty", "no file whose name ends in .scenario"),
        ("prove first --aiger home.toml", "would overwrite a file of yours"),
    ],
)
def test_the_wrong_one_of_a_users_files_is_named_and_left_alone(tmp_path, monkeypatch, arguments, words):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "empty").mkdir()
    CliRunner().invoke(cli.stavedlo, ["new", "home"])
    result = CliRunner().invoke(cli.stavedlo, arguments.split())
    assert (result.exit_code, words in result.stderr) == (2, True)
    assert (tmp_path / "home.toml").read_bytes().startswith(b"# A first station")


def test_there_is_a_version_and_help():
    assert stavedlo("--version").stdout.startswith("stavedlo 0.")
    listed = stavedlo("--help").stdout.partition("Commands:")[2]
    assert {"run", "check", "table", "test", "schema"} <= set(listed.split()) and "..." not in listed


def test_the_schema_describes_the_keys():
    schema = json.loads(stavedlo("schema", "station").stdout)
    assert schema["required"] == ["name", "tracks"]
    assert "km/h" in schema["properties"]["speed"]["description"]
    assert "board" in json.loads(stavedlo("schema", "pinmap").stdout)["properties"]


def test_new_starts_a_station_that_works_and_overwrites_nothing(tmp_path):
    assert stavedlo("new", "Horní Ves", cwd=tmp_path).returncode == 0
    checked = stavedlo("check", "Horní Ves.toml", "--pinmap", "Horní Ves-pico.toml", cwd=tmp_path)
    assert (checked.returncode, "Horní Ves" in checked.stdout) == (0, True)
    without_utf8 = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    assert stavedlo("test", "Horní Ves.scenario", cwd=tmp_path, **without_utf8).returncode == 0
    (tmp_path / "Horní Ves.toml").unlink()
    assert stavedlo("new", "Horní Ves", cwd=tmp_path).returncode == 2
    assert not (tmp_path / "Horní Ves.toml").exists()
    assert stavedlo("new", "../Ves", cwd=tmp_path).returncode == 2


def test_a_users_own_file_goes_before_a_shipped_one_of_that_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bilina.toml").write_text('name = "Mine"\ntracks = ["| K |"]')
    assert "Mine" in CliRunner().invoke(cli.stavedlo, ["check", "bilina"]).output
