"""The board's own pins."""

from stavedlo_board.io.bank import Bank
from stavedlo_board.io.kernels import lowest_bit


class Driver(Bank):
    def set_up(self, word: int) -> None:
        self.word, self.stale = word, self.servos
        for pin in range(self.width):
            if self.outputs >> pin & 1:
                self.link.claim_output(pin, word >> pin & 1)
            elif self.inputs >> pin & 1:
                self.link.claim_input(pin, bool(self.pull_ups >> pin & 1))
            elif self.servos >> pin & 1:
                self.link.claim_servo(pin)
        self.write(word)

    def read(self) -> int:
        levels: int = self.link.levels()
        if (levels ^ self.word) & self.outputs:
            self.compare(levels)
        return levels & self.inputs

    def write(self, word: int) -> None:
        changed = word ^ self.word | self.stale
        while changed:
            pin = lowest_bit(changed)
            changed &= changed - 1
            if self.servos >> pin & 1:
                self.link.pulse(pin, self.widths_us[pin])
            else:
                self.link.drive(pin, word >> pin & 1)
        self.word, self.stale = word, 0

    def check(self) -> None:
        self.read()

    def pin_name(self, pin: int) -> str:
        return "%s%d" % (self.name, pin)
