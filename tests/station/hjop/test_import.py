import shutil
from pathlib import Path
from random import Random

import pytest
from click.testing import CliRunner

from stavedlo.cli import stavedlo
from stavedlo.station.files.problems import BadInput
from stavedlo.station.hjop import import_folder
from stavedlo.station.table.derive import derive_table
from stavedlo.workplace.simulated_line.reader import read_line
from support.hjop import write_configuration
from support.stations import layout_from, plan, routes_of, shipped_text

SAMPLE = Path(__file__).parent / "sample"
CLUB = Path(__file__).parents[1] / "club"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A copy of the sample to change, while the current folder is empty."""
    (tmp_path / "mine").mkdir()
    monkeypatch.chdir(tmp_path / "mine")
    return shutil.copytree(SAMPLE, tmp_path / "server")


@pytest.fixture(scope="module")
def imported():
    return import_folder(SAMPLE)


def run(*arguments):
    return CliRunner().invoke(stavedlo, list(map(str, arguments)))


def edit(file, old, new):
    text = file.read_text(encoding="utf-8")
    assert old in text
    file.write_text(text.replace(old, new, 1), encoding="utf-8")


def test_it_writes_stations_pinmaps_and_a_line_that_are_all_valid(folder):
    result = run("import", "hjop", folder)
    assert result.exit_code == 0, result.output
    for name in ("habr", "lipno"):
        checked = run("check", f"{name}.toml", "--pinmap", f"{name}.pinmap.toml")
        assert checked.exit_code == 0 and f"{name}.toml:" not in checked.output, checked.output
    assert len(read_line("habr.line.toml").far_ends) == 2
    assert Path("hjop-report.txt").read_text(encoding="utf-8") in result.output


def test_the_table_has_exactly_the_clubs_routes_with_their_details(imported):
    routes = routes_of(imported.files["lipno.toml"])
    assert {words: route.speed for words, route in routes.items() if route.kind == "VC"} == {
        "VC L 1K": 60,
        "VC L 2K": 35,
        "VC S1 Habr": 50,
        "VC S2 Habr": 35,
    }
    assert [words for words in routes if words.startswith("PC")] == ["PC S1 LK", "PC S2 LK"]
    assert routes["VC L 1K"].drops_at == "V1" and routes["PC S2 LK"].unsecured
    assert sorted(map(str, routes["VC S2 Habr"].flank)) == ["2+", "Vk1+"]
    assert list(routes_of(imported.files["habr.toml"])) == ["VC L1 Lipno", "VC S 1K"]


def test_the_panel_gives_the_track_that_no_route_uses(imported):
    layout = layout_from(imported.files["lipno.toml"])
    assert "2- Vk1 3K |" in layout.keys.tracks and not layout.sections["3K"].detected
    assert (layout.points["Vk1"].key_lock, layout.points["Vk1"].has_motor) == ("EZ_1", True)
    assert {name: entry.seconds for name, entry in layout.keys.accessories.items()} == {
        "lampy": None,
        "R1": 2,
    }


def test_a_line_is_divided_so_that_its_block_signals_have_track_on_both_sides(imported):
    habr, lipno = (layout_from(imported.files[name]) for name in ("habr.toml", "lipno.toml"))
    assert habr.keys.tracks == ["| 1K L1> SK <S Ha-Li_T1 <Ha-Li_2-1 Ha-Li_1-2> Ha-Li_T2 @Lipno"]
    assert habr.signals["Ha-Li_1-2"].is_block and lipno.keys.lines["Habr"].block


def test_the_pinmap_has_the_mtb_addresses(imported):
    lines = imported.files["lipno.pinmap.toml"].splitlines()
    for line in ('V1 = ["2.1", "2.2"]', 'L = "2.0"', '"P1.close" = "3.4"', '"R1.on" = "3.6"'):
        assert line in lines
    assert 'Vk1 = { outputs = ["3.2", "3.3"], sensors = ["3.2", "3.3"] }' in lines
    assert 'SK = "1.1"' in imported.files["habr.pinmap.toml"].splitlines()


def test_the_report_points_out_the_clubs_mistakes(imported):
    assert "VC S1 Habr (route 22): ours is stricter: it closes crossing P1" in imported.report
    assert "PC S1 LK (route 31): ours is stricter: it holds 1+, as the route runs over it" in imported.report
    assert "6 of hJOP's 6 routes are in the table (equal: 4, ours is stricter: 2)" in imported.report


def test_without_a_panel_what_is_left_out_is_said_in_the_file_and_the_report(folder):
    shutil.rmtree(folder / "panel")
    result = import_folder(folder)
    said = "Left out, as nothing says where on the track these points lie: Li 2, Li Vk1."
    assert f"# {said}" in result.files["lipno.toml"] and said in result.report
    assert "hJOP's is stricter: it holds Li EZ 1, which had to be left out" in result.report
    assert "PC S1 LK (route 31): ours is stricter: it holds 1+" in result.report


def test_a_panel_that_the_routes_do_not_fit_is_not_used(folder):
    edit(folder / "panel/lipno.opnl", "P=0", "P=1")
    assert "The track drawn in lipno.opnl is not used" in import_folder(folder).report


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("rusNavestUsek=1", "odvraty=(41,0,23)", "a mistake in hJOP: Li 2 is released with Li 2K"),
        ("useky=21,20\nprj", "vyhybky=(40,1)\nuseky=21,20\nprj", "they contradict: hJOP has 1-, ours 1+"),
        ("useky=20,21,22", "useky=21,22", "ours is stricter: it also locks LK"),
        ("nav=30\ntyp=1", "nav=30\ntyp=2", "missing: an entry signal starts no shunt route here"),
        ("nav=31\ntyp=2\nuseky=21,20", "nav=31\ntyp=2\nuseky=21,23", "missing: no way leads there"),
    ],
)
def test_each_kind_of_difference_is_reported(folder, old, new, said):
    edit(folder / "data/JC.ini", old, new)
    assert said in import_folder(folder).report


def test_a_layout_that_is_not_on_mtb_gets_no_pinmap(folder):
    edit(folder / "inidata.ini", "mtb-net", "xn")
    result = import_folder(folder)
    assert "lipno.pinmap.toml" not in result.files and "the layout is not on MTB" in result.report


def test_no_password_or_token_is_copied(imported):
    assert not any("made-up" in text for text in (*imported.files.values(), imported.report))


def test_nothing_is_written_if_one_file_is_there_unless_that_is_asked_for(folder):
    Path("lipno.toml").write_text("mine")
    result = run("import", "hjop", folder)
    assert result.exit_code == 2 and "lipno.toml: this file exists already" in result.output
    assert [(file.name, file.read_text()) for file in Path().iterdir()] == [("lipno.toml", "mine")]
    assert run("import", "hjop", folder, "--overwrite").exit_code == 0
    assert "tracks" in Path("lipno.toml").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("file", "old", "new", "said"),
    [
        ("data/JC.ini", "nav=12", "nav=99", "JC.ini:3: [10] names block 99 in nav"),
        ("data/JC.ini", "(40,0)", "(40,0", "has a broken list in vyhybky"),
        ("data/bloky.ini", "typ=1", "typ=one", "bloky.ini:3: [10] needs a number in typ"),
        ("data/bloky.ini", "spojka=42", "spojka=99", "[41] names block 99 in spojka"),
        ("data/bloky.ini", "[11]", "[10]", "[10] is there twice"),
        ("data/bloky.ini", "accessToken=", "accessToken ", "neither a [section] nor a key=value"),
        ("stanice.spnl", "40={li},21,\n", "", "uses Li 1, which the spnl file does not place"),
        ("inidata.ini", "bloky.ini", "blocks.ini", r"the folder has no data\blocks.ini"),
        ("inidata.ini", r"data\bloky.ini", r"..\server\data\bloky.ini", "the folder has no"),
    ],
)
def test_a_broken_folder_gets_a_clear_error_and_nothing_is_written(folder, file, old, new, said):
    edit(folder / file, old, new)
    result = run("import", "hjop", folder)
    assert result.exit_code == 2 and said in result.output and "made-up" not in result.output
    assert not list(Path().iterdir())


def test_any_line_may_be_lost_or_garbled_without_a_traceback(folder):
    random = Random(1)
    files = [folder / name for name in ("data/JC.ini", "data/bloky.ini", "stanice.spnl", "panel/lipno.opnl")]
    refused = 0
    for _ in range(30):
        file = random.choice(files)
        whole = file.read_text(encoding="utf-8")
        lines = whole.split("\n")
        at = random.randrange(len(lines))
        lines[at] = random.choice(["", lines[at][:-1], lines[at].replace(*random.sample("01234", 2))])
        file.write_text("\n".join(lines), encoding="utf-8")
        try:
            assert import_folder(folder).files
        except BadInput:
            refused += 1
        file.write_text(whole, encoding="utf-8")
    assert 0 < refused < 30


ROUND_TRIPS = {name: shipped_text(name) for name in ("bilina", "oval", "lhota", "junction")}
ROUND_TRIPS |= {name: (CLUB / f"{name}.toml").read_text(encoding="utf-8") for name in ("scissors", "one-way")}
ROUND_TRIPS["plain oval"] = plan("AK L1> BK L2> AK")


@pytest.mark.parametrize("name", ROUND_TRIPS)
def test_a_stations_routes_alone_give_its_table_back(name, tmp_path):
    def entries(table):
        return sorted(
            (r.kind, r.start, len(r.sections), sorted(r.legs), sorted(r.flank)) for r in table.routes
        )

    layout = layout_from(ROUND_TRIPS[name].replace(', key_lock = "EZ1"', ""))
    table = derive_table(layout)
    write_configuration(tmp_path, layout, table)
    again = derive_table(layout_from(import_folder(tmp_path).files["zkouska.toml"]))
    assert entries(again) == entries(table)


def test_a_panels_scissors_crossover_is_read(tmp_path):
    layout = layout_from((CLUB / "scissors.toml").read_text(encoding="utf-8"))
    ids = write_configuration(tmp_path, layout, derive_table(layout))
    sections = {
        "W1": [(1, 1, 24)],
        "VA": [(4, 1, 24), (3, 2, 29), (4, 2, 30), (5, 2, 27)],
        "1K": [(7, 1, 24)],
        "W2": [(1, 4, 24)],
        "VB": [(4, 4, 24), (3, 3, 26), (4, 3, 31), (5, 3, 28)],
        "2K": [(7, 4, 24)],
    }
    signals = {"A": (2, 1, 0), "C": (6, 1, 1), "B": (2, 4, 0), "D": (6, 4, 1)}
    points = {"1": (3, 1, 1), "3": (5, 1, 3), "2": (3, 4, 0), "4": (5, 4, 2)}
    text = ""
    for name, cells in sections.items():
        text += f"[U{ids[name]}]\nB={ids[name]}\nS=" + "".join(f"{x:03}{y:03}{s}" for x, y, s in cells) + "\n"
    for kind, things in (("N", signals), ("V", points)):
        text += "".join(
            f"[{kind}{ids[n]}]\nB={ids[n]}\nX={x}\nY={y}\nS={s}\n" for n, (x, y, s) in things.items()
        )
    (tmp_path / "my.opnl").write_text(text)
    result = import_folder(tmp_path)
    assert "recovered from my.opnl" in result.report and "(equal: 12)" in result.report
    assert {"1- X1 4-", "2- X1 3-"} <= {*layout_from(result.files["zkouska.toml"]).keys.tracks}
