"""Patterns, counter machines and their combinations."""

import pickle

import pytest
import z3

import sepcert
from sepcert import Complement, Counters, Intersection, Parikh, Regex, Semilinear, Union


def test_a_counterexample_to_an_inclusion_is_a_string():
    policy = Regex("[ -~]*", counts={"digits": "[0-9]"}, holds="length >= 8 && digits >= 1")
    missing = pickle.loads(pickle.dumps(Intersection([Regex(r"[a-z]{6,}(?-u:\d)"), Complement(policy)])))
    assert sepcert.empty(missing).text == "aaaaaa0"
    assert sepcert.empty(Intersection([Regex("[a-z]{7,}[0-9]"), Complement(policy)])).verdict == "empty"


def test_a_dfa_for_patterns_takes_strings():
    answer = sepcert.separate(Union([Regex("a+b"), Regex("é")]), Regex("ab+c"), explicit=True)
    assert [answer.accepts(word) for word in ("aab", "é", "abbc")] == [True, True, False]


@pytest.mark.parametrize(("reversals", "verdict"), [(0, "regular"), (1, "not regular")])
def test_a_counter_machine(reversals, verdict):
    steps = [("p", "a", "true", [1], "p"), ("p", "b", "c > 0", [-1], "p")]
    machine = Counters(counters=["c"], reversals=reversals, initial="p", transitions=steps, accept={"p": "c = 0"})
    assert sepcert.regular(machine).verdict == verdict


def test_a_semilinear_target():
    target = Semilinear(variables=["n"], union=[([[3]], [[2]])])
    odd = Parikh(counters=["n"], initial="p", transitions=[("p", "a", [1], "p")], accept={"p": target})
    assert sepcert.empty(Intersection([odd, Regex("a{0,4}")])).text == "aaa"


def test_the_strings_of_z3():
    x, y = z3.Strings("x y")
    digits = z3.InRe(x, z3.Loop(z3.Range("7", "7"), 2, 3))
    answer = sepcert.empty(z3.And(digits, z3.Length(x) > z3.Length(y), y == z3.StringVal('é"')))
    assert answer.strings == {"x": "777", "y": 'é"'}


def test_what_is_no_language_is_refused():
    with pytest.raises(TypeError, match="expected a language"):
        sepcert.empty(Complement("a+"))
    with pytest.raises(sepcert.InputError, match="look-around"):
        sepcert.empty(Regex("(?=a)"))
