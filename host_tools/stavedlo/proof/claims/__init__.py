"""What must never happen, stated from the track plan alone. Nothing here imports the table or the rules."""

from stavedlo.proof.claims import (
    ab,
    alarm,
    aspects,
    blocks,
    crossings,
    described,
    detection,
    emergency_locks,
    flank,
    group_signals,
    points,
    setting,
    signals,
    start_up,
    train_stops,
)
from stavedlo.proof.claims.observer import Claim, Observer

_TOPICS = (
    start_up,
    signals,
    flank,
    points,
    setting,
    emergency_locks,
    aspects,
    group_signals,
    train_stops,
    detection,
    described,
    blocks,
    ab,
    alarm,
    crossings,
)


def claims_about(observer: Observer) -> list[Claim]:
    """All but those of `locks`, which are a part of the proof by themselves."""
    return [claim for topic in _TOPICS for claim in topic.claims(observer)]
