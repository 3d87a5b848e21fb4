"""Exported Python and patterns are run, and agree with the formula or the DFA that they stand for."""

import inspect
import random
import re
import warnings
from xml.etree import ElementTree as ET

import pytest

import sepcert

HOSTILE = [
    *["def", "None", "lambda", "print", "len", "ord", "separator", "t1", "state", "index", "__debug__", "1"],
    *["a b", "a-b", "a_b", "v_a_b_13", '"', '"""', "'", "\\", "c\nd", "\r", "#", "{x}", "é1", "\U00010000", "\u202e"],
]
EXTREMES = [-(2**63), 2**63 - 1, -(2**64), 10**40, -(10**40)]


def compiled(answer):
    code, scope = answer.to_code("python"), {}
    assert re.fullmatch("[\n -~]*", code)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        exec(code, scope)
    assert scope.keys() == {"__builtins__", "separator"}
    return scope["separator"]


def value(rng):
    return rng.choice(EXTREMES) if rng.random() < 0.2 else rng.randint(-9, 9)


def term(rng, depth):
    if depth == 0:
        return f"({rng.randint(-3, 3)}*x + {rng.randint(-3, 3)}*y + {value(rng)})"
    inner, other = term(rng, depth - 1), term(rng, 0)
    divisor = rng.randint(2, 7)
    return rng.choice([f"({inner} % {divisor})", f"({inner} / {divisor})", f"(if {other} > 0 then {inner} else -y)"])


def formula(rng, depth):
    if depth == 0:
        return f"{term(rng, rng.randint(0, 2))} {rng.choice(['<=', '=', '!=', '>'])} {term(rng, rng.randint(0, 1))}"
    return f"{rng.choice(['', '!'])}({formula(rng, depth - 1)} {rng.choice(['&&', '||'])} {formula(rng, depth - 1)})"


def pattern(rng, depth):
    if depth == 0:
        return rng.choice(["a", "a", "b", "ab", "[ab]", "[^a]", ".", r"\-", r"[\]\^\\&~|]", "[é\U00010000]", " "])
    one, other = pattern(rng, depth - 1), pattern(rng, rng.randrange(depth))
    return rng.choice([one + other, f"({one}|{other})", f"({one}){rng.choice(['*', '+', '?', '{1,3}'])}"])


@pytest.mark.parametrize("seed", range(30))
def test_a_random_formula(seed):
    rng = random.Random(seed)
    answer = sepcert.eliminate(sepcert.Formula(over="Int", variables=["x", "y"], holds=formula(rng, 2)))
    separator = compiled(answer)
    for _ in range(100):
        point = {"x": value(rng), "y": value(rng)}
        assert separator(**point) is answer.holds(point)


@pytest.mark.parametrize("seed", range(40))
def test_a_random_pattern(seed):
    rng = random.Random(seed)
    answer = sepcert.regular(f'Regex(pattern: r#"{pattern(rng, 3)}"#)', explicit=True)
    separator = compiled(answer)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        exported = re.compile(answer.to_code("regex"))
    for _ in range(200):
        word = "".join(rng.choices("aaaabbb-]^\\& \n\0é\U00010000", k=rng.randint(0, 5)))
        assert separator(word) is bool(exported.fullmatch(word)) is answer.accepts(word)


@pytest.mark.filterwarnings("ignore::sepcert.InputWarning")
def test_hostile_names_are_different_variables():
    holds = " || ".join(f"`{name}` % 41 = {position}" for position, name in enumerate(HOSTILE))
    separator = compiled(sepcert.eliminate(sepcert.Formula(over="Int", variables=HOSTILE, holds=holds)))
    assert not separator(*[-1] * len(HOSTILE))
    for position in range(len(HOSTILE)):
        assert separator(*[position - 41 if other == position else -1 for other in range(len(HOSTILE))])
    assert {"a_b", "print", "state"} <= inspect.signature(separator).parameters.keys()


@pytest.mark.filterwarnings("ignore::sepcert.InputWarning")
def test_hostile_letters_are_different_letters():
    transitions = [("p", name, [position], "p") for position, name in enumerate(HOSTILE)]
    automaton = sepcert.Parikh(counters=["n"], initial="p", transitions=transitions, accept={"p": "n % 3 = 0"})
    answer = sepcert.regular(automaton, explicit=True)
    separator, rng = compiled(answer), random.Random(1)
    assert answer.smallest is True
    for _ in range(300):
        word = rng.choices(HOSTILE, k=rng.randint(0, 4))
        assert separator(word) is (sum(map(HOSTILE.index, word)) % 3 == 0)
    assert not any(separator([letter]) for letter in ["", "de", "zz"])
    assert ET.fromstring(answer.to_svg()).tag.endswith("svg")
    with pytest.raises(ValueError, match="not one character"):
        answer.to_code("regex")


def test_a_long_formula_with_a_long_numeral():
    huge = 10**700
    holds = " || ".join(f"x = {n * n}" for n in range(400)) + f" || x = {huge}"
    separator = compiled(sepcert.eliminate(sepcert.Formula(over="Int", variables=["x"], holds=holds)))
    assert [separator(x) for x in [399**2, 399**2 - 1, huge, huge + 1]] == [True, False, True, False]


def test_several_strings():
    automata = "automaton a { init s; s -> s [97, 98] { n += 1 }; accepting s; };"
    automata += "automaton b { init s; s -> s [98, 65535] { m += 1 }; accepting s; };"
    separator = compiled(sepcert.regular(f"counter int n, m; {automata} constraint n + m <= 3;", explicit=True))
    assert all(map(separator, [["", ""], ["ab", "\uffff"]]))
    assert not any(map(separator, [["ab", "bb"], ["a\U00010000b"], ["a"], ["b", "a"], ["", "", ""]]))


def test_a_rational_subset():
    answer = sepcert.separate("examples/lengths.ron", explicit=True)
    separator = compiled(answer)
    for word in ["", "a", "aa", "ab"]:
        for x in [*range(-3, 4), *EXTREMES]:
            assert separator(word, x) is answer.accepts(word, {"x": x})


def test_interpolants_are_chosen_by_an_index():
    answer = sepcert.separate("examples/trace.smt2", explicit=True)
    separator, rng = compiled(answer), random.Random(1)
    _, *identifiers = inspect.signature(separator).parameters
    renamed = {new: old for old, new in re.findall(r'variable "(.*)" is (\w+)', answer.to_code("python"))}
    for index in range(len(answer.interpolants)):
        for _ in range(50):
            point = {renamed.get(identifier, identifier): value(rng) for identifier in identifiers}
            assert separator(index, *point.values()) is answer.holds(point, index)
    with pytest.raises(ValueError, match="no such index"):
        separator(-1, *point.values())


def test_the_command_gives_the_same(run):
    answer = sepcert.separate("examples/parity.ron", explicit=True)
    answer.save("parity.result.ron")
    for form in ["python", "c"]:
        assert answer.to_code(form) == run(f"sepcert export parity.result.ron --as {form}")
    with pytest.raises(ValueError, match="no explicit separator"):
        sepcert.separate("examples/parity.ron").to_code("c")
