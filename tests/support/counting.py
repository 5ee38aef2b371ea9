"""A plain track with eight counting heads, and wheels to work them."""

from itertools import pairwise

SECTIONS = ["W2", "W1", "A", "B", "C", "D", "E", "F"]
STATION = 'name = "Osy"\ndetection = "PCN"\ntracks = ["@West W2 W1 L> A B C D E <S F |"]\n'
BORDERS = list(pairwise(["West", *SECTIONS]))
PINMAP = 'board = "pico"\nsignals.L = { red = "GP20", yellow = "GP21" }\n[heads]\n' + "".join(
    f'H{n} = {{ between = ["{near}", "{far}"], sensors = ["GP{2 * n + 2} high", "GP{2 * n + 3} high"] }}\n'
    for n, (near, far) in enumerate(BORDERS)
)
FORWARDS, BACKWARDS = "10 11 01 00 ", "01 11 10 00 "


def station(folder):
    (folder / "osy.toml").write_text(STATION)
    return folder / "osy.toml"


def sensors(head):
    return [f"H{head}.wheel_{side}" for side in BORDERS[head]]


def work(bench, head, states):
    """Each word of `states` is what the head's two sensors show for a millisecond."""
    names, shown = sensors(head), bench.__dict__.setdefault("shown", {})
    for state in states.split():
        for name, is_on in zip(names, map(int, state), strict=True):
            if shown.get(name, 0) != is_on:
                shown[name] = is_on
                bench.set(name, is_on)
        bench.pass_time(1000)


def train(axles, period_us=5000, stagger_us=0):
    """The time, sensor and state of each edge, as every axle passes every head. A wheel takes 2 ms."""
    edges = []
    for head in range(len(BORDERS)):
        near, far = sensors(head)
        for axle in range(axles):
            start_us = (axle + head) * period_us + head * stagger_us
            edges += [(start_us, near, 1), (start_us + 500, far, 1)]
            edges += [(start_us + 1500, near, 0), (start_us + 2000, far, 0)]
    return sorted(edges)


def reset(bench, sections=SECTIONS):
    for section in sections:
        bench.command(f"ZSKU {section}")
        assert bench.command("ASDF").startswith("OK")
    bench.wait(2)
    return bench


def counts(bench):
    bench.step()
    return dict(line.split() for line in bench.command("AXLES").split("\n")[1:])
