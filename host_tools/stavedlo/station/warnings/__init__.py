"""What is valid in a station file, but probably not what its author meant. Sound stations get none."""

from stavedlo.station.files.problems import Doubt
from stavedlo.station.plan.layout import Layout
from stavedlo.station.table.model import Table
from stavedlo.station.warnings import blocks, lamps, names, routes


def warnings_of(layout: Layout, table: Table) -> list[Doubt]:
    """In the order of their lines. Each names the element and the mend."""
    return sorted(
        {
            *names.doubts(layout),
            *routes.doubts(layout, table),
            *lamps.doubts(layout, table),
            *blocks.doubts(layout),
        }
    )
