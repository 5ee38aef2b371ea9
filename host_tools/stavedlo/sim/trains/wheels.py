"""What the detectors make of a train. Axle counters see all of it, and track circuits what draws current."""

from random import Random

from stavedlo.sim.trains.train import Train
from stavedlo.station.plan.layout import Layout

DROPOUT_CYCLES = (1, 5)
CONTACT_CYCLES = (15, 40)


class Wheels:
    def __init__(self, layout: Layout) -> None:
        self._sections = layout.sections
        self._random = Random(0)
        self._has_contact, self._cycles_to_go = True, 0

    def let_a_cycle_pass(self) -> None:
        """Dirty wheels lose contact for up to half a second, every few seconds."""
        self._cycles_to_go -= 1
        if self._cycles_to_go <= 0:
            self._has_contact = not self._has_contact
            self._cycles_to_go = self._random.randint(
                *CONTACT_CYCLES if self._has_contact else DROPOUT_CYCLES
            )

    def seen_in(self, train: Train) -> list[str]:
        is_dropped = train.has_dirty_wheels and train.speed and not self._has_contact
        if not (is_dropped or train.has_unseen_wagons):
            return train.sections
        drawing = [] if is_dropped else train.engine_sections
        return [name for name in train.sections if name in drawing or self._sections[name].detection != "KO"]
