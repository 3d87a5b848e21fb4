"""The formulas of a z3 `Solver`, with the literals that it assumes in every check.

`assert_and_track(f, p)` asserts `p => f` and remembers to assume `p`. z3 does not list those literals, but
an unsatisfiable core gives them away: whatever is in it and was not passed to the check is one of them.
"""

import sys
from contextlib import suppress

from ._errors import InputError
from ._z3 import Term


def formulas(solver: Term, file: str) -> list[Term]:
    """The assertions of `solver` and its tracking literals. `file` is what messages call it."""
    z3 = sys.modules["z3"]
    assertions = list(solver.assertions())
    suspects = list({guard.get_id(): guard for assertion in assertions for guard in _guards(assertion)}.values())
    try:
        tracked = _tracked(solver, assertions, suspects) if suspects else []
    except z3.Z3Exception:
        tracked = None
    if tracked is None:
        way_out = "pass `z3.And(*solver.assertions(), *literals)`, with the literals of any `assert_and_track`"
        raise InputError(f"z3 does not tell whether the solver tracks `{suspects[0]}`", file, help=way_out)
    return assertions + tracked


def _guards(assertion: Term) -> list[Term]:
    """The constants by which `assertion` could be tracked. Some solvers turn an implication into a clause."""
    z3 = sys.modules["z3"]
    if z3.is_implies(assertion):
        premises = [assertion.arg(0)]
    else:
        clause = assertion.children() if z3.is_or(assertion) else [assertion]
        premises = [literal.arg(0) for literal in clause if z3.is_not(literal)]
    return [each for each in premises if z3.is_const(each) and each.decl().kind() == z3.Z3_OP_UNINTERPRETED]


def _tracked(solver: Term, assertions: list[Term], suspects: list[Term]) -> list[Term] | None:
    """Enough of the tracking literals to imply the others, or `None` if the solver does not give them away."""
    z3 = sys.modules["z3"]
    # Copying a solver discards its model, unless that has been asked for.
    with suppress(z3.Z3Exception):
        solver.model()
    # A literal contradicts its negation before any search, so the copy need not make one.
    probe = solver.translate(solver.ctx)
    probe.set(unsat_core=True, max_conflicts=1)
    outcome = probe.check(*map(z3.Not, suspects))
    # A solver that is made of tactics has no trail, and raises an exception. Its copy has lost the literals.
    probe.trail()
    if outcome != z3.unsat:
        return []
    plain = z3.SimpleSolver(ctx=solver.ctx)
    plain.add(assertions)
    found: dict[int, Term] = {}
    for suspect in suspects:
        if suspect.get_id() in found or probe.check(z3.Not(suspect)) != z3.unsat:
            continue
        found.update((literal.get_id(), literal) for literal in probe.unsat_core() if not z3.is_not(literal))
        if suspect.get_id() not in found and plain.check(z3.Not(suspect), *found.values()) != z3.unsat:
            return None
    return sorted(found.values(), key=str)
