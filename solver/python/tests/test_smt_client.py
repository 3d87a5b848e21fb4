"""pySMT drives `sepcert smt` as it would any other solver."""

from itertools import pairwise

import pytest
from pysmt.logics import QF_LIA
from pysmt.shortcuts import GE, LE, LT, Equals, Int, Ite, Not, Plus, Symbol, Times, get_env
from pysmt.smtlib.solver import SmtLibSolver
from pysmt.typing import BOOL, INT


@pytest.fixture
def solver(run):
    with SmtLibSolver([run("command -v sepcert").strip(), "smt"], get_env(), QF_LIA) as started:
        yield started


def test_levels_and_values(solver):
    x, y, flag = Symbol("client_x", INT), Symbol("client_y", INT), Symbol("client_flag", BOOL)
    solver.add_assertion(Equals(Plus(Times(Int(3), x), Times(Int(5), y)), Ite(flag, Int(1), Int(-7))))
    solver.add_assertion(Not(flag))
    solver.push()
    solver.add_assertion(GE(x, Int(0)))
    solver.add_assertion(GE(y, Int(0)))
    assert not solver.solve()
    solver.pop()
    assert solver.solve()
    assert 3 * solver.get_py_value(x) + 5 * solver.get_py_value(y) == -7
    assert solver.get_py_value(flag) is False


def test_bounded_model_checking_finds_the_first_bad_step(solver):
    """A counter that starts at 0 and gains 2 or 3 first reaches 20 after seven steps."""
    states = [Symbol(f"n{step}", INT) for step in range(10)]
    solver.add_assertion(Equals(states[0], Int(0)))
    safe = []
    for before, after in pairwise(states):
        solver.add_assertion(LE(Plus(before, Int(2)), after) & LE(after, Plus(before, Int(3))))
        safe.append(solver.is_valid(LT(after, Int(20))))
    assert safe == [True] * 6 + [False] * 3
