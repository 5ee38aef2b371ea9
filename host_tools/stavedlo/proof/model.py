"""Channel A of an image, as terms. It is decoded from the bytes that a board would run."""

from collections.abc import Mapping
from dataclasses import dataclass

from stavedlo.proof.terms import NEVER, Chance, Free, Later, Past, Term, constant, every, since, some
from stavedlo.proof.truth_tables import Formula, formula
from stavedlo_board.catalogue import ALL, CALLED, NOT
from stavedlo_board.image import GATE_INPUTS, GATE_WORDS, PRESET_MS, TABLE_MASK, Image
from stavedlo_board.names import fold

_NO_COMMAND, _SEVERAL_NUZ, _FIRST_CODE = 0, 1, 2
_LOW_CODE_BITS = 5


@dataclass
class Timer:
    """It may end in any cycle while it runs, and then stays ended until it is stopped."""

    preset_ms: int
    ends: Free
    ran: Past
    done: Term


class Commands:
    """At most one command a cycle, or any number of NUZ: all that the console can give.

    Free bits spell the command's code, so no constraint has to be assumed beside the circuit.
    """

    def __init__(self, words: list[str], risky: set[int], may_risk: Term) -> None:
        self.words, self.risky = words, risky
        self.code = [Free() for _ in range((len(words) + _FIRST_CODE).bit_length())]
        self._listed = {number: Free() for number, text in enumerate(words) if text.startswith("NUZ ")}
        low, high = _decoded(self.code[:_LOW_CODE_BITS]), _decoded(self.code[_LOW_CODE_BITS:])
        codes = [upper & lower for upper in high for lower in low]
        self.chosen = [
            codes[_SEVERAL_NUZ] & self._listed[number] if number in self._listed else code
            for number, code in enumerate(codes[_FIRST_CODE : _FIRST_CODE + len(words)])
        ]
        self.given = [bit & may_risk if number in risky else bit for number, bit in enumerate(self.chosen)]
        self.none = codes[_NO_COMMAND]
        self._by_start: dict[str, list[Term]] = {}
        for text, given in zip(words, self.given, strict=True):
            parts = text.split()
            for count in range(1, len(parts) + 1):
                self._by_start.setdefault(" ".join(parts[:count]), []).append(given)
        self._starting: dict[str, Term] = {}

    def starting(self, *words: str) -> Term:
        """A command that starts with these words is given. The logic may still refuse it."""
        start = fold(" ".join(words))
        if start not in self._starting:
            self._starting[start] = some(self._by_start.get(start, []))
        return self._starting[start]

    def named(self) -> dict[str, Term]:
        named: dict[str, Term] = {f"code {place}": bit for place, bit in enumerate(self.code)}
        named |= {f"{self.words[number]} listed": bit for number, bit in self._listed.items()}
        return named | {"no command": self.none, **dict(zip(self.words, self.given, strict=True))}

    def spell(self, lanes_by_number: Mapping[int, int]) -> dict[Term, int]:
        """The values of the free bits that give each command in its lanes."""
        values: dict[Term, int] = dict.fromkeys(self.code, 0)
        for number, lanes in lanes_by_number.items():
            code = _SEVERAL_NUZ if number in self._listed else _FIRST_CODE + number
            for place, bit in enumerate(self.code):
                if code >> place & 1:
                    values[bit] |= lanes
        values.update((bit, lanes_by_number.get(number, 0)) for number, bit in self._listed.items())
        return values


def _decoded(bits: list[Free]) -> list[Term]:
    return [
        every(bit if code >> place & 1 else ~bit for place, bit in enumerate(bits))
        for code in range(1 << len(bits))
    ]


class Model:
    """The image must have passed `structure.flaws`."""

    def __init__(self, image: Image) -> None:
        shape, program, catalogue = image.shape, image.program(0), image.catalogue
        self._catalogue = catalogue
        self.slow_flash, self.fast_flash = Free(), Free()
        self.inputs: dict[str, Free] = {name: Free() for name in catalogue["inputs"]}
        self.readings = {name: Later(free) for name, free in self.inputs.items()}
        """What the board reads: any value, unless `connect` has said otherwise."""
        self.strays = Chance("strays")
        self.is_ordinary = ~since(self.strays)
        """So far no command has needed ASDF, and the track has behaved as the trains' proof assumes."""
        words = _command_words(image)
        self.commands = Commands(words, _risky(words, image), ~self.is_ordinary)
        self.timers: dict[str, Timer] = {
            name: _timer(preset * PRESET_MS)
            for name, preset in zip(catalogue["timers"], program[shape.presets_at :], strict=True)
        }
        self.states = {name: Past() for name in catalogue["states"]}
        self._cells = cells = [NEVER, self.slow_flash, self.fast_flash, *self.readings.values()]
        cells += [
            *self.commands.given,
            *(timer.done for timer in self.timers.values()),
            *self.states.values(),
        ]
        for at in range(0, shape.runs_at, GATE_WORDS):
            operands = [cells[cell] for cell in program[at : at + GATE_INPUTS]]
            cells.append(_gate(formula(program[at + GATE_INPUTS] & TABLE_MASK), operands))

        results = [cells[cell] for cell in program[shape.runs_at : shape.presets_at]]
        for state in (*(timer.ran for timer in self.timers.values()), *self.states.values()):
            state.follow(results.pop(0))
        self.outputs: dict[str, Term] = dict(zip(catalogue["outputs"], results, strict=True))
        self._indications: dict[tuple[str, str], Term] = {}
        self.unfit_timers: dict[tuple[Term, str], Term] = {}
        """For each use of a timer as evidence: it has run while the condition did not hold."""

    def named(self) -> dict[str, Term]:
        """All that the properties can read of the image, by names that outlast an edit of the station."""
        named: dict[str, Term] = {"slow": self.slow_flash, "fast": self.fast_flash, **self.outputs}
        named |= {f"{name} next": state.source for name, state in self.states.items()}
        for name, timer in self.timers.items():
            named |= {
                f"{name} runs": timer.ran.source,
                f"{name} ends": timer.ends,
                f"{name} done": timer.done,
            }
        named |= {f"{name} wired": free for name, free in self.inputs.items()}
        named |= {f"{name} read": reading for name, reading in self.readings.items()}
        named |= {f"{element}.{fact} shown": term for (element, fact), term in self._indications.items()}
        return named | self.commands.named()

    def connect(self, element: str, fact: str, value: Term) -> None:
        """An input has this value for as long as all is ordinary."""
        if (name := f"{element}.{fact}") in self.inputs:
            self.readings[name].define((self.is_ordinary & value) | (~self.is_ordinary & self.inputs[name]))

    def input(self, element: str, fact: str) -> Term:
        """False where the image does not read it, so that no claim can rest on it."""
        return self.readings.get(f"{element}.{fact}", NEVER)

    def output(self, element: str, fact: str) -> Term:
        return self.outputs.get(f"{element}.{fact}", NEVER)

    def indication(self, element: str, fact: str) -> Term:
        """A named bit, as the console and the panel would show it."""
        if (element, fact) not in self._indications:
            record = self._catalogue.get(f"element {fold(element)}")
            self._indications[element, fact] = self._expression(record[2].get(fact, [0])) if record else NEVER
        return self._indications[element, fact]

    def offered(self, words: str) -> Term:
        """The console would not refuse this command."""
        return self._expression(self._catalogue[f"command {words}"][1])

    def _expression(self, tokens: list[int]) -> Term:
        stack: list[Term] = []
        for token in tokens:
            if token >= 0:
                cell = self._cells[(token >> 1) % len(self._cells)]
                stack.append(~cell if token & 1 else cell)
            elif token == NOT:
                stack.append(~stack.pop())
            elif token == CALLED:
                stack.pop()
            else:
                stack[token - ALL :] = [every(stack[token - ALL :])]
        return stack[0]

    def has_lasted(self, condition: Term, seconds: float, element: str, timer_name: str) -> Term:
        """`condition` holds, and has for at least so long."""
        return condition & self.had_lasted(condition, seconds, element, timer_name) if seconds else condition

    def had_lasted(self, condition: Term, seconds: float, element: str, timer_name: str) -> Term:
        """`condition` held for at least so long up to the last cycle, on the evidence of one of the timers.

        The name is only a hint: any timer will do that is long enough and ran only while `condition` held.
        """
        timer = self.timers.get(name := f"{element}.{timer_name}")
        if timer is None or timer.preset_ms < round(seconds * 1000, 3):
            return NEVER
        if (condition, name) not in self.unfit_timers:
            runs = timer.ran.source
            self.unfit_timers[condition, name] = since(runs & ~condition, during=runs).was
        return timer.done & ~self.unfit_timers[condition, name]


def _timer(preset_ms: int) -> Timer:
    ends, ran = Free(), Past()
    return Timer(preset_ms, ends, ran, since(ran & ends, during=ran) if preset_ms else ran)


def _gate(shape: Formula, operands: list[Term]) -> Term:
    if isinstance(shape, bool):
        return constant(shape)
    if len(shape) == 2:
        return operands[shape[0]] if shape[1] else ~operands[shape[0]]
    return (every if shape[0] == "and" else some)(_gate(part, operands) for part in shape[1:])


def _command_words(image: Image) -> list[str]:
    """By the number that the console gives the logic for them."""
    words = [""] * image.shape.commands
    for text in map(fold, image.catalogue["commands"]):
        words[image.catalogue[f"command {text}"][0]] = text
    return words


def _risky(words: list[str], image: Image) -> set[int]:
    """Those that need ASDF. Not START, which is harmless where nothing moves yet."""
    records = (image.catalogue[f"command {text}"] for text in words if text and text != "START")
    return {number for number, _, *warning in records if warning}
