"""The questions, and the check of a stored result.

Each call releases the GIL while it works, and stops on Ctrl-C.
"""

import json
import os
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from . import _native
from ._answer import Answer
from ._errors import InputWarning
from ._evidence import Stats
from ._sides import Side, is_pysmt, to_input, to_inputs

Domain: TypeAlias = Literal["int", "nat"]


def separate(
    *sides: Side,
    explicit: bool = False,
    relational: bool = False,
    only: Sequence[str] | None = None,
    over: Domain = "int",
    timeout: float | None = None,
) -> Answer:
    """Can a monadic formula or a finite automaton tell the sides apart? "separable" or "inseparable".

    Args:
        sides: Two sides; more sets, for a sequence of interpolants; or one file or text with a `Pair` or
            an interpolation request. Formulas of z3 and pySMT share the constants that several mention.
        explicit: Also build and certify the separator as a formula or a DFA.
        relational: With `explicit`, give an ordinary interpolant where there is no monadic one.
        only: The separator must be monadic in these variables, and may use the others freely.
        over: What the integers of SMT-LIB, z3 and pySMT range over.
        timeout: The verdict is "unknown" after so many seconds.

    Raises:
        InputError: A side is refused.
    """
    if relational and not explicit:
        raise ValueError("`relational` needs `explicit=True`")
    return _ask("separate", sides, _Settings.of(only, over, timeout, explicit, relational))


def decompose(
    side: Side,
    *,
    explicit: bool = False,
    only: Sequence[str] | None = None,
    over: Domain = "int",
    timeout: float | None = None,
) -> Answer:
    """Does a monadic formula define the set? "decomposable" or "not decomposable". See `separate` for the options."""
    return _ask("decompose", [side], _Settings.of(only, over, timeout, explicit))


def regular(side: Side, *, explicit: bool = False, timeout: float | None = None) -> Answer:
    """Is a language that has a complement regular? "regular" or "not regular".

    With `explicit`, a regular language comes with its minimal DFA.
    """
    return _ask("regular", [side], _Settings.of(None, "int", timeout, explicit))


def empty(side: Side, *, over: Domain = "int", timeout: float | None = None) -> Answer:
    """Is the set or the language empty? "empty", or "nonempty" with a point or a word."""
    return _ask("empty", [side], _Settings.of(None, over, timeout))


def eliminate(side: Side, *, over: Domain = "int", timeout: float | None = None) -> Answer:
    """Eliminates the quantifiers of a set. The verdict is "eliminated", and `formula` has the outcome."""
    return _ask("eliminate", [side], _Settings.of(None, over, timeout))


def invariant(side: Side, *, monadic: bool = False, timeout: float | None = None) -> Answer:
    """Is a `System`, or a script of Horn clauses, safe? "safe" with an `invariant`, or "unsafe" with a `derivation`.

    With `monadic`, the only invariants that count are those with one variable in each atom.
    """
    return _ask("invariant", [side], replace(_Settings.of(None, "int", timeout), monadic=bool(monadic)))


def check(
    result: str | os.PathLike[str] | Answer,
    problem: Side | Sequence[Side] | None = None,
    *,
    only: Sequence[str] | None = None,
    over: Domain = "int",
) -> Answer:
    """Has the certifier check a stored result, and returns its answer.

    Args:
        result: The path or the text of a result, or an answer.
        problem: A side, or a list of them. The result must then be about these, under exactly the
            options `only` and `over`, as with `sepcert-check --strict`.

    Raises:
        Rejected: The certificate does not prove the verdict, or the result is about another problem.
        InputError: A file cannot be read.
    """
    sides: list[Side] = []
    if isinstance(problem, Sequence) and not isinstance(problem, str):
        sides.extend(problem)
    elif problem is not None:
        sides.append(problem)
    if not sides and (problem is not None or only is not None or over != "int"):
        raise ValueError("`problem` has no side to compare the result with")
    stored = ("<result>", result.to_ron()) if isinstance(result, Answer) else to_input(result, "result")
    inputs, renamed = to_inputs(sides)
    solution, doubts = _native.check(stored, inputs, _Settings.of(only, over, None))
    for doubt in doubts:
        warnings.warn(InputWarning(*doubt), stacklevel=2)
    return Answer(solution, division=not any(map(is_pysmt, sides)), renamed=renamed)


@dataclass
class _Settings:
    """The options of a question, as the native module reads them."""

    only: list[str] | None
    over_nat: bool
    explicit: bool
    relational: bool
    timeout: float | None
    monadic: bool = False

    @staticmethod
    def of(
        only: Sequence[str] | None,
        over: Domain,
        timeout: float | None,
        explicit: bool = False,
        relational: bool = False,
    ) -> "_Settings":
        if isinstance(only, str):
            raise TypeError(f"`only` is a list of names, not the one string {only!r}")
        if over not in ("int", "nat", "Int", "Nat"):
            raise ValueError(f"`over` is 'int' or 'nat', not {over!r}")
        if timeout is not None and not timeout >= 0:
            raise ValueError(f"`timeout` is a number of seconds, not {timeout!r}")
        # A variable of z3 or pySMT prints as its name.
        names = None if only is None else [str(name) for name in only]
        return _Settings(names, over.lower() == "nat", bool(explicit), bool(relational), timeout)


def _ask(question: str, sides: Sequence[Side], settings: _Settings) -> Answer:
    inputs, renamed = to_inputs(sides)
    outcome, doubts, stats = _native.solve(question, inputs, settings)
    for doubt in doubts:
        warnings.warn(InputWarning(*doubt), stacklevel=3)
    return Answer(outcome, Stats(**json.loads(stats)), division=not any(map(is_pysmt, sides)), renamed=renamed)
