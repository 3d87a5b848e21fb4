"""Every kind of side is read, and every formula comes back in a form that its library parses."""

import io
import subprocess
import sys
from pathlib import Path

import pytest
import z3
from pysmt import shortcuts as smt
from pysmt.smtlib.parser import SmtLibParser

import sepcert
from sepcert import Formula, Intersection, Parikh, Rational, Semilinear, Vass

x, y, z, k = z3.Ints("x y z k")


def plane(holds):
    return Formula(over="Nat", variables=["x", "y"], holds=holds)


def counting(target):
    loops = [("p", "a", [1, 0], "p"), ("p", "b", [0, 1], "p")]
    return Parikh(counters=["a", "b"], initial="p", transitions=loops, accept={"p": target})


def valid(formula):
    solver = z3.Solver(ctx=formula.ctx)
    return solver.check(z3.Not(formula)) == z3.unsat


def test_two_z3_formulas_give_a_result_that_the_checker_accepts(run):
    left, right = x == y, x + 1 == y
    answer = sepcert.separate(left, right, explicit=True)
    (parsed,) = z3.parse_smt2_string(f"(assert {answer.formula})", decls={"x": x, "y": y})
    assert valid(z3.And(z3.Implies(left, parsed), z3.Implies(right, z3.Not(parsed)), parsed == answer.to_z3()))

    answer.save("result.ron")
    Path("left.smt2").write_text(sepcert.source(left))
    Path("right.smt2").write_text(sepcert.source(right))
    assert run("sepcert-check result.ron --problem left.smt2 right.smt2 --strict") == "accepted: separable\n"


def test_z3_booleans_odd_names_solvers_and_contexts():
    context = z3.Context()
    flag, odd = z3.Bool("a flag", context), z3.Int("x'", context)
    solver = z3.Solver(ctx=context)
    solver.add(flag, odd % 3 == 1)
    right = z3.Or(z3.Not(flag), odd % 3 == 0)
    found = sepcert.separate(solver, right, explicit=True).to_z3(ctx=context)
    assert valid(z3.And(z3.Implies(z3.And(solver.assertions()), found), z3.Implies(right, z3.Not(found))))
    constants = [z3.BoolVal(True), z3.And([]), z3.BoolVal(False), z3.Or([])]
    assert [sepcert.empty(constant).verdict for constant in constants] == ["nonempty", "nonempty", "empty", "empty"]


def test_more_sides_give_a_sequence_of_interpolants():
    parts = [x == 2 * k, y == x + 4, z == y + 2, z == 7]
    answer = sepcert.separate(*parts, explicit=True)
    cuts = [z3.BoolVal(True), *(answer.to_z3(index) for index in range(3)), z3.BoolVal(False)]
    assert len(answer.interpolants) == 3
    assert all(valid(z3.Implies(z3.And(cuts[n], part), cuts[n + 1])) for n, part in enumerate(parts))


def test_quantifiers_are_eliminated():
    quantified = z3.ForAll([k], z3.Implies(3 * k >= x, k >= y))
    answer = sepcert.eliminate(quantified)
    assert answer.verdict == "eliminated"
    assert "forall" not in answer.formula
    assert all(answer.holds({"x": a, "y": b}) == (-(-a // 3) >= b) for a in range(-7, 7) for b in range(-3, 3))


def test_an_ordinary_interpolant_stands_in_for_a_monadic_one():
    answer = sepcert.separate(z3.And(x < k, k < y), y < x, explicit=True, relational=True)
    assert (answer.verdict, answer.monadic) == ("inseparable", False)
    assert valid(z3.And(z3.Implies(x + 1 < y, answer.to_z3()), z3.Implies(y < x, z3.Not(answer.to_z3()))))


def test_pysmt_gets_a_formula_that_it_can_parse():
    a, b, half = (smt.Symbol(name, smt.INT) for name in ["a", "q1", "a half"])
    left = smt.And(smt.Equals(a, 2 * half), smt.Equals(a, b), smt.Symbol("p"))
    right = smt.Or(smt.Equals(a + 1, b), smt.Not(smt.Symbol("p")))
    answer = sepcert.separate(left, right, explicit=True)
    declarations = "(set-logic LIA) (declare-const a Int) (declare-const q1 Int) (declare-const p Bool)"
    parsed = SmtLibParser().get_script(io.StringIO(f"{declarations} (assert {answer.formula})")).commands[-1].args[0]
    for found in [parsed, answer.to_pysmt()]:
        assert sepcert.empty(smt.And(left, smt.Not(found))).verdict == "empty"
        assert sepcert.empty(smt.And(right, found)).verdict == "empty"


def test_neither_library_is_imported():
    program = "import sepcert, sys; sepcert.empty('(assert true)'); print({'z3', 'pysmt'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "set()\n"


def test_paths_and_texts():
    path = Path("examples/parity.ron")
    awkward = path.replace("a (copy).ron")
    for side in [awkward, str(awkward), awkward.read_text(), awkward.read_text() + " " * 10_000]:
        assert sepcert.separate(side).verdict == "separable"
    assert sepcert.separate("examples/below.smt2", Path("examples/above.smt2")).verdict == "separable"
    assert sepcert.empty("counter int n; constraint 2n = 1;").verdict == "empty"


def test_sets_and_automata_have_the_fields_of_ron():
    for part in [([[0, 1]], [[1, 1]]), {"bases": [[0, 1]], "periods": [[1, 1]]}]:
        assert sepcert.separate(plane("x = y"), Semilinear(variables=["x", "y"], union=[part])).verdict == "separable"
    balance = Vass(initial="p", target="p", transitions=[("p", "a", [1], "p"), ("p", "b", [-1], "p")])
    assert sepcert.regular(balance).verdict == "not regular"
    assert sepcert.empty(Intersection([balance, counting("a + b = 7")])).verdict == "empty"

    def lengths(offset):
        steps = [("p", "", [offset], "q"), ("q", "a", [1], "q")]
        return Rational(variables=["n"], initial="p", transitions=steps, accept=["q"])

    answer = sepcert.separate(lengths(0), lengths(1), explicit=True)
    assert answer.products
    assert [answer.accepts("aaa", {"n": n}) for n in (3, 4)] == [True, False]


def test_any_name_and_any_width_survive():
    name, wide = 'a"\\\n\r\0é\ufffd😀', -(10**5000)
    answer = sepcert.empty(Semilinear(variables=[name], union=[([[wide]], [])]))
    assert answer.witness.origin == {name: wide}


@pytest.mark.parametrize(
    "side",
    [
        3,
        x + 1,
        [x == 1],
        Formula(over="Int", variables="xy", holds="true"),
        Semilinear(variables=["x"], union=[([[0.5]], [])]),
        Semilinear(variables=["x"], union=[{"base": []}]),
        Intersection([plane("true")]),
    ],
)
def test_what_is_no_side_is_a_type_error(side):
    with pytest.raises(TypeError):
        sepcert.empty(side)
