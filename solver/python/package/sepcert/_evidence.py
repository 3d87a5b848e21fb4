"""The evidence of an answer as typed values. Each is made from the JSON key of the same name."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any, TypeAlias

Json: TypeAlias = dict[str, Any]


@dataclass(frozen=True)
class Observation:
    """What a separator observes of a variable, or of how often a run takes a transition."""

    modulus: int
    thresholds: tuple[int, int] | None

    def alike(self, one: int, other: int) -> bool:
        """Whether the values are congruent, and equal once they are clamped between the thresholds."""
        low, high = self.thresholds or (0, 0)
        return (one - other) % self.modulus == 0 and min(max(one, low), high) == min(max(other, low), high)


@dataclass(frozen=True)
class Witness:
    """For all large `k`, each side has the point `origin + k * direction`. A Boolean is 0 or 1.

    For a set that is not empty, `origin` is a point of it.
    """

    origin: dict[str, int]
    directions: list[dict[str, int]]

    def point(self, side: int, k: int) -> dict[str, int]:
        """The point of the side at this position, for this `k`."""
        return {name: value + k * self.directions[side][name] for name, value in self.origin.items()}


@dataclass(frozen=True)
class Factor:
    """A part of a word: `letters`, repeated `exponent + k * rate` times, with one rate for each side.

    A letter of a Catra file is its code in decimal.
    """

    letters: list[str]
    exponent: int
    rates: list[int]


@dataclass(frozen=True)
class Stretch:
    """A part of a run: it enters `states`, and repeats that `exponent + k * rate` times."""

    states: list[str]
    exponent: int
    rates: list[int]


@dataclass(frozen=True)
class Run:
    """How one automaton reads its part of the word, from its state `initial` on."""

    automaton: str
    initial: str
    path: list[Stretch]


@dataclass(frozen=True)
class Dfa:
    """A finite automaton with transitions `(from, letter, to)`. A missing transition rejects.

    A letter of a Catra file is a code or a range of codes, such as `"97-122"`.
    """

    initial: int
    accepting: list[int]
    transitions: list[tuple[int, str, int]]


@dataclass(frozen=True)
class Product:
    """The words that take the DFA to a state of `accepting`, each with any vector that satisfies `formula`."""

    accepting: list[int]
    formula: str


@dataclass(frozen=True)
class Definition:
    """The part of an invariant that is about one predicate. `formula` is an SMT-LIB term on the `parameters`."""

    predicate: str
    parameters: list[str]
    formula: str


@dataclass(frozen=True)
class Fact:
    """A step of a derivation. The clause with this number, from 1, derives it from the facts at `premises`.

    A Boolean is 0 or 1. The last step derives `false`, and has no `predicate`.
    """

    predicate: str | None
    values: dict[str, int]
    clause: int
    premises: list[int]


@dataclass(frozen=True)
class Stats:
    """What a run has cost. `seconds` has the time of each phase, and the memory is that of the whole process."""

    seconds: dict[str, float]
    rounds: int
    conflicts: int
    pivots: int
    proof_steps: int
    peak_memory_bytes: int | None


def _integer(digits: str) -> int:
    # `int` refuses a very long numeral.
    return int(Decimal(digits))


def _vector(entries: Json) -> dict[str, int]:
    return {name: _integer(value) for name, value in entries.items()}


def separator(entries: Json) -> dict[str, Observation]:
    def observation(modulus: str, thresholds: list[str] | None) -> Observation:
        return Observation(
            _integer(modulus), (_integer(thresholds[0]), _integer(thresholds[1])) if thresholds else None
        )

    return {name: observation(**entry) for name, entry in entries.items()}


def witness(entry: Json) -> Witness:
    return Witness(_vector(entry["origin"]), [_vector(direction) for direction in entry["directions"]])


def _repeats(entry: Json) -> tuple[int, list[int]]:
    return _integer(entry["exponent"]), [_integer(rate) for rate in entry["rates"]]


def word(entries: list[Json]) -> list[Factor]:
    return [Factor(entry["letters"], *_repeats(entry)) for entry in entries]


def run(entry: Json) -> Run:
    return Run(
        entry["automaton"], entry["initial"], [Stretch(part["states"], *_repeats(part)) for part in entry["path"]]
    )


def fact(entry: Json) -> Fact:
    return Fact(entry["predicate"], _vector(entry["values"]), entry["clause"], entry["premises"])


def dfa(entry: Json) -> Dfa:
    return Dfa(entry["initial"], entry["accepting"], [tuple(transition) for transition in entry["transitions"]])
