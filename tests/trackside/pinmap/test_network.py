import pytest

from stavedlo.station.files.document import Document
from stavedlo.station.files.problems import BadInput
from stavedlo.station.plan.ends import LineEnd
from stavedlo.trackside.pinmap.reader import pinmap_of
from support.command_line import stavedlo
from support.stations import station_from

STATION = """
name = "Dubí"
tracks = [
  "@West W1 L> 1", "1+ <S1 1K L1> 2+", "1- <S2 2K L2> 2-", "2 <S E1 @East",
  "@North N2 N1 N> 3K |", "@South SK 4K |",
]
points = { 1 = { section = "V1", coupled = "2" }, 2 = { section = "V2" } }
sections.N2.detection = "none"
lines = { West.consent = true, East.consent = true, North.consent = true }
"""
LINK = 'links.West = { station = "Lipová", line = "East"'


@pytest.fixture(scope="module")
def read():
    station = station_from(STATION)

    def pinmap(text, board="computer", simulated=()):
        return pinmap_of(
            Document(f'board = "{board}"\n{text}\nsimulated = {list(simulated)}', "my.toml"), station
        )

    return pinmap


@pytest.mark.parametrize(
    ("board", "text", "message"),
    [
        ("pi", LINK.replace("West", "Wset") + "}", "has no line 'Wset'"),
        ("pi", LINK.replace("West", "South") + "}", "line South has no consent"),
        ("pi", LINK.replace("West", "North") + "}", "a train on line North could go unseen"),
        ("pi", 'links.West = { station = "DUBI", line = "west" }', "linked to itself"),
        (
            "pi",
            'links = { West = { station = "A", line = "B" }, East = { station = "a", line = "b" } }',
            "two lines",
        ),
        ("pi", LINK + ', tx = "GP14", rx = "GP15" }', "only Picos are linked by wire"),
        ("pico", LINK + "}", "a Pico is linked by wire"),
        ("pico", LINK + ', tx = "GP1", rx = "GP0" }', "not the tx and rx of one UART"),
        ("pico", LINK + ', tx = "GP0", rx = "GP5" }', "not the tx and rx of one UART"),
        (
            "pico",
            'links = { West = { station = "A", line = "B", tx = "GP0", rx = "GP1" }, '
            'East = { station = "C", line = "D", tx = "GP12", rx = "GP13" } }',
            "UART 0 is used twice",
        ),
        ("pico", "jmri.sensors.1K = 1", "a Pico cannot reach a broker"),
        ("pi", 'jmri.prefix = "/trains"', 'write "/trains/"'),
        ("pi", 'jmri.sensors.1K = "+"', "without + or #"),
        ("pi", "jmri.sensors.1K = true", "a number such as 12"),
        ("pi", "jmri.sensors.9K = 1", "no section with detection '9K'"),
        ("pi", "jmri.sensors = { 1K = 1, 1k = 2 }", "1K.clear is given twice"),
        ("pi", "jmri.masts = { L = 1, S = 1 }", "mast 1 is used for both L and S"),
        ("pi", "jmri.masts = { L = 1, l = 2 }", "L is given twice"),
        ("pi", "jmri.turnouts.1 = { address = 1, feedback = 1 }", "our own echo"),
        ("pi", "jmri.turnouts = { 1 = { address = 1, feedback = 2 }, 2.address = 2 }", "our own echo"),
        ("pi", "jmri.turnouts = { 1 = { address = 1, travel = 1 }, 2.address = 1 }", "used for both 1 and 2"),
        ("pi", "jmri.turnouts.1 = { address = 1, travel = 1, feedback = 2 }", "only one of"),
        ("pi", "jmri.turnouts.1 = { address = 1, sensors = [3, 3] }", "cannot prove both"),
        ("pi", "jmri.turnouts.1 = { address = 1, travel = 9 }", "given up after 8 s"),
    ],
)
def test_a_mistake_gets_its_line_and_cause(read, board, text, message):
    with pytest.raises(BadInput) as refusal:
        read(text, board)
    assert any(message in str(problem) and problem.line == 2 for problem in refusal.value.problems), (
        refusal.value
    )


def test_names_take_the_stations_spelling_and_coupled_points_may_share_a_turnout(read):
    text = (
        LINK.replace("West", "west")
        + "}\njmri = { sensors.1k = 4, turnouts = { 1.address = 7, 2.address = 7 } }"
    )
    pinmap = read(text, simulated=["W1", "V1", "2K", "V2", "E1", "3K", "SK", "4K", "N1", "East", "North"])
    assert pinmap.joints == [(LineEnd("Dubí", "West"), LineEnd("Lipová", "East"))]
    (jmri,) = pinmap.buses
    assert jmri.inputs["1K.clear"] == ((("sensor", "4"), 0),)
    assert [machine.points for machine in jmri.machines] == [("1", "2")]


def test_the_shipped_jmri_pinmap_needs_a_broker_and_its_service_names_one():
    arguments = ["run", "wayside", "--pinmap", "wayside-jmri"]
    refused = stavedlo(*arguments)
    assert refused.returncode == 2 and "Add --mqtt" in refused.stderr
    unit = stavedlo(*arguments, "--systemd", "--mqtt", "127.0.0.1:1883", "--mqtt-commands").stdout
    assert '"--mqtt" "127.0.0.1:1883" "--mqtt-commands"' in unit and "EnvironmentFile=" in unit
