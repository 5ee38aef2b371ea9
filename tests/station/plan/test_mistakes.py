import pytest

from stavedlo.station.files.problems import BadInput
from support.stations import shipped_text, station_from

BILINA = shipped_text("bilina")


def problems(text):
    with pytest.raises(BadInput) as caught:
        station_from(text)
    return caught.value.problems


def line_with(text, piece):
    return text.count("\n", 0, text.rindex(piece)) + 1


# What is replaced, by what, what stands on the line that is blamed, and words of the message.
EDITS = [
    ('  "| 4K Se3> 2-",\n', "", "2 = { section", "the minus leg of point 2 ('2-') is loose"),
    ("<S2 2K", "<S1 2K", "<S1 2K", "the name 'S1' is used twice"),
    ("<S2 2K", "<s1 2K", "<s1 2K", "the name 's1' is used twice"),
    ("<S2 2K", "<S2 1K", "<S2 1K", "the name '1K' is used twice"),
    ("<S2 2K", "<S2 L", "<S2 L", "the name 'L' is used twice"),
    ("W2 W1", "W2 W2", "W2 W2", "used twice in a row"),
    ("L> LK", "L> W1", "L> W1", "signal L stands inside section W1"),
    ("Se3> 2-", "Se3> 2+", "Se3> 2+", "the plus leg of point 2 ('2+') is used twice"),
    ("Se3> 2-", "Se3> 9-", "Se3> 9-", "point 9, which is not in [points]"),
    ("| 4K", "4K", "4K Se3", "the track ends loose at '4K'"),
    ("| 4K Se3>", "Se3>", "Se3>", "the track ends loose at 'Se3>'"),
    ("LK Se1>", "LK | Se1>", "LK |", "'|' must be at the end"),
    ("[timing]", "[signals.Se1]\nkind = 'distant'\n[timing]", "Se1> 1", "no main signal ahead"),
    ("<Se2", "<Se2>", "<Se2>", "cannot be the name of a signal"),
    ("speed = 120", "speed = 201", "speed", "201 km/h is above 200 km/h"),
    ("speed = 120", 'speed = "fast"', "speed", "speed cannot be 'fast'"),
    ("etcs = true", "ects = true", "ects", "unknown key 'ects'. Did you mean 'etcs'?"),
    ("format = 1", "format = 2", "format", "format cannot be 2"),
    ('detection = "KO"', 'detection = "radar"', "radar", "'KO', 'PCN' or 'none'"),
    ("possession_plug", "posession_plug", "posession", "Did you mean 'possession_plug'?"),
    ("W2 = {", "W3 = {", "W3", "there is no section 'W3'"),
    ('"V3" }', '"V3", speed = 250 }', "250", "250 km/h is above"),
    ('"V3" }', '"V3", coupled = "7" }', "coupled", "there is no point '7'"),
    ('"V3" }', '"V3", coupled = "3" }', "coupled", "3 cannot be coupled to 3"),
    ('3 = { section = "V3" }', "3 = {}", "3 = {", "the key 'section' is missing"),
    ('3 = { section = "V3" }', '2 = { section = "V3" }', '"V3"', "a name is used twice"),
    ("clear_delay = 0", "train_cancel = 181", "181", "less than or equal to 180"),
    ("clear_delay = 0", "clear_delay = nan", "nan", "finite"),
    ('Se1> 1",', "Se1> 1,", "Se1> 1,", "not valid TOML"),
]
ADDITIONS = [
    ("[signals]\nL = { approach = ['W2'] }", "W2 is not reached by going back from L"),
    ("[signals]\nL = { approach_length = 900 }", "needs the length of section W1"),
    ("[signals]\nL = { approach = ['W1'], approach_length = 900 }", "both given"),
    ("[signals]\nL = { sighting = ['E1'] }", "E1 is not reached"),
    ("[signals]\nSe1 = { lamps = ['green'] }", "a shunt signal has no green lamp"),
    ("[signals]\nSe1 = { approach = ['LK'] }", "Se1 starts no train route"),
    ("[[fouling]]\nleg = '1+'\nfouls = '2'", "there is no point leg '2'"),
    ("[lines]\nWest = { next_signal = true }", "Add consent = true"),
    ("[crossings]\nP1 = { sections = ['9K'] }", "there is no section '9K'"),
    ("[crossings]\nLK = { sections = ['LK'] }", "used twice"),
    ("[diamonds]\nX = { section = 'VX' }", "'X' stands 0 times"),
    (
        "[local_control]\nP = { sections = ['LK'], holds = ['1+'], frees = ['1'] }",
        "held or freed in two ways",
    ),
]


@pytest.mark.parametrize(("old", "new", "blamed", "words"), EDITS)
def test_a_mistake_is_reported_on_its_line(old, new, blamed, words):
    text = BILINA.replace(old, new, 1)
    assert [p.line for p in problems(text) if words in str(p)] == [line_with(text, blamed)]


@pytest.mark.parametrize(("added", "words"), ADDITIONS)
def test_a_key_that_does_not_fit_the_track_is_reported(added, words):
    text = BILINA + added
    assert any(words in str(p) and f"{text.count(chr(10)) + 1}" in str(p) for p in problems(text))


def test_one_run_reports_mistakes_of_every_kind():
    text = BILINA.replace("speed = 120", "speed = 250").replace("etcs", "ects")
    text = (
        text.replace("<S2", "<S1")
        .replace('  "| 4K Se3> 2-",\n', "")
        .replace('4K = { detection = "none" }', "")
    )
    found = problems(text)
    assert [p.line for p in found] == [4, 6, 12, 18]
    assert all(p.file == "my.toml" for p in found)


def test_too_many_elements_are_refused():
    text = 'name = "X"\ntracks = ["| ' + " ".join(f"K{n}" for n in range(10_000)) + ' |"]'
    assert "limit of 10,000 elements" in str(problems(text)[0])


def sections(count):
    return " ".join(f"K{n}" for n in range(count))


@pytest.mark.parametrize("track", ["| {} |", "{} K0"], ids=["straight", "oval"])
def test_too_long_a_track_is_refused_once(track):
    (problem,) = problems(f'name = "X"\ntracks = ["{track.format(sections(251))}"]')
    assert (problem.line, "limit of 250 elements without a point" in problem.cause) == (2, True)


def test_a_track_at_the_limit_is_taken():
    assert len(station_from(f'name = "X"\ntracks = ["| {sections(250)} |"]').table.sections) == 250


def test_too_many_crossings_are_refused():
    crossings = "".join(f'P{n} = {{ sections = ["K0"] }}\n' for n in range(501))
    (problem,) = problems(f'name = "X"\ntracks = ["| K0 |"]\n[crossings]\n{crossings}')
    assert (problem.line, "limit of 500 entries" in problem.cause) == (3, True)


def test_a_message_repeats_no_control_character_and_no_endless_word():
    text = BILINA.replace("W1", "\\u001b[2J").replace("etcs", "x" * 5000)
    shown = "".join(map(str, problems(text)))
    assert ("\x1b" in shown, "\\u001b[2J" in shown, len(shown) < 1000) == (False, True, True)


def test_checking_stops_after_fifty_mistakes():
    found = problems("".join(f"key{n} = 1\n" for n in range(3000)) + BILINA)
    assert (len(found), found[0].cause) == (51, "checking stopped after 50 mistakes")
