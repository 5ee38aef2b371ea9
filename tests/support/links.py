from stavedlo_board.link.field import Transport


class Wire(Transport):
    """The test carries what was `sent` to another's `arrived`."""

    def __init__(self):
        self.arrived, self.sent = bytearray(), []

    def receive(self, into):
        count = min(len(into), len(self.arrived))
        into[:count], self.arrived[:count] = self.arrived[:count], b""
        return count

    def send(self, line):
        self.sent.append(bytes(line))
