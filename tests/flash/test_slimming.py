from stavedlo.flash.slimming import keywords_in, slimmed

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

result = outer(5, named=100), chosen, PUBLIC
"""


def test_the_program_does_the_same_with_fewer_names():
    slim, before, after = slimmed(SOURCE, keywords_in([SOURCE])), {}, {}
    exec(SOURCE, before)
    exec(slim, after)
    assert after["result"] == before["result"] == ([122], "at run time", 4)
    assert not [name for name in ("first", "_ONE", "_TWO", "TYPE_CHECKING", "nowhere") if name in slim]


def test_a_swap_gets_no_brackets_which_would_make_micropython_allocate():
    assert slimmed("a, b = b, a", frozenset()) == "a, b = b, a"
