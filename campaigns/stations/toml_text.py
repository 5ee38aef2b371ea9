"""Writes a station's keys the way that the shipped files do."""

import json
from typing import Any

Table = dict[str, Any]


def toml_text(keys: Table) -> str:
    lines = [f"{key} = {_value(value)}" for key, value in keys.items() if not isinstance(value, dict)]
    for name, table in keys.items():
        if isinstance(table, dict) and table:
            lines += ["", f"[{name}]", *(f"{key} = {_value(value)}" for key, value in table.items())]
    return "\n".join(lines) + "\n"


def _value(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_value(inner)}" for key, inner in value.items()) + " }"
    if isinstance(value, list):
        items = [_value(item) for item in value]
        is_long = len("".join(items)) > 60 and any(" " in item for item in items)
        return "[\n" + "".join(f"  {item},\n" for item in items) + "]" if is_long else f"[{', '.join(items)}]"
    return json.dumps(value, ensure_ascii=False)
