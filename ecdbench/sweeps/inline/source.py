"""What the code of a function in memory names, and its source, where its file or its cell still holds it."""

import ast
import dis
import linecache
import warnings
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from types import CodeType

from ecdbench.store.plain import digest
from ecdbench.sweeps.fingerprints import syntax_of


def instructions(code: CodeType) -> list[dis.Instruction]:
    """Those of the functions within it too."""
    steps = (step for each in _within(code) for step in dis.get_instructions(each))
    return [step for step in steps if step.opname != "EXTENDED_ARG"]


def names_in(code: CodeType) -> set[str]:
    """Of globals, attributes and modules."""
    return {step.argval for step in instructions(code) if step.opcode in dis.hasname}


def source_of(code: CodeType) -> str | None:
    """A digest. None for code that was typed at a prompt, or whose file has been edited since."""
    tree, compiled = _parsed("".join(linecache.getlines(code.co_filename)))
    if _behaviour(code) not in compiled:
        return None
    functions = (
        node
        for node in ast.walk(tree)
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda)
    )
    found = [
        [node.args, node.body]
        for node in functions
        if getattr(node, "name", "<lambda>") == code.co_name
        and code.co_firstlineno == (getattr(node, "decorator_list", None) or [node])[0].lineno
    ]
    # Two lambdas on one line have to be told apart by their bytecode.
    return digest(syntax_of(found)) if len(found) == 1 else None


@lru_cache(maxsize=64)
def _parsed(text: str) -> tuple[ast.Module, set[object]]:
    """A script is compiled as a whole, and a cell statement by statement, which gives other bytecode."""
    with suppress(SyntaxError, ValueError), warnings.catch_warnings(action="ignore"):
        tree = ast.parse(text)
        units = [tree, *(ast.Module([statement], []) for statement in tree.body)]
        return tree, {_behaviour(code) for unit in units for code in _within(compile(unit, "", "exec"))}
    return ast.Module([], []), set()


def _within(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _within(constant)


def _behaviour(code: CodeType) -> object:
    constants = tuple(
        _behaviour(each) if isinstance(each, CodeType) else (type(each), each) for each in code.co_consts
    )
    return code.co_name, code.co_firstlineno, code.co_code, code.co_names, code.co_varnames, constants
