"""Describes each key of a JSON Schema by the docstring under it.

Pydantic can do that too, but reads the sources at every start, which takes a sixth of a short command's time.
"""

import ast
import inspect
import textwrap
from itertools import pairwise
from typing import Any

from pydantic import BaseModel


def describe_keys(schema: dict[str, Any], model: type[BaseModel]) -> None:
    docstrings: dict[str, str] = {}
    for each in reversed(model.__mro__[: model.__mro__.index(BaseModel)]):
        docstrings |= _docstrings(each)
    for name, field in model.model_fields.items():
        if docstrings.get(name):
            schema["properties"][field.alias or name]["description"] = docstrings[name]


def _docstrings(model: type) -> dict[str, str]:
    """Empty for a key that has none."""
    (definition,) = ast.parse(textwrap.dedent(inspect.getsource(model))).body
    assert isinstance(definition, ast.ClassDef)
    found = {}
    for statement, following in pairwise([*definition.body, None]):
        match statement, following:
            case ast.AnnAssign(ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                found[name] = inspect.cleandoc(text)
            case ast.AnnAssign(ast.Name(name)), _:
                found[name] = ""
    return found
