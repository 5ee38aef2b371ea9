"""What the drivers need from a board. Each back end brings its own of each."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    Listener = Callable[[int, int], object]

SERVO_HZ = 50
# Beyond these, a servo runs into its own end stops.
SERVO_US_MIN, SERVO_US_MAX = 500, 2500


class Bus:
    """An I2C bus, with the very methods of `machine.I2C`, so that a Pico needs no wrapper.

    They raise OSError if the bus is stuck or the address is not acknowledged, but may raise nothing if a
    later byte is not. `writeto_mem` is left out because on a Pico it allocates.
    """

    def writeto(self, address: int, data: "bytes | bytearray") -> int:
        """Returns how many bytes were acknowledged."""
        raise NotImplementedError

    def readfrom_into(self, address: int, into: bytearray) -> None:
        raise NotImplementedError

    def readfrom_mem_into(self, address: int, register: int, into: bytearray) -> None:
        """If the register's number is not acknowledged, `into` may be left as it was. So put something
        there first that cannot pass for an answer."""
        raise NotImplementedError


class Hardware:
    def claim_input(self, pin: int, pull_up: bool) -> None:
        raise NotImplementedError

    def claim_output(self, pin: int, level: int) -> None:
        """The pin must never show another level on the way."""
        raise NotImplementedError

    def claim_servo(self, pin: int) -> None:
        """Sends no pulse yet."""
        raise NotImplementedError

    def levels(self) -> int:
        """What every claimed pin reads, outputs too. Pin 0 is bit 0."""
        raise NotImplementedError

    def drive(self, pin: int, level: int) -> None:
        raise NotImplementedError

    def pulse(self, pin: int, width_us: int) -> None:
        """Repeats a pulse at SERVO_HZ. A width of 0 ends that."""
        raise NotImplementedError

    def watch(self, pins: int, listener: "Listener", edges_max: int) -> None:
        """Whenever any of a mask of claimed inputs changes, the listener gets their levels, and the
        microseconds, which wrap at 2**30. It may be an interrupt handler, so it must be viper code: in
        bytecode, Ctrl-C could land in it. A pin's edges beyond `edges_max` in a cycle may be lost."""
        raise NotImplementedError

    def catch_up(self) -> int:
        """Once a cycle. Tells the listeners what is left to tell, and returns the pins that lost edges."""
        raise NotImplementedError

    def repeat(self, pin: int, frame: int) -> None:
        """Sends a frame of scom.py on a claimed output, again and again. One that has begun is finished."""
        raise NotImplementedError

    def finish(self) -> None:
        """Before the program ends. Returns when every decoder has had the time to take its last frame."""
        raise NotImplementedError

    def bus(self, number: int, sda: int, scl: int, khz: int) -> Bus:
        """Called again after a failure, so it frees a stuck bus if it can."""
        raise NotImplementedError
