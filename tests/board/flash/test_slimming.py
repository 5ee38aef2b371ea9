from stavedlo.board.flash.slimming import slimmed, survey

SOURCE = """
TYPE_CHECKING = False
if TYPE_CHECKING:
    import nowhere
else:
    chosen = "at run time"
_ONE, _TWO = 1, 2
_LIST = [3]
PUBLIC = 4
width = 10

def outer(first, width=width, *, named):
    def inner(first):
        nonlocal width
        width += first
    inner(_ONE)
    first, width = width, first
    return [first + width + named + item * _TWO for item in _LIST]

class Box:
    def __init__(self):
        self._content = 6
    def _twice(self):
        return 2 * self._content
    def open(self):
        return self._twice()

result = outer(5, named=100), chosen, PUBLIC, Box().open()
"""


def test_the_program_does_the_same_with_fewer_names():
    slim, before, after = slimmed(SOURCE, survey([SOURCE])), {}, {}
    exec(SOURCE, before)
    exec(slim, after)
    assert after["result"] == before["result"] == ([122], "at run time", 4, 12)
    assert not [
        name
        for name in ("first", "_ONE", "_TWO", "TYPE_CHECKING", "nowhere", "_content", "_twice")
        if name in slim
    ]


def test_a_swap_gets_no_brackets_which_would_make_micropython_allocate():
    assert slimmed("a, b = b, a", survey([])) == "a, b = b, a"


def test_a_parent_and_its_child_keep_their_private_names_apart():
    parent = "class Parent:\n def __init__(self): self._age = 40"
    child = "class Child(Parent):\n def play(self): self._toy = 1; return self._age"
    scope = {}
    for source in (parent, child):
        exec(slimmed(source, survey([parent, child])), scope)
    assert scope["Child"]().play() == 40
