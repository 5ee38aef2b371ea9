"""The `[relief]` table of a station file: hints for the drawing, which the interlocking never reads."""

from collections.abc import Collection
from typing import Annotated

from pydantic import Field

from stavedlo.station.files.document import Document, Keys
from stavedlo.station.files.problems import did_you_mean


class ReliefKeys(Keys):
    """Hints that move things in the drawing. They change nothing else."""

    up: list[str] = Field(default_factory=list)
    """Points whose slanting leg is drawn above the straight one."""
    down: list[str] = Field(default_factory=list)
    """Points whose slanting leg is drawn below the straight one."""
    straight: list[str] = Field(default_factory=list)
    """Legs, such as "3-", that are drawn straight."""
    widths: dict[str, Annotated[float, Field(ge=1, le=20)]] = Field(default_factory=dict)
    """How many times its usual width a section is drawn."""

    def check_names(self, points: Collection[str], sections: Collection[str], document: Document) -> None:
        legs = {point + position for point in points for position in "+-"}
        for key, among, what in (
            ("up", points, "point"),
            ("down", points, "point"),
            ("straight", legs, "point leg"),
            ("widths", sections, "section"),
        ):
            for index, name in enumerate(getattr(self, key)):
                if name not in among:
                    path = ("relief", key, name if key == "widths" else index)
                    document.complain(path, f"there is no {what} '{name}'", did_you_mean(name, among))
        for point in set(self.up) & set(self.down):
            document.complain(("relief", "down"), f"point {point} is both up and down", "Keep one")
        for point in {leg[:-1] for leg in self.straight}:
            if {point + "+", point + "-"} <= set(self.straight):
                cause = f"both legs of point {point} are straight"
                document.complain(("relief", "straight"), cause, "Keep one")
