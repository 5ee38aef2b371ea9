"""Labels, STIT, and exclusions, VYL: the operator's own words on an element. They outlast a restart."""

from stavedlo_board.aids import Aid, Aids
from stavedlo_board.console.orders import NEXT_CYCLE, WORDS, Rejected, accepted
from stavedlo_board.interfaces import cause_of
from stavedlo_board.names import fold

TYPE_CHECKING = False
if TYPE_CHECKING:
    from stavedlo_board.console.orders import Command, Job, Sentences

LETTERS_MAX = 100
# Of them all as they are kept, which bounds the heap that they take.
BYTES_MAX = 3000
_VERBS = ("VYL", "STIT")


class Labels(Aid):
    """Kept as lines: the station's name, then for each its verb, element and text, with tabs between."""

    def __init__(self, aids: Aids) -> None:
        super().__init__(aids)
        self._texts: list[tuple[str, str, str]] = []
        self._title: str = self.words.catalogue["station"][0]

    def load(self) -> "Job":
        lines = self.aids.notebook.read().split(b"\n")
        for line in lines[1:] if lines[0] == self._title.encode() else ():
            try:
                verb, name, text = line.decode().split("\t")
                if verb not in _VERBS or min(text or "\0") < " ":
                    raise ValueError
                self._texts.append((verb, self._name(verb, name), text))
            except (ValueError, Rejected):
                # The station file has changed, or the file is damaged. An exclusion must not go unnoticed.
                if line:
                    readable = bytes([byte if 32 <= byte < 127 else 32 for byte in line[:60]]).decode()
                    yield "NOTE " + self.words.message("label lost", readable)
            yield None

    def _name(self, verb: str, typed: str) -> str:
        kind, name, _ = self.orders.element(fold(typed))
        if kind not in self.words.catalogue["verb " + verb][0].split("/"):
            raise self.orders.usage(verb)
        return str(name)

    def obey(self, verb: str, typed: "list[str]", owner: str) -> "Job":
        if not typed:
            yield "OK"
            for each in self._texts:
                yield "  " + self._sentence(each) if each[0] == verb else None
            return
        self.orders.withdraw(owner)
        name, text = self._name(verb, typed[0]), " ".join(typed[1:])
        if len(text) > 1 and text[0] in '"„“' and text[-1] in '"“”':
            text = text[1:-1].strip()
        if len(text) > LETTERS_MAX:
            raise Rejected("ERROR " + self.words.message("text too long", LETTERS_MAX))

        def lifted() -> "Sentences":
            yield None
            return [self._sentence(each) for each in self._texts if each[:2] == (verb, name)]

        if text:
            yield from self._put(verb, name, text)
        elif not (yield from lifted()):
            raise Rejected("REFUSED " + self.words.message("no " + verb, name))
        elif verb == "VYL":
            will = self.words.message("will lift", name)
            yield from self.orders.ask(owner, will, lifted, lambda: self._put(verb, name, ""))
        else:
            yield from self._put(verb, name, "")

    def _put(self, verb: str, name: str, text: str) -> "Job":
        texts = [each for each in self._texts if each[:2] != (verb, name)] + [(verb, name, text)] * bool(text)
        kept = "\n".join([self._title] + ["\t".join(each) for each in texts]).encode()
        if text and len(kept) > BYTES_MAX:
            raise Rejected("REFUSED " + self.words.message("labels full"))
        self._texts = texts
        self.has_changed = True
        if "stack" in self.aids.loaded:
            self.aids.loaded["stack"].reconsider()
        yield NEXT_CYCLE  # Erasing flash holds a Pico up, so it begins with the outputs freshly driven.
        try:
            self.aids.notebook.write(kept if texts else b"")
        except OSError as error:
            yield accepted([self.words.message("not kept", cause_of(error).partition(",")[0])])
        else:
            yield "OK"

    def found(self, verb: str, commands: "list[Command]") -> "list[tuple[str, str, str]]":
        texts = [each for each in self._texts if each[0] == verb]
        elements: list[str] = []
        for command in commands if texts else ():
            # Where the guide names none, a command concerns its operands, and only their labels matter.
            operands = command[WORDS].split()[1:] if verb == "STIT" else []
            elements += self.words.catalogue.get("over " + command[WORDS]) or operands
        return [each for each in texts if each[1] in elements]

    def met_by(self, verb: str, commands: "list[Command]") -> "list[str]":
        return [self._sentence(each) for each in self.found(verb, commands)]

    def _sentence(self, label: "tuple[str, str, str]") -> str:
        return self.words.message(label[0], label[1], label[2])

    def about(self, element: str) -> "list[str]":
        return [self._sentence(each) for each in self._texts if element in ("", each[1])]

    def rows(self) -> "list[str]":
        return [" ".join(each) for each in self._texts]


AID = Labels
