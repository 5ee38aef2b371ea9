"""A TOML file checked against a pydantic model, with every mistake tied to its line."""

import re
import tomllib
import typing
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails

from stavedlo.station.files.descriptions import describe_keys
from stavedlo.station.files.problems import BadInput, Problem, did_you_mean
from stavedlo.station.files.text import CURLY_QUOTES, read_text
from stavedlo.station.files.toml_lines import TOKEN, KeyPath, line_numbers

NESTING_MAX = 16
_LINE_LETTERS_MAX = 1000
_PROBLEMS_MAX = 50
"""Nobody reads more, and finding the likely fix for each takes time."""

_STRING = re.compile(r'"[^"]*"')
# A key with an accent, or a value that is neither a number nor true or false.
_NEEDS_QUOTES = re.compile(
    r"\b(?P<key>[A-Za-z0-9_]*[^\W\x00-\x7f]\w*)\s*="
    r"|=\s*(?!true\b|false\b|0x)(?P<value>\d*[^\W\d_][\w.+-]*)\s*(?:[,}]|$)"
)


class Keys(BaseModel):
    """Base of every table in a user's file: no unknown keys, no coercion, keywords in any letter case."""

    model_config = ConfigDict(
        extra="forbid",
        strict=True,
        frozen=True,
        allow_inf_nan=False,
        json_schema_extra=describe_keys,
        defer_build=True,  # A command starts sooner if it builds only the validators that it uses.
    )

    @model_validator(mode="before")
    @classmethod
    def _any_case(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        result: dict[str, Any] = {}
        for key, value in given.items():
            field = cls.model_fields.get(key.lower())
            if field and key.lower() in result:
                value = _merged(key, result[key.lower()], value)
            result[key.lower() if field else key] = _respell(value, field.annotation) if field else value
        return result


def _merged(key: str, first: Any, second: Any) -> dict[str, Any]:
    """To TOML, [JMRI] and [jmri.turnouts] are parts of two different tables."""
    if not (isinstance(first, dict) and isinstance(second, dict)) or first.keys() & second.keys():
        raise ValueError(f"'{key}' is given twice, in different letter case")
    return first | second


def _respell(value: Any, annotation: Any) -> Any:
    if isinstance(value, list):
        return [_respell(item, annotation) for item in value]
    if isinstance(value, str):
        for part in _parts(annotation):
            if isinstance(part, str) and part.lower() == value.strip().lower():
                return part
    return value


def _parts(annotation: Any) -> list[Any]:
    return [annotation, *(part for inner in typing.get_args(annotation) for part in _parts(inner))]


Model = TypeVar("Model", bound=BaseModel)


class Document:
    """Collects problems through `complain`, so that one run reports them all."""

    def __init__(self, text: str, file: str) -> None:
        self.file = file
        self.problems: list[Problem] = []
        text = lower_booleans(text)
        self.data = _parse(text, file)
        self._lines = {_lowered(path): line for path, line in line_numbers(text).items()}

    @classmethod
    def read(cls, path: Path) -> "Document":
        return cls(read_text(path), str(path))

    def line(self, path: KeyPath) -> int:
        """The line of `path`, or of the nearest table around it."""
        path = _lowered(path)
        while path and path not in self._lines:
            path = path[:-1]
        return self._lines.get(path, 1)

    def complain(self, path: KeyPath, cause: str, fix: str = "") -> None:
        self.problems.append(Problem(self.file, self.line(path), cause, fix))
        if len(self.problems) >= _PROBLEMS_MAX:
            stop = Problem(
                self.file, 0, f"checking stopped after {_PROBLEMS_MAX} mistakes", "Mend these first"
            )
            raise BadInput(stop, *self.problems)

    def raise_problems(self) -> None:
        if self.problems:
            raise BadInput(*self.problems)

    def override(self, values: Mapping[str, Any]) -> None:
        """Replaces top-level keys."""
        replaced = {key.lower() for key in values}
        self.data = {k: v for k, v in self.data.items() if k.lower() not in replaced} | dict(values)

    def validate(self, model: type[Model]) -> Model:
        """The data as `model`. Faulty keys are complained of and left out, so that later checks can
        still run; call `raise_problems` after those. Raises at once if nothing usable is left."""
        try:
            return model.model_validate(self.data)
        except ValidationError as failure:
            for error in failure.errors():
                self.complain(error["loc"], *_describe(error, model))
            if all(_drop(self.data, error["loc"]) for error in failure.errors()):
                try:
                    return model.model_validate(self.data)
                except ValidationError:
                    pass
        raise BadInput(*self.problems)


def _lowered(path: KeyPath) -> KeyPath:
    return tuple(part.lower() if isinstance(part, str) else part for part in path)


def lower_booleans(text: str) -> str:
    return TOKEN.sub(lambda m: m[0].lower() if m[0].lower() in ("true", "false") else m[0], text)


def _parse(text: str, file: str) -> dict[str, Any]:
    depth = dots = 0
    for token in TOKEN.finditer(text):
        depth += (token[0] in "[{") - (token[0] in "]}")
        dots = 0 if token[0] in ",=\n" else dots + (token[0] == ".")
        if depth + dots > NESTING_MAX:
            line = text.count("\n", 0, token.start()) + 1
            raise BadInput(Problem(file, line, f"nested deeper than the limit of {NESTING_MAX} levels"))
    try:
        return tomllib.loads(text)
    except ValueError as error:
        raise BadInput(_syntax_problem(str(error), text, file)) from error


def _syntax_problem(message: str, text: str, file: str) -> Problem:
    lines = text.rstrip("\n").split("\n")
    found = re.search(r"at line (\d+)", message)
    number = min(int(found[1]), len(lines)) if found else len(lines)
    line = lines[number - 1].split("#")[0]
    if quote := CURLY_QUOTES.search(line):
        return Problem(file, number, f"curly quote {quote[0]}", 'Use straight quotes: "')
    if comma := re.search(r"=\s*(\d+),(\d+)", line):
        return Problem(
            file, number, f"decimal comma in {comma[1]},{comma[2]}", f"Write {comma[1]}.{comma[2]}"
        )
    cause = message.split(" (at ")[0]
    if "overwrite" in cause or "twice" in cause or "Duplicate" in cause:
        return Problem(file, number, f"a name is used twice in: {line.strip()}", "Remove or rename one")
    if bare := _NEEDS_QUOTES.search(_STRING.sub('""', line[:_LINE_LETTERS_MAX])):
        word = bare["key"] or bare["value"]
        return Problem(file, number, f"{word} needs quotes", f'Write "{word}"')
    fix = "Look for a missing quote, comma or bracket here or on the line above"
    return Problem(file, number, f"not valid TOML: {cause}", fix)


def _describe(error: ErrorDetails, model: type[BaseModel]) -> tuple[str, str]:
    key = next((part for part in reversed(error["loc"]) if isinstance(part, str)), "the file")
    if error["type"] == "extra_forbidden":
        known = _keys_at(model, error["loc"][:-1])
        return f"unknown key '{key}'", did_you_mean(key, known, f"The keys here are: {', '.join(known)}")
    if error["loc"] == ("format",):
        return _wrong_format(error["input"])
    if error["type"] == "missing":
        return f"the key '{key}' is missing", f"Add {key} = …"
    if error["type"] == "value_error":
        return f"{key}: {error['msg'].removeprefix('Value error, ')}", ""
    wanted = re.sub(r"a valid dictionary.*", "a table, { … }", error["msg"]).replace(
        "Input should", "It must"
    )
    return f"{key} cannot be {repr(error['input'])[:60]}", wanted


def _wrong_format(given: object) -> tuple[str, str]:
    if isinstance(given, int) and given > 1:
        return f"format cannot be {given}: this Stavědlo reads format 1", "Upgrade it, or write format = 1"
    if isinstance(given, str):
        return "format is a number, and takes no quotes", "Write format = 1"
    return f"format cannot be {repr(given)[:60]}", "Write format = 1"


def _keys_at(model: type[BaseModel], path: KeyPath) -> list[str]:
    named = False  # Whether the next part is a name of the user's own, not a keyword.
    for part in path:
        field = model.model_fields.get(part) if isinstance(part, str) and not named else None
        parts = _parts(field.annotation) if field else []
        named = any(typing.get_origin(p) is dict for p in parts)
        model = next((p for p in parts if isinstance(p, type) and issubclass(p, BaseModel)), model)
    return list(model.model_fields)


def _drop(data: Any, path: KeyPath) -> bool:
    """Removes an optional key. Whole entries stay: what refers to them would be blamed in turn."""
    if not path or not isinstance(data, dict | list):
        return False
    if isinstance(data, list):
        return isinstance(path[0], int) and _drop(data[path[0]], path[1:])
    key = path[0] if path[0] in data else next((k for k in data if k.lower() == path[0]), None)
    if key is None:
        return False
    if len(path) > 1:
        return _drop(data[key], path[1:])
    del data[key]
    return True
