"""Turns whatever is given as a side into a file or a text for the readers.

z3 and pySMT are never imported here. Whoever has one of their formulas has imported them already.
"""

import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Protocol, TypeAlias

from . import _tracking, _z3
from ._ron import Formula, Language, Rational, Semilinear, System


class _Z3Formula(Protocol):
    def sexpr(self) -> str: ...


class _PysmtFormula(Protocol):
    def to_smtlib(self) -> str: ...


_Written = Formula | Semilinear | Language | Rational | System

#: A path, a text, a z3 formula or solver, a pySMT formula, or one of the sets and automata of this package.
Side: TypeAlias = str | os.PathLike[str] | _Z3Formula | _PysmtFormula | _Written
#: A file, or a name and a text.
Input: TypeAlias = Path | tuple[str, str]


def source(side: Side) -> str:
    """The text that is read for `side`.

    Errors point into this text. Archive it beside a result, and `sepcert-check --problem` can confirm
    that the result is about it.
    """
    (given,), _ = to_inputs([side])
    return given.read_bytes().decode() if isinstance(given, Path) else given[1]


def to_inputs(sides: Sequence[Side]) -> tuple[list[Input], dict[str, _z3.Constant]]:
    """The input for each side, and the constants of z3 that have another name there than their own."""
    labels = {1: ["side"], 2: ["left", "right"]}.get(len(sides), [f"side {n + 1}" for n in range(len(sides))])
    scripts = [_z3_script(side, f"<{label}>") for side, label in zip(sides, labels, strict=True)]
    names = _z3.name_constants(filter(None, scripts))
    inputs = [
        (f"<{label}>", script.text(names)) if script else to_input(side, label)
        for side, label, script in zip(sides, labels, scripts, strict=True)
    ]
    return inputs, {name: constant for constant, name in names.items() if name != constant.name}


def _z3_script(side: Side, file: str) -> _z3.Script | None:
    z3 = sys.modules.get("z3")
    if z3 is None or not isinstance(side, z3.BoolRef | z3.Solver):
        return None
    return _z3.Script(_tracking.formulas(side, file) if isinstance(side, z3.Solver) else [side], file)


def to_input(side: Side, name: str) -> Input:
    """The input for a side that is not of z3. `name` is what messages call it, if it is no file."""
    if isinstance(side, os.PathLike) or (isinstance(side, str) and _is_path(side)):
        return Path(side)
    if isinstance(side, str):
        text = side
    elif isinstance(side, _Written):
        text = side.to_ron() + "\n"
    elif is_pysmt(side):
        text = _pysmt_script(side)
    else:
        raise TypeError(
            f"a side is a path, a text, a z3 or pySMT formula, or a set or automaton of sepcert, "
            f"not {type(side).__name__}"
        )
    return f"<{name}>", text


def is_pysmt(side: object) -> bool:
    nodes = sys.modules.get("pysmt.fnode")
    return nodes is not None and isinstance(side, nodes.FNode)


def _is_path(text: str) -> bool:
    """A text in any of the input languages has a parenthesis or a semicolon. A few file names do too."""
    # Unlike `Path.exists`, this function takes a string that is too long to be a path.
    return not any(sign in text for sign in "(;") or os.path.exists(text)  # noqa: PTH110


def _pysmt_script(formula: Any) -> str:  # noqa: ANN401
    symbols = sorted(formula.get_free_variables(), key=lambda symbol: symbol.symbol_name())
    lines = [f"(declare-fun {each.to_smtlib(daggify=False)} {each.symbol_type().as_smtlib()})" for each in symbols]
    return "\n".join([*lines, f"(assert {formula.to_smtlib()})\n"])
