"""Scenarios generated for a station: the everyday operations, for every route, point and post.

The proof shows that the logic allows nothing wrong. These show that it also does what it is asked to.
Like the proof's properties, they come from the track plan, and owe nothing to the table.
"""

from itertools import permutations

from campaigns.mutation.drills import cancelling, emergencies, equipment, passages, setting
from campaigns.mutation.drills.script import FRESH, routes_of
from stavedlo.station.plan.layout import Layout

_TOPICS = (setting, cancelling, passages, emergencies)


def drills(layout: Layout, commands: list[str]) -> list[list[str]]:
    """The lines of each, to follow a `station` line. `commands` serve only to spell a choice of paths."""
    routes = routes_of(layout, commands)
    scripts = [
        *(drill(route) for topic in _TOPICS for drill in topic.FOR_A_ROUTE for route in routes),
        *(
            drill(*pair)
            for topic in _TOPICS
            for drill in topic.FOR_A_PAIR
            for pair in permutations(routes, 2)
        ),
        *equipment.scripts(layout),
    ]
    texts = (text for script in scripts for text in ";".join(script).split(FRESH))
    return [lines for text in texts if (lines := list(filter(None, map(str.strip, text.split(";")))))]
