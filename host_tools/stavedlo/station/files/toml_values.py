"""Spells a key or a value as TOML, on one line."""

import json
import re
from collections.abc import Mapping

_BARE_KEY = re.compile(r"[A-Za-z0-9_-]+")


def spelt_key(key: str | int) -> str:
    return str(key) if _BARE_KEY.fullmatch(str(key)) else spelt(key)


def spelt(value: object) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{spelt_key(key)} = {spelt(each)}" for key, each in value.items()) + " }"
    if isinstance(value, list):
        return f"[{', '.join(map(spelt, value))}]"
    return json.dumps(value, ensure_ascii=False)
