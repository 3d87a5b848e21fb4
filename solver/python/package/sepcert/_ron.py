"""Sets and languages with the fields that they have in a RON file."""

import operator
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

Vector: TypeAlias = Sequence[int]
#: A state, a letter, an update and the next state. The letter `""` is a silent move.
Transition: TypeAlias = tuple[str, str, Vector, str]
#: A state, a letter, a guard, an update and the next state.
GuardedTransition: TypeAlias = tuple[str, str, str, Vector, str]
#: The bases and the periods, as a pair or under those two keys.
Linear: TypeAlias = tuple[Sequence[Vector], Sequence[Vector]] | Mapping[str, Sequence[Vector]]


@dataclass(frozen=True, kw_only=True)
class Formula:
    """The values of `variables` that satisfy the infix formula `holds`, such as `"exists k. x = y + 2*k"`."""

    over: Literal["Int", "Nat"]
    variables: Sequence[str]
    holds: str

    def to_ron(self) -> str:
        """The side as the text of a problem file."""
        return _record("Formula", over=_domain(self.over), variables=_names(self.variables), holds=_string(self.holds))


@dataclass(frozen=True, kw_only=True)
class Semilinear:
    """A union of sets `(bases, periods)`: any one base, plus any natural multiples of the periods."""

    variables: Sequence[str]
    union: Sequence[Linear]

    def to_ron(self) -> str:
        """The side as the text of a problem file."""
        return _record("Semilinear", variables=_names(self.variables), union=_list(map(_linear, self.union)))


@dataclass(frozen=True, kw_only=True)
class Parikh:
    """The words of the runs that end in a state of `accept`, with `counters` that satisfy its formula or set."""

    counters: Sequence[str]
    initial: str
    transitions: Sequence[Transition]
    accept: Mapping[str, str | Semilinear]

    def to_ron(self) -> str:
        """The side as the text of a problem file."""
        graph = _graph(self.initial, self.transitions)
        return _record("Parikh", counters=_names(self.counters), **graph, accept=_targets(self.accept))


@dataclass(frozen=True, kw_only=True)
class Vass:
    """The words of the runs that end in the state `target` with all counters 0."""

    initial: str
    target: str
    transitions: Sequence[Transition]

    def to_ron(self) -> str:
        """The side as the text of a problem file."""
        return _record("Vass", **_graph(self.initial, self.transitions), target=_string(self.target))


@dataclass(frozen=True, kw_only=True)
class Rational:
    """For each run that ends in a state of `accept`, its word and the sum of its updates."""

    variables: Sequence[str]
    initial: str
    transitions: Sequence[Transition]
    accept: Sequence[str]

    def to_ron(self) -> str:
        """The side as the text of a problem file."""
        graph = _graph(self.initial, self.transitions)
        return _record("Rational", variables=_names(self.variables), **graph, accept=_names(self.accept))


@dataclass(frozen=True)
class Regex:
    """The strings that match `pattern` as a whole, in the syntax of Rust's `regex` crate.

    `holds` is a formula on their `length` and on the names of `counts`, each of which has a class such as `"[0-9]"`.
    """

    pattern: str
    counts: Mapping[str, str] = field(default_factory=dict, kw_only=True)
    holds: str = field(default="true", kw_only=True)

    def to_ron(self) -> str:
        """The side as the text of a problem file."""
        counts = _map({name: _string(letters) for name, letters in dict(self.counts).items()})
        return _record("Regex", pattern=_string(self.pattern), counts=counts, holds=_string(self.holds))


@dataclass(frozen=True, kw_only=True)
class Counters:
    """The words of a machine whose counters are never negative, and each turn at most `reversals` times.

    Each atom of a guard compares one counter with a constant. Without `reversals`, guards must keep the counters small.
    """

    counters: Sequence[str]
    reversals: int | None = None
    initial: str
    transitions: Sequence[GuardedTransition]
    accept: Mapping[str, str | Semilinear]

    def to_ron(self) -> str:
        """The side as the text of a problem file."""
        bound = {} if self.reversals is None else {"reversals": str(operator.index(self.reversals))}
        transitions = _list(
            f"({_string(source)}, {_string(letter)}, {_string(guard)}, {_vector(update)}, {_string(target)})"
            for source, letter, guard, update, target in self.transitions
        )
        graph = {"initial": _string(self.initial), "transitions": transitions}
        return _record("Counters", counters=_names(self.counters), **bound, **graph, accept=_targets(self.accept))


@dataclass(frozen=True)
class Intersection:
    """The words that all of `automata` have. They may be any languages, and each keeps its own counters."""

    automata: Sequence["Language"]

    def to_ron(self) -> str:
        """The side as the text of a problem file."""
        return f"Intersection({_list(map(_language, self.automata))})"


@dataclass(frozen=True)
class Union:
    """The words that one of `languages` has."""

    languages: Sequence["Language"]

    def to_ron(self) -> str:
        """The side as the text of a problem file."""
        return f"Union({_list(map(_language, self.languages))})"


@dataclass(frozen=True)
class Complement:
    """The words that `language` lacks: among all strings beside a `Regex`, and else over the letters that are named."""

    language: "Language"

    def to_ron(self) -> str:
        """The side as the text of a problem file."""
        return f"Complement({_language(self.language)})"


Language: TypeAlias = Parikh | Vass | Regex | Counters | Intersection | Union | Complement


@dataclass(frozen=True, kw_only=True)
class System:
    """A loop, in infix formulas. In `step`, `x'` is the next value of `x`, and any value if `step` does not say."""

    over: Literal["Int", "Nat"]
    variables: Sequence[str]
    initial: str
    step: str
    bad: str

    def to_ron(self) -> str:
        """The loop as the text of a problem file."""
        formulas = {"initial": _string(self.initial), "step": _string(self.step), "bad": _string(self.bad)}
        return _record("System", over=_domain(self.over), variables=_names(self.variables), **formulas)


def _domain(over: str) -> str:
    if over not in ("Int", "Nat", "int", "nat"):
        raise ValueError(f"`over` is 'Int' or 'Nat', not {over!r}")
    return over.title()


def _record(kind: str, **fields: str) -> str:
    return kind + "(\n" + "".join(f"    {name}: {value},\n" for name, value in fields.items()) + ")"


def _list(items: Iterable[str]) -> str:
    return "[" + ", ".join(items) + "]"


def _map(entries: Mapping[str, str]) -> str:
    return "{" + ", ".join(f"{_string(key)}: {value}" for key, value in entries.items()) + "}"


def _targets(accept: Mapping[str, str | Semilinear]) -> str:
    return _map({state: _target(target) for state, target in dict(accept).items()})


def _target(target: str | Semilinear) -> str:
    return target.to_ron() if isinstance(target, Semilinear) else _string(target)


def _language(language: Language) -> str:
    if not isinstance(language, Language):
        raise TypeError(f"expected a language, such as `Regex`, `Parikh` or `Vass`, found {type(language).__name__}")
    return language.to_ron()


def _string(text: str) -> str:
    if not isinstance(text, str):
        raise TypeError(f"expected a string, found {text!r}")
    return '"' + re.sub(r'["\\\x00-\x1f\ufffd]', lambda found: f"\\u{{{ord(found[0]):x}}}", text) + '"'


def _names(names: Sequence[str]) -> str:
    if isinstance(names, str):
        raise TypeError(f"expected a list of names, found the one string {names!r}")
    return _list(map(_string, names))


def _vector(entries: Vector) -> str:
    # Python refuses to write a very wide integer in decimal.
    return _list(str(entry) if entry.bit_length() < 1000 else hex(entry) for entry in map(operator.index, entries))


def _linear(linear: Linear) -> str:
    if isinstance(linear, Mapping) and set(linear) != {"bases", "periods"}:
        raise TypeError(f"a part of a union has the keys 'bases' and 'periods', not {list(linear)}")
    bases, periods = (linear["bases"], linear["periods"]) if isinstance(linear, Mapping) else linear
    return f"(bases: {_list(map(_vector, bases))}, periods: {_list(map(_vector, periods))})"


def _graph(initial: str, transitions: Sequence[Transition]) -> dict[str, str]:
    lines = (
        f"        ({_string(source)}, {_string(letter)}, {_vector(update)}, {_string(target)}),\n"
        for source, letter, update, target in transitions
    )
    return {"initial": _string(initial), "transitions": "[\n" + "".join(lines) + "    ]"}
