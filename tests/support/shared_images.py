"""Compiles each station once in a run, whichever test or worker asks for it first.

While a test has replaced any part of the pipeline, as to break a rule on purpose, nothing is shared.
"""

import hashlib
import os
import sys
from types import FunctionType

from stavedlo.interlocking import build

_PIPELINE = ("stavedlo.station.", "stavedlo.interlocking.", "stavedlo_board.")


def _parts_of_the_pipeline():
    """Each name in its modules and their classes: where it is, and what it stands for now."""
    modules = [module for name, module in sys.modules.items() if name.startswith(_PIPELINE)]
    classes = {
        value
        for module in modules
        for value in vars(module).values()
        if isinstance(value, type) and value.__module__ == module.__name__
    }
    return [
        (vars(owner), name, value)
        for owner in [*modules, *classes]
        for name, value in vars(owner).items()
        if not name.startswith("__") or type(value) is FunctionType
    ]


def share_images(folder):
    """Call before any module has imported `build_layout` by its name."""
    compile_anew = build.build_layout

    def build_layout(layout):
        if any(names.get(name) is not value for names, name, value in parts):
            return compile_anew(layout)
        # The proof tries a station without some corrections, and leaves its keys as they are.
        text = layout.keys.model_dump_json(exclude_unset=True) + repr(layout.corrections)
        file = folder / hashlib.sha256(text.encode()).hexdigest()
        if file.exists():
            return build.Station(layout, build.derive_table(layout), file.read_bytes())
        station, unfinished = compile_anew(layout), folder / str(os.getpid())
        unfinished.write_bytes(station.image)
        unfinished.replace(file)
        return station

    build.build_layout = build_layout
    parts = _parts_of_the_pipeline()
