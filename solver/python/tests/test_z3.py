"""A formula of z3 means what it means to z3, whatever its names, binders and shared terms are."""

import random

import pytest
import z3

import sepcert

x, y = z3.Ints("x y")
VERDICTS = {"sat": "nonempty", "unsat": "empty"}
NAMES = [
    "x",
    "x!1",
    "a!1",
    "?1",
    "?2",
    "k!3",
    3,
    "",
    "and",
    "and!",
    "true",
    "let",
    "-1",
    "a|b",
    "a_b",
    "a\\",
    "a\r",
    "a\n",
]


def test_an_alias_hides_no_constant():
    t = 2 * (x + 3 * (y + 5 * (x + 1)))
    for name in ["a!1", "?1"]:
        assert sepcert.empty(z3.And(t >= 0, t <= 10, z3.Int(name) == 100)).verdict == "nonempty"


def test_a_binder_hides_no_constant():
    assert sepcert.empty(z3.substitute(z3.Exists([x], x > y), (y, x))).verdict == "nonempty"
    inner = z3.substitute(z3.Exists([x], x > y), (y, x))
    assert sepcert.empty(z3.ForAll([x], inner)).verdict == "nonempty"


def test_constants_of_one_name_stay_apart_across_sides():
    left, right = z3.And(z3.Int(3) > 0, z3.Bool("x")), z3.And(z3.Int("k!3") < 0, x == 0)
    assert sepcert.separate(left, right).verdict == "inseparable"


def test_a_formula_comes_back_with_the_constants_that_were_given():
    odd, word = z3.Int("a|b"), z3.Int("mod")
    left, right = z3.And(odd > 0, word > 0), z3.Or(odd < 0, word < 0)
    found = sepcert.separate(left, right, explicit=True).to_z3()
    assert z3.Solver().check(z3.Or(z3.And(left, z3.Not(found)), z3.And(right, found))) == z3.unsat


def test_deep_and_shared_terms_take_linear_space():
    term = x
    for _ in range(2000):
        term = z3.If(term > y, term, y)
    assert len(sepcert.source(term < y)) < 100_000


@pytest.mark.parametrize("new", [z3.Solver, z3.SimpleSolver, lambda: z3.SolverFor("QF_LIA")])
def test_a_solver_assumes_its_tracking_literals_and_no_others(new):
    solver = new()
    solver.assert_and_track(x > 0, "p")
    solver.add(z3.Implies(z3.Bool("free"), x < 0))
    assert solver.check() == z3.sat
    assert sepcert.empty(solver).verdict == "nonempty"
    assert solver.model()[x].as_long() > 0
    assert sepcert.separate(solver, x <= 0).verdict == "separable"
    solver.push()
    solver.assert_and_track(x < 0, "q")
    assert sepcert.empty(solver).verdict == "empty"
    solver.pop()
    assert sepcert.empty(solver).verdict == "nonempty"


def test_a_solver_that_hides_its_tracking_literals_is_refused():
    solver = z3.Tactic("smt").solver()
    solver.add(x > 0)
    assert sepcert.empty(solver).verdict == "nonempty"
    solver.assert_and_track(x < 0, "p")
    with pytest.raises(sepcert.InputError, match="whether the solver tracks `p`"):
        sepcert.empty(solver)


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        (z3.Function("abs", z3.IntSort(), z3.IntSort())(x) < 0, "`abs` is an uninterpreted function"),
        (z3.Real("r") > 0, "`r` has the sort `Real`"),
        (z3.BitVecVal(1, 8) < 2, "is not a known function"),
        (z3.Var(0, z3.IntSort()) > 0, "outside its quantifier"),
    ],
)
def test_what_is_not_linear_integer_arithmetic_is_refused(formula, cause):
    with pytest.raises(sepcert.InputError, match=cause):
        sepcert.empty(formula)


class Terms:
    """Random terms over a few awkward names. Each new one is made of earlier ones, so they share much."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.integers = [z3.Int(name) for name in self.random.sample(NAMES, 3)]
        self.flags = [z3.Bool(name) for name in self.random.sample(NAMES, 2)]
        self.numbers = list(self.integers)
        self.formulas = [*self.flags, self.integers[0] < self.integers[1]]
        for _ in range(8):
            self.numbers.append(self.number())
            self.formulas.append(self.formula())

    def number(self):
        a, b = self.random.choices(self.numbers, k=2)
        k, condition = self.random.choice([-3, 2, 3]), self.random.choice(self.flags)
        return self.random.choice([a + b, a - b, k * a, a + k, -a, a % k, a / k, z3.Abs(a), z3.If(condition, a, b)])

    def formula(self):
        a, b = self.random.choices(self.numbers, k=2)
        f, g = self.random.choices(self.formulas[-4:], k=2)
        atoms = [a <= b, a > b, a == b, z3.Distinct(a, b, 0)]
        gates = [z3.And(f, g), z3.Or(f, z3.Not(g)), z3.Xor(f, g), z3.Implies(f, g), f == g]
        return self.random.choice([*atoms, *gates, self.quantified(f), self.quantified(z3.And(g, a < b))])

    def quantified(self, body):
        """A quantifier, in which a constant with the name of its binder is free."""
        bound, other = self.random.sample(self.integers, 2)
        quantifier = self.random.choice([z3.Exists, z3.ForAll])
        variables = [bound, *self.random.sample(self.flags, self.random.randrange(2))]
        return z3.substitute(quantifier(variables, body), (other, bound))


@pytest.mark.filterwarnings("ignore::sepcert.InputWarning")
def test_random_terms_get_the_verdict_of_z3():
    verdicts = []
    for seed in range(300):
        terms, solver = Terms(seed), z3.SimpleSolver()
        solver.set(rlimit=300_000)
        tracks = seed % 4 == 0
        for position, formula in enumerate(terms.formulas[-3:]):
            if tracks and position > 0:
                solver.assert_and_track(formula, f"tracked {position}")
            else:
                solver.add(formula)
        side = solver if tracks else z3.And(terms.formulas[-3:])
        verdict = sepcert.empty(side, timeout=5).verdict
        expected = VERDICTS.get(str(solver.check()))
        if expected and verdict != "unknown":
            assert verdict == expected, f"seed {seed}: {sepcert.source(side)}"
            verdicts.append(verdict)
    assert len(verdicts) > 270
    assert min(map(verdicts.count, VERDICTS.values())) > 50
