"""The proof always ends: random stations of every kind are proved, each in good time."""

import time

from campaigns.outcome import Outcome, seeded_command
from campaigns.stations import layout_from, random_club_station, random_station
from campaigns.stations.yards import random_yard
from stavedlo.interlocking.build import build_layout
from stavedlo.proof.prover import prove

TIME_LIMIT_S = 120
_KINDS = (random_station, random_club_station, random_station, random_club_station, random_yard)


def station_text(seed: int) -> str:
    return _KINDS[seed % len(_KINDS)](seed)


def run(seed: int) -> Outcome:
    """Each seed is one random station, which must be proved within 120 s."""
    station, outcome, start_s = build_layout(layout_from(station_text(seed))), Outcome(), time.monotonic()
    verdict = prove(station, time_limit_s=TIME_LIMIT_S)
    outcome.counts["stations proved"] += verdict.is_proved
    outcome.note_worst("seconds at most", round(time.monotonic() - start_s))
    outcome.note_worst("routes at most", len(station.table.routes))
    if not verdict.is_proved:
        outcome.flaws.append(f"FAILED: {verdict.finding.text}" if verdict.finding else "UNKNOWN")
    return outcome


command = seeded_command(run, 200)
