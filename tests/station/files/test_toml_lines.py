from stavedlo.station.files.toml_lines import line_numbers

TEXT = """\
title = "a # b [c]"  # d = 1
list = [
  "one", # two
  '''three
  four''',
  { five = 5.5, six = [6] },
]
[table."odd key"]
a.b = 1
[[many]]
x = 1
[[many]]
x = 2"""


def test_every_key_and_item_has_its_line():
    lines = line_numbers(TEXT)
    assert [lines["list", index] for index in range(3)] == [3, 4, 6]
    assert lines["list", 2, "six", 0] == 6
    assert lines["table", "odd key", "a", "b"] == 9
    assert (lines["many", 0, "x"], lines["many", 1], lines["many", 1, "x"]) == (11, 12, 13)
    assert ("d",) not in lines
