"""A large station: copies of `junction` in a row, each one's lines running into the next."""

import re
import tomllib

from campaigns.stations.toml_text import toml_text
from stavedlo.station.files import shipped
from stavedlo.station.files.text import read_text

_NAME = re.compile(r"(?<![@\w])\w+")


def large_station(times: int = 10) -> str:
    keys = tomllib.loads(read_text(shipped.find("stations", "junction")))
    tracks: list[str] = []
    points = {}
    for copy in range(times):
        suffix = f"_{copy + 1}"
        for track in keys["tracks"]:
            _add(_NAME.sub(rf"\g<0>{suffix}", track), tracks, joins=copy > 0)
        for name, point in keys["points"].items():
            points[name + suffix] = {key: value + suffix for key, value in point.items()}
    return toml_text(keys | {"name": f"{keys['name']} {times}", "tracks": tracks, "points": points})


def _add(track: str, tracks: list[str], *, joins: bool) -> None:
    first, _, rest = track.partition(" ")
    if joins and first.startswith("@West"):
        line = first.replace("West", "East")
        (index,) = (index for index, earlier in enumerate(tracks) if earlier.endswith(line))
        tracks[index] = tracks[index].replace(line, rest)
    else:
        tracks.append(track)
