"""How the host reaches a board: its port, and the protocol that docs/protocol.md describes."""
