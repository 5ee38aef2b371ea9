"""What the station file's own schema says of a key. So a new key needs no work in the editor."""

from functools import cache
from typing import Any

from stavedlo.station.files.toml_lines import KeyPath
from stavedlo.station.plan.keys import StationKeys

Schema = dict[str, Any]


@cache
def _whole() -> Schema:
    return StationKeys.model_json_schema()


def _resolved(schema: Schema) -> Schema:
    """Follows a reference, and takes an optional value for the value."""
    if "$ref" in schema:
        schema = _whole()["$defs"][schema["$ref"].rpartition("/")[2]] | schema
    if "anyOf" in schema:
        schema = _resolved(schema["anyOf"][0]) | schema
    return schema


def schema_at(path: KeyPath) -> Schema:
    """Empty for what a station file cannot hold."""
    schema = _whole()
    for part in path:
        if isinstance(part, int):
            inner = schema.get("items")
        else:
            inner = schema.get("properties", {}).get(part.lower(), schema.get("additionalProperties"))
        schema = _resolved(inner or {})
    return schema


def is_named_by_user(path: KeyPath) -> bool:
    """Whether its last key is a name, and no keyword."""
    table = schema_at(path[:-1])
    return bool(table.get("additionalProperties")) and "enum" not in table.get("propertyNames", {})


def may_hold_names(path: KeyPath) -> bool:
    """Whether its value is free text that speaks of elements. The tracks have a notation of their own."""
    schema = schema_at(path)
    is_text = schema.get("type") == "string" and "enum" not in schema
    return is_text and len(path) > 1 and str(path[0]).lower() != "tracks"


def is_required(path: KeyPath) -> bool:
    return str(path[-1]).lower() in schema_at(path[:-1]).get("required", ())


def form(path: KeyPath) -> list[dict[str, object]]:
    """The keys of a table that a box, a list or a tick can set."""
    fields: list[dict[str, object]] = []
    for key in schema_at(path).get("properties", {}):
        schema, item = schema_at((*path, key)), schema_at((*path, key, 0))
        kind = "choice" if "enum" in schema else schema.get("type")
        choices = schema.get("enum") or item.get("enum")
        if kind == "boolean" and schema.get("default") is None:
            kind, choices = "choice", [True, False]
        elif kind == "array":
            kind = "ticks" if "enum" in item else "words" if item.get("type") == "string" else None
        if kind not in (None, "object") and key not in ("format", "tracks"):
            fields.append(
                {
                    "key": key,
                    "kind": kind,
                    "choices": choices,
                    "default": schema.get("default"),
                    "about": " ".join(schema.get("description", "").split()),
                }
            )
    return fields
