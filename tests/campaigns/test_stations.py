import tomllib

import pytest

from campaigns.stations import large_station, layout_from, random_club_station, random_station
from stavedlo.station.plan import keys
from stavedlo.station.plan.reader import read_layout
from stavedlo.station.table.derive import derive_table
from support import long

SEEDS = range(120)


def test_a_seed_always_gives_the_same_station():
    assert random_station(7) == random_station(7) != random_station(8)


@pytest.mark.parametrize("seeds", [SEEDS[:15], long(SEEDS[15:])], ids=str)
def test_random_stations_are_valid_and_have_routes(seeds):
    assert all(derive_table(layout_from(random_station(seed))).routes for seed in seeds)


def test_a_random_club_station_is_valid_and_has_more_than_the_plain_one():
    assert random_club_station(0) != random_station(0)
    assert derive_table(layout_from(random_club_station(0))).routes


def keys_set(value):
    """(class, key) for each key that a file gives, at any depth."""
    if isinstance(value, keys.Keys):
        for key in value.model_fields_set:
            yield type(value), key
            yield from keys_set(getattr(value, key))
    elif isinstance(value, dict | list):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from keys_set(inner)


@pytest.mark.long
def test_random_stations_use_every_key_of_a_station_file():
    classes = [each for each in vars(keys).values() if isinstance(each, type) and issubclass(each, keys.Keys)]
    tables = {each for each in classes if each.__module__ == keys.__name__} - {
        keys.MachineKeys
    }  # Only a base.
    unused = {(table, key) for table in tables for key in table.model_fields}
    unused.remove((keys.StationKeys, "relief"))  # Hints for the drawing mean nothing to the interlocking.
    for text in map(random_club_station, SEEDS):
        unused -= set(keys_set(keys.StationKeys.model_validate(tomllib.loads(text))))
        if not unused:
            break
    assert unused == set()


def test_the_large_station_is_so_many_junctions_on_one_double_line():
    large, junction = layout_from(large_station(3)), read_layout("junction")
    assert len(large.points) == 3 * len(junction.points)
    assert large.lines.keys() == junction.lines.keys()
    assert len(derive_table(large).routes) >= 3 * len(derive_table(junction).routes)
