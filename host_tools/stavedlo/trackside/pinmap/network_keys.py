"""The keys of a pinmap's `[links]`. The docstrings become the schema that editors show."""

from stavedlo.station.files.document import Keys
from stavedlo.station.plan.keys import Label


class LinkKeys(Keys):
    station: Label
    """The neighbour's name, as in its station file."""
    line: Label
    """What the neighbour calls this line."""
    tx: str | None = None
    """Between two Picos: the pin that is wired to the neighbour's rx."""
    rx: str | None = None
    """And the pin that is wired to its tx."""
