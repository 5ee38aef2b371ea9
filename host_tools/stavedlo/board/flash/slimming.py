"""Takes out of the firmware's source the names that a board would keep in its heap and never look up.

MicroPython interns the name of every constant, parameter and private member: some 10 kB for this firmware.
The tests run all scenarios on what comes out of here.
"""

import ast
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from stavedlo_board import viper


class Survey(NamedTuple):
    """What must be known of the whole firmware to slim one module."""

    keywords: frozenset[str]
    """The parameters that some call names, which therefore keep their names."""
    related: frozenset[str]
    """The classes that have a parent or a child in the firmware, and so may share private names."""


def survey(sources: Iterable[str]) -> Survey:
    nodes = [node for source in sources for node in ast.walk(ast.parse(source))]
    classes = [node for node in nodes if isinstance(node, ast.ClassDef)]
    names = {each.name for each in classes}
    pairs = [(each.name, ast.unparse(base).rpartition(".")[2]) for each in classes for base in each.bases]
    return Survey(
        keywords=frozenset(node.arg for node in nodes if isinstance(node, ast.keyword) and node.arg),
        related=frozenset(name for pair in pairs if pair[1] in names for name in pair),
    )


def slimmed(source: str, firmware: Survey) -> str:
    module = ast.parse(source)
    module.body = list(_without_what_is_for_cpython(module.body))
    _inline_private_constants(module)
    for statement in module.body:
        for node in statement.body if isinstance(statement, ast.ClassDef) else [statement]:
            if isinstance(node, ast.FunctionDef):
                _number_parameters(node, firmware.keywords)
    if not any(isinstance(node, ast.ClassDef) and node.name in firmware.related for node in module.body):
        _number_private_members(module)
    return _source_of(module)


def _source_of(module: ast.Module) -> str:
    """`a, b = b, a` allocates nothing in MicroPython, but with the brackets that `unparse` adds it would."""
    for node in ast.walk(module):
        if isinstance(node, ast.Assign) and isinstance(node.value, ast.Tuple) and len(node.value.elts) > 1:
            node.value = ast.Name(", ".join(map(ast.unparse, node.value.elts)))
    return ast.unparse(module)


def _without_what_is_for_cpython(body: list[ast.stmt]) -> Iterator[ast.stmt]:
    for statement in body:
        if isinstance(statement, ast.If) and ast.unparse(statement.test) == "TYPE_CHECKING":
            yield from statement.orelse
        elif isinstance(statement, ast.ImportFrom) and statement.module == viper.__name__:
            continue
        elif not (isinstance(statement, ast.Assign) and ast.unparse(statement.targets[0]) == "TYPE_CHECKING"):
            yield statement


def _private_constants(statement: ast.stmt) -> dict[str, ast.expr]:
    """What `_A = 1` or `_A, _B = 1, 2` defines; nothing for any other statement."""
    if not isinstance(statement, ast.Assign) or len(statement.targets) > 1:
        return {}
    names, values = (
        s.elts if isinstance(s, ast.Tuple) else [s] for s in (*statement.targets, statement.value)
    )
    found = dict(zip(map(ast.unparse, names), values, strict=False))
    is_plain = all(
        name[0] == "_" and name.isupper() and isinstance(found[name], ast.Constant) for name in found
    )
    return found if is_plain and len(names) == len(values) else {}


def _inline_private_constants(module: ast.Module) -> None:
    values = {
        name: value for statement in module.body for name, value in _private_constants(statement).items()
    }
    module.body = [statement for statement in module.body if not _private_constants(statement)]

    class Inliner(ast.NodeTransformer):
        def visit_Name(self, node: ast.Name) -> ast.expr:
            return values.get(node.id, node)

    Inliner().visit(module)


def _number_parameters(function: ast.FunctionDef, keywords: frozenset[str]) -> None:
    """All through the function, inner ones included, so that whatever hid another name still does."""
    names = [parameter.arg for parameter in function.args.args if parameter.arg not in {"self", *keywords}]
    numbered = {name: f"_{number}" for number, name in enumerate(names)}
    for node in (*function.args.args, *(inner for part in function.body for inner in ast.walk(part))):
        if isinstance(node, ast.arg):
            node.arg = numbered.get(node.arg, node.arg)
        elif isinstance(node, ast.Name):
            node.id = numbered.get(node.id, node.id)
        elif isinstance(node, ast.Nonlocal):
            node.names = [numbered.get(name, name) for name in node.names]


def _number_private_members(module: ast.Module) -> None:
    """Each module counts from the start again, so that all of them share a few names."""
    numbered: dict[str, str] = {}

    def renamed(name: str) -> str:
        return numbered.setdefault(name, f"_{len(numbered)}") if name in private else name

    classes = [node for node in module.body if isinstance(node, ast.ClassDef)]
    methods = [node for each in classes for node in each.body if isinstance(node, ast.FunctionDef)]
    attributes = [node for node in ast.walk(module) if isinstance(node, ast.Attribute)]
    defined = [node.attr for node in attributes if isinstance(node.ctx, ast.Store)] + [
        m.name for m in methods
    ]
    private = {name for name in defined if name.startswith("_") and not name.startswith("__")}
    for method in methods:
        method.name = renamed(method.name)
    for attribute in attributes:
        attribute.attr = renamed(attribute.attr)
