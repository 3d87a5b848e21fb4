"""Decides whether something simple tells two sets apart, and proves the answer.

>>> import sepcert
>>> left = sepcert.Formula(over="Nat", variables=["x", "y"], holds="x = y")
>>> right = sepcert.Formula(over="Nat", variables=["x", "y"], holds="x + 1 = y")
>>> answer = sepcert.separate(left, right, explicit=True)
>>> answer.verdict
'separable'
>>> answer.separator["x"]
Observation(modulus=2, thresholds=None)
>>> answer.holds({"x": 7, "y": 7}), answer.holds({"x": 7, "y": 8})
(True, False)

The questions are `separate`, `decompose`, `regular`, `empty`, `eliminate` and `invariant`. Each takes
sides and returns an `Answer` that the certifier has accepted. `check` gives the same for a stored result.

A side is a path, a text in RON, SMT-LIB or Catra, a z3 or pySMT formula, or a `Formula`, `Semilinear`,
`Parikh`, `Vass`, `Rational`, `Regex`, `Counters`, `Union`, `Intersection`, `Complement` or `System`.
"""

from ._answer import Answer, Verdict
from ._errors import Error, InputError, InputWarning, InternalError, Rejected
from ._evidence import Definition, Dfa, Fact, Factor, Observation, Product, Run, Stats, Stretch, Witness
from ._native import __version__
from ._questions import check, decompose, eliminate, empty, invariant, regular, separate
from ._ron import (
    Complement,
    Counters,
    Formula,
    Intersection,
    Parikh,
    Rational,
    Regex,
    Semilinear,
    System,
    Union,
    Vass,
)
from ._sides import Side, source

__all__ = [
    "Answer",
    "Complement",
    "Counters",
    "Definition",
    "Dfa",
    "Error",
    "Fact",
    "Factor",
    "Formula",
    "InputError",
    "InputWarning",
    "InternalError",
    "Intersection",
    "Observation",
    "Parikh",
    "Product",
    "Rational",
    "Regex",
    "Rejected",
    "Run",
    "Semilinear",
    "Side",
    "Stats",
    "Stretch",
    "System",
    "Union",
    "Vass",
    "Verdict",
    "Witness",
    "__version__",
    "check",
    "decompose",
    "eliminate",
    "empty",
    "invariant",
    "regular",
    "separate",
    "source",
]
