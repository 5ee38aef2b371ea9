"""Random changes to a generated station, of which only the valid ones are kept."""

import copy
from collections.abc import Callable, Iterable
from random import Random
from typing import TypeVar

from campaigns.stations.toml_text import Table
from stavedlo.station.files.problems import BadInput

Read = TypeVar("Read")


def with_valid_changes(
    keys: Table,
    changes: Iterable[Callable[[Table, Read, Random], None]],
    read: Callable[[Table], Read],
    random: Random,
) -> Table:
    """Each change sees what `read` makes of the keys so far, and is dropped if `read` then refuses them."""
    station = read(keys)
    for change in changes:
        changed = copy.deepcopy(keys)
        try:
            change(changed, station, random)
            keys, station = changed, read(changed)
        except (BadInput, IndexError):  # The latter: there was nothing to choose from.
            continue
    return keys
