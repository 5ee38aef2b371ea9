"""The topics under `stavedlo/`."""

import re

from stavedlo.station.plan.ends import plain_name

# These have a meaning in a topic, and % is then needed to spell them.
_RESERVED = re.compile(r"[/+#%]")


def topic(station: str, kind: str, element: str | None = None) -> str:
    """Such as stavedlo/bilina/section/1K."""
    levels = ["stavedlo", plain_name(station), kind]
    if element is not None:
        levels.append(_RESERVED.sub(lambda found: f"%{ord(found[0]):02X}", element))
    return "/".join(levels)
