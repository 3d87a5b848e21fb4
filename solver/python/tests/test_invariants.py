"""Loops and Horn clauses."""

import pickle
from dataclasses import replace

import z3

import sepcert

DOUBLING = sepcert.System(
    over="Int", variables=["i", "j"], initial="i = 0 && j = 0", step="i' = i + 1 && j' = j + 2", bad="j != 2*i"
)


def test_z3_confirms_an_invariant():
    answer = sepcert.invariant(DOUBLING)
    assert (answer.verdict, answer.derivation) == ("safe", None)
    (definition,) = answer.invariant
    assert (definition.predicate, definition.parameters) == ("state", ["i", "j"])
    i, j = z3.Ints("i j")
    (holds,) = z3.parse_smt2_string(f"(assert {definition.formula})", decls={"i": i, "j": j})
    later = z3.substitute(holds, (i, i + 1), (j, j + 2))
    assert z3.Solver().check(holds, z3.Or(j != 2 * i, z3.Not(later))) == z3.unsat
    assert sepcert.check(answer, problem=DOUBLING).verdict == "safe"


def test_a_failing_run_lists_its_states():
    answer = pickle.loads(pickle.dumps(sepcert.invariant(replace(DOUBLING, bad="j = 4"))))
    assert (answer.verdict, answer.invariant) == ("unsafe", None)
    assert [fact.values for fact in answer.derivation] == [{"i": n, "j": 2 * n} for n in range(3)] + [{}]
    assert answer.derivation[-1] == sepcert.Fact(None, {}, 3, [2])


def test_a_monadic_invariant_is_all_that_counts_on_request():
    assert sepcert.invariant(replace(DOUBLING, bad="j = 7"), monadic=True).verdict == "safe"
    assert sepcert.invariant(DOUBLING, monadic=True, timeout=0.3).verdict == "unknown"
