"""Says which of JMRI's sensors or turnouts has just changed, in either language and under any channel."""

import time
from collections.abc import Callable

from stavedlo.trackside.buses.finder import INVITATION, line_for, quoted
from stavedlo.trackside.mqtt.broker import Broker
from stavedlo.trackside.mqtt.connection import EVERY_TOPIC, Connection, Message
from stavedlo.trackside.mqtt.jmri.topics import SENSOR_WORDS, TURNOUT_WORDS, recognise
from stavedlo.trackside.mqtt.topics import topic
from stavedlo_board.interfaces import CYCLE_MS


def find_addresses(broker: Broker, say: Callable[[str], object]) -> None:
    """Until it is interrupted. Raises BadInput."""
    channels: set[tuple[str, str]] = set()

    def hear(message: Message) -> None:
        words = SENSOR_WORDS if message.text in SENSOR_WORDS else TURNOUT_WORDS
        if message.is_retained or message.text not in words:
            return
        if (found := recognise(message.topic)) is None:
            say(f"# {message.text} on {quoted(message.topic)}: set that topic in [jmri.topics]")
            return
        language, prefix, address = found
        if (language, prefix) not in channels:
            channels.add((language, prefix))
            say(f'# Under [jmri]: language = "{language}" and prefix = {quoted(prefix)}')
        say(line_for("jmri", address, words.index(message.text)))

    connection = Connection(broker, (topic("addresses", "health"), ""))
    connection.subscribe(EVERY_TOPIC, hear)
    with connection.opened(say):
        say(INVITATION)
        while True:
            connection.poll()
            time.sleep(CYCLE_MS / 1000)
