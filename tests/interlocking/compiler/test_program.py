import io
import os
import random
import subprocess
import sys

import pytest

from stavedlo.interlocking.build import build
from stavedlo.interlocking.compiler.image import image_of
from stavedlo.interlocking.compiler.netlist import in_order
from stavedlo.interlocking.compiler.program import Program
from stavedlo.interlocking.logic.bits import FALSE, All, Not, Source
from stavedlo.interlocking.logic.circuit import Circuit, Element
from stavedlo.interlocking.rules import apply_rules
from stavedlo.station.plan.keys import TimingKeys
from stavedlo.station.plan.reader import read_layout
from stavedlo.station.table.derive import derive_table
from stavedlo_board.image import Image
from support import long
from support.stations import plan, station_from


def values_of(roots, sources):
    values = {}
    for bit in in_order(roots):
        if isinstance(bit, Source):
            values[bit] = sources.get(bit, 0)
        elif isinstance(bit, Not):
            values[bit] = 1 - values[bit.operand]
        elif isinstance(bit, All):
            values[bit] = int(all(values[operand] for operand in bit.operands))
        else:
            values[bit] = values[bit.value]
    return values


@pytest.mark.parametrize("station", ["bilina", long("lhota"), "flank"])
def test_the_gates_of_both_channels_compute_what_the_rules_say(station):
    circuit = apply_rules(derive_table(read_layout(station)))
    program = Program(circuit)
    shape, chance = program.shape, random.Random(1)
    results = [*(timer.runs for timer in program.timers), *program.states, *(o.bit for o in circuit.outputs)]
    for _ in range(40):
        density = chance.choice([0.02, 0.2, 0.5, 0.9])
        sources = {source: int(chance.random() < density) for source in program.cells}
        expected = values_of(results, sources)
        for dual in (0, 1):
            words, cells = program.words(dual=dual), bytearray([dual] * shape.cells)
            for source, cell in program.cells.items():
                cells[cell] = sources[source] ^ dual
            for gate in range(shape.gates):
                *inputs, table = words[5 * gate : 5 * gate + 5]
                row = sum(cells[cell] << place for place, cell in enumerate(inputs))
                cells[shape.first_gate + gate] = table >> row & 1
            found = [cells[cell] ^ dual for cell in words[shape.runs_at : shape.presets_at]]
            assert found == [expected[bit] for bit in results]


def test_rules_that_go_round_in_a_circle_are_refused():
    circuit = Circuit("X", 30)
    element = Element(circuit, "signal", "L")
    one, another = element.state("one"), element.wire("another")
    one.when(another)
    another.when(~one)
    with pytest.raises(RuntimeError, match=r"L\.one > L\.another"):
        Program(circuit)


def test_a_chain_of_bits_may_be_longer_than_the_stack_is_deep():
    """As is the one by which each point machine waits for all those before it."""
    circuit, chain = Circuit("X", 30), FALSE
    for number in range(sys.getrecursionlimit()):
        section = Element(circuit, "section", f"K{number}")
        chain |= section.input("clear")
    section.output("reset", chain)
    image = Image(io.BytesIO(image_of(circuit)))
    (label,) = image.catalogue[f"element {section.name}"][2]["reset"]
    assert label // 2 == image.program(0)[image.shape.outputs_at]


def test_the_same_sources_give_the_same_bytes():
    script = "import sys, stavedlo.interlocking.build as b; sys.stdout.buffer.write(b.build('lhota').image)"
    images = {
        subprocess.check_output([sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": seed})
        for seed in ("1", "2")
    }
    assert images == {build("lhota").image}


@pytest.fixture(scope="module")
def plain():
    return build("reversal").open_image()


@pytest.mark.parametrize(
    ("feature", "fact"),
    [
        ({"etcs": True}, "counting"),
        ({"crossings": {"P1": {"sections": ["LK"]}}}, "held_closed"),
        ({"lines": {"West": {"consent": True}}}, "our_grant"),
        ({"local_control": {"PSt": {"sections": ["V1"], "frees": ["1"]}}}, "freed"),
        ({"fouling": [{"leg": "2-", "fouls": "1-"}]}, "emergency_over_plus"),
        ({"detection": "KO"}, "shunt_lost"),
    ],
)
def test_a_station_pays_only_for_the_features_that_it_uses(plain, feature, fact):
    featured = build("reversal", feature).open_image()
    assert not any(name.endswith(fact) for name in plain.catalogue["states"])
    assert any(name.endswith(fact) for name in featured.catalogue["states"])


def test_every_time_fits_its_timer_at_its_upper_limit():
    keys = TimingKeys.model_json_schema()["properties"]
    limits = {name: key.get("anyOf", [key])[0]["maximum"] for name, key in keys.items()}
    more = 'etcs = true\ncrossings.P1.sections = ["W1"]\n'
    more += "".join(f"timing.{name} = {seconds}\n" for name, seconds in limits.items())
    station = station_from(plan("@West W2 W1 L> LK 1", "1+ <S1 1K |", "1- <S2 2K |", points="1", more=more))
    image = station.open_image()
    assert max(image.program(0)[image.shape.presets_at :]) == 100 * max(limits.values())
