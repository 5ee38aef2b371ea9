import pytest

from stavedlo.station.files.problems import BadInput
from stavedlo.station.plan.ends import LineEnd
from stavedlo.workplace.simulated_line.reader import read_line


def line_file(folder, joints, stations='A = "wayside"\nB = "wayside"'):
    (folder / "my.toml").write_text(f"joints = [\n{joints}]\n[stations]\n{stations}\n", encoding="utf-8")
    return folder / "my.toml"


def test_the_shipped_line_names_its_stations_and_joins_them_both_ways():
    line = read_line("valley")
    assert [layout.name for layout in line.stations.values()] == ["Dolní Lhota", "Dubí", "Lipová"]
    assert line.far_ends[LineEnd("Dubí", "West")] == LineEnd("Dolní Lhota", "Jih")
    assert line.far_ends[LineEnd("Dolní Lhota", "Jih")] == LineEnd("Dubí", "West")


def test_a_renamed_station_loses_its_abbreviation_and_names_need_no_accents(tmp_path):
    line = read_line(line_file(tmp_path, '["zdar@JIH", " b  @ west"]', '"Žďár" = "lhota"\nB = "wayside"'))
    assert line.stations["Žďár"].keys.abbreviation is None
    assert line.far_ends[LineEnd("B", "West")] == LineEnd("Žďár", "Jih")


@pytest.mark.parametrize(
    ("joints", "stations", "message"),
    [
        ('["A @East", "C @West"]', None, ":2: there is no station 'C'"),
        ('["A @East", "B @Wset"]', None, ":2: B has no line 'Wset'. Did you mean 'West'"),
        ('["A @East", "B"]', None, ":2: 'B' names no line"),
        ('["A @East"]', None, ":2: joints cannot be"),
        ('["A @East", "A @East"]', None, ":2: A @East is joined twice"),
        ('["A @East", "B @West"],\n["A @West", "B @West"]', None, ":3: B @West is joined twice"),
        ('["A @East", "B @West"]', 'A = "wayside"\nB = "bilina"', ":2: in B, line West has no consent"),
        ("", 'A = "wayside"\n"á" = "wayside"', ":5: á and A would have the same topics"),
        ("", 'A = "waysid"', ":4: waysid: no such file. Did you mean 'wayside'"),
        ("", '" " = "wayside"', ":4: a station's name must be"),
    ],
)
def test_a_mistake_gets_its_line_and_cause(tmp_path, joints, stations, message):
    with pytest.raises(BadInput) as refusal:
        read_line(line_file(tmp_path, joints, *filter(None, [stations])))
    assert "my.toml" + message in str(refusal.value)
