import tomllib

from campaigns.stations import large_station, layout_from, random_station
from stavedlo.station.plan import keys
from stavedlo.station.plan.reader import read_layout
from stavedlo.station.table.derive import derive_table

SEEDS = range(120)


def test_a_seed_always_gives_the_same_station():
    assert random_station(7) == random_station(7) != random_station(8)


def test_random_stations_are_valid_and_have_routes():
    assert all(derive_table(layout_from(random_station(seed))).routes for seed in SEEDS)


def keys_set(value):
    """(class, key) for each key that a file gives, at any depth."""
    if isinstance(value, keys.Keys):
        for key in value.model_fields_set:
            yield type(value), key
            yield from keys_set(getattr(value, key))
    elif isinstance(value, dict | list):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from keys_set(inner)


def test_random_stations_use_every_key_of_a_station_file():
    tables = [table for table in keys.Keys.__subclasses__() if table.__module__ == keys.__name__]
    files = (keys.StationKeys.model_validate(tomllib.loads(random_station(seed))) for seed in SEEDS)
    used = {pair for file in files for pair in keys_set(file)}
    unused = {key for table in tables for key in table.model_fields if (table, key) not in used}
    assert unused == {"relief"}  # Hints for the drawing mean nothing to the interlocking.


def test_the_large_station_is_so_many_junctions_on_one_double_line():
    large, junction = layout_from(large_station(3)), read_layout("junction")
    assert len(large.points) == 3 * len(junction.points)
    assert large.lines.keys() == junction.lines.keys()
    assert len(derive_table(large).routes) >= 3 * len(derive_table(junction).routes)
