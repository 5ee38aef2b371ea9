"""The host's end of the board protocol, which docs/protocol.md describes."""
