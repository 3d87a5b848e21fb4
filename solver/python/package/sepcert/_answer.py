"""An answer: the verdict, its evidence, and what can be made of them."""

import html
import importlib
import io
import json
import os
import secrets
import shutil
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, Literal, TypeAlias

from . import _evidence, _native
from ._errors import Error
from ._evidence import Definition, Dfa, Fact, Factor, Observation, Product, Run, Stats, Witness
from ._z3 import Constant

Verdict: TypeAlias = Literal[
    "separable",
    "inseparable",
    "decomposable",
    "not decomposable",
    "regular",
    "not regular",
    "empty",
    "nonempty",
    "eliminated",
    "safe",
    "unsafe",
    "unknown",
]


class Answer:
    """A verdict with its evidence. Unless it is `"unknown"`, the certifier has accepted it.

    The attributes are the keys of the command's JSON, and `None` or empty where the key would be absent.
    `print(answer)` gives the command's text, and a notebook shows the picture. A pickle holds the
    result file, which the certifier checks again when it is loaded.

    Attributes:
        verdict: The first line of the command's output.
        reason: The limit that was reached, for `"unknown"` or a separator that could not be made explicit.
        sides: The names of the sides of `separate`, in the order of directions, rates and interpolants.
        parameters: The variables that `only` leaves free.
        separator: What is observed of each shared variable, and of some transitions.
        witness: The rays of inseparable sets, or a point of a set that is not empty.
        word: The pattern of inseparable languages, or a word of a language that is not empty.
        text: `word` as a string, if it is one.
        strings: The value of each `String` constant of a script that is not empty.
        runs: The states that each automaton goes through on `word`.
        formula: An SMT-LIB term that is true on the left and false on the right, or that equals the set.
            If a side is a pySMT formula, it has no `div` or `mod`, which pySMT cannot parse.
        interpolants: Such a term for each side but the last, if there are more than two.
        monadic: False if `formula` or `interpolants` are ordinary interpolants, as `relational` allows.
        dfa: A finite automaton that accepts the left language and none of the right.
        smallest: Beside `dfa`, whether it is known that no smaller one would do. This is not certified.
        products: For rational subsets, the vectors that go with the accepting states of `dfa`.
        invariant: For a safe system, a formula for each predicate.
        derivation: For an unsafe one, the facts that lead to `false`. Those of a loop are its states.
        stats: What the run has cost. An answer from `check` has none.
    """

    def __init__(
        self,
        outcome: _native.Solution | str,
        stats: Stats | None = None,
        division: bool = True,
        renamed: Mapping[str, Constant] | None = None,
    ) -> None:
        """Only the functions of the package make answers."""
        self._division = division
        self._renamed = dict(renamed or {})
        self._solved = None if isinstance(outcome, str) else outcome
        self._json = outcome if isinstance(outcome, str) else outcome.json()
        keys = json.loads(self._json)
        self.verdict: Verdict = keys["verdict"]
        self.reason: str | None = keys.get("reason")
        self.sides: list[str] = keys.get("sides", [])
        self.parameters: list[str] = keys.get("parameters", [])
        self.separator: dict[str, Observation] | None = (
            _evidence.separator(keys["separator"]) if "separator" in keys else None
        )
        self.witness: Witness | None = _evidence.witness(keys["witness"]) if "witness" in keys else None
        self.word: list[Factor] | None = _evidence.word(keys["word"]) if "word" in keys else None
        self.text: str | None = keys.get("text")
        self.strings: dict[str, str] | None = keys.get("strings")
        self.runs: list[Run] | None = list(map(_evidence.run, keys["runs"])) if "runs" in keys else None
        self.formula: str | None = keys.get("formula")
        self.interpolants: list[str] | None = keys.get("interpolants")
        self.monadic: bool = keys.get("monadic", True)
        self.dfa: Dfa | None = _evidence.dfa(keys["dfa"]) if "dfa" in keys else None
        self.smallest: bool | None = keys.get("smallest")
        self.products: list[Product] | None = (
            [Product(**product) for product in keys["products"]] if "products" in keys else None
        )
        self.invariant: list[Definition] | None = (
            [Definition(**definition) for definition in keys["invariant"]] if "invariant" in keys else None
        )
        self.derivation: list[Fact] | None = (
            list(map(_evidence.fact, keys["derivation"])) if "derivation" in keys else None
        )
        self.stats = stats
        if self.formula and not division:
            self.formula = self._solution.smtlib(0, division)[1]
        if self.interpolants and not division:
            self.interpolants = [self._solution.smtlib(index, division)[1] for index in range(len(self.interpolants))]

    @property
    def _solution(self) -> _native.Solution:
        if self._solved is None:
            raise Error(f"the verdict is unknown, so there is no result: {self.reason}")
        return self._solved

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the result file, for `sepcert-check`. It appears whole or not at all."""
        content, target = self.to_ron().encode(), Path(path)
        if target.exists() and not target.is_file():
            # A device or a pipe cannot be replaced.
            target.write_bytes(content)
            return
        target = target.resolve()
        draft = target.with_name(f".sepcert-{secrets.token_hex(8)}")
        try:
            with draft.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        except OSError as error:
            raise OSError(error.errno, error.strerror, os.fspath(path)) from None
        finally:
            draft.unlink(missing_ok=True)

    def to_ron(self) -> str:
        """The text of the result file."""
        return self._solution.result_file()

    def to_json(self) -> str:
        """What the command prints with `--json`."""
        return self._json

    def explain(self) -> str:
        """What the verdict means and why it holds, as `sepcert explain` prints it."""
        return self._solution.explanation()

    def to_html(self, axes: tuple[str, str] | None = None) -> str:
        """The explanation with its pictures, as a page that needs no other file. `axes` names two variables."""
        return self._solution.html(axes)

    def to_svg(self, axes: tuple[str, str] | None = None) -> str:
        """One picture by itself: the DFA, or else the automata, or the plot on `axes`."""
        return self._solution.svg(axes)

    def to_code(self, form: Literal["python", "c", "regex"]) -> str:
        """The separator as the source of one function `separator`, or the DFA as a pattern for `re.fullmatch`.

        It raises `ValueError` if there is no explicit separator, or if that cannot be written in this form.
        """
        code = self._solution.code(form)
        return code.removesuffix("\n") if form == "regex" else code

    def to_dot(self) -> str:
        """The automata, or the tree of the sides, for Graphviz."""
        return self._solution.dot()

    def export(self) -> str:
        """The claims of the answer as an SMT-LIB script, for another solver to confirm."""
        return self._solution.export()

    def holds(self, point: Mapping[str, int], index: int = 0) -> bool:
        """Whether `formula`, or the interpolant at `index`, is true at `point`."""
        return self._solution.holds(index, dict(point))

    def accepts(self, word: Iterable[str | int], vector: Mapping[str, int] | None = None) -> bool:
        """Whether `dfa` accepts `word`, for rational subsets together with `vector`.

        A letter is its name, so a string is a word of characters. In Catra it is a character or a code.
        """
        return self._solution.accepts(list(word), dict(vector or {}))

    def to_z3(self, index: int = 0, ctx: object = None) -> Any:  # noqa: ANN401
        """`formula`, or the interpolant at `index`, as a z3 formula in the context `ctx`."""
        declarations, term = self._solution.smtlib(index, True)
        z3 = importlib.import_module("z3")
        formula = z3.parse_smt2_string(f"{declarations}(assert {term})", ctx=ctx)[0]
        pairs = [(own._replace(name=name).term(ctx), own.term(ctx)) for name, own in self._renamed.items()]
        return z3.substitute(formula, *pairs)

    def to_pysmt(self, index: int = 0) -> Any:  # noqa: ANN401
        """`formula`, or the interpolant at `index`, as a formula of pySMT's current environment."""
        declarations, term = self._solution.smtlib(index, False)
        parser = importlib.import_module("pysmt.smtlib.parser").SmtLibParser()
        script = parser.get_script(io.StringIO(f"(set-logic LIA){declarations}(assert {term})"))
        return script.commands[-1].args[0]

    def __reduce__(self) -> tuple[Callable[..., "Answer"], tuple[object, ...]]:
        result = None if self._solved is None else self.to_ron()
        return _restored, (result, self.reason, self.stats, self._division, self._renamed)

    def __str__(self) -> str:
        return f"unknown\n{self.reason}" if self._solved is None else self._solved.text().rstrip("\n")

    def __repr__(self) -> str:
        return f"<sepcert.Answer: {self.verdict}>"

    def _repr_html_(self) -> str | None:
        if self._solved is None:
            return None
        # The frame keeps the page's style out of the notebook.
        style = "width: 100%; height: 42rem; border: 0; resize: vertical"
        return f'<div><iframe sandbox style="{style}" srcdoc="{html.escape(self.to_html())}"></iframe></div>'


def _restored(
    result: str | None, reason: str | None, stats: Stats | None, division: bool, renamed: Mapping[str, Constant]
) -> Answer:
    """The answer in a pickle. Only a result that the certifier accepts gives it a verdict."""
    return Answer(_native.restore(result, reason), stats, division, renamed)
