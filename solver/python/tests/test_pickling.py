"""Problems, answers and errors survive a pickle, and so the way to a worker of Dask and back."""

import os
import pickle
import re
import subprocess
import sys
from pathlib import Path

import pytest
import z3
from dask.distributed import Client, LocalCluster

import sepcert

x, y = z3.Ints("x y")


def copied(value):
    return pickle.loads(pickle.dumps(value))


def total(amount):
    return sepcert.Formula(over="Nat", variables=["a", "b"], holds=f"3*a + 5*b = {amount}")


def test_sides_are_equal_to_their_copies():
    steps = [("p", "a", [1], "p")]
    vass = sepcert.Vass(initial="p", target="p", transitions=steps)
    parikh = sepcert.Parikh(counters=["n"], initial="p", transitions=steps, accept={"p": "n > 2"})
    rational = sepcert.Rational(variables=["n"], initial="p", transitions=steps, accept=["p"])
    semilinear = sepcert.Semilinear(variables=["n"], union=[([[1]], [[2]])])
    for side in [total(7), vass, parikh, rational, semilinear, sepcert.Intersection([vass, parikh])]:
        assert copied(side) == side


def test_an_answer_keeps_its_evidence():
    answers = [
        sepcert.separate("examples/parity.ron", explicit=True),
        sepcert.separate("examples/diagonal.ron"),
        sepcert.separate("examples/one-more-b.ron", explicit=True),
        sepcert.eliminate("examples/frobenius.ron"),
        sepcert.empty("examples/url.par", timeout=0),
    ]
    for answer in answers:
        copy = copied(answer)
        assert (str(copy), copy.to_json(), copy.stats) == (str(answer), answer.to_json(), answer.stats)
    assert copied(answers[0]).holds({"x": 7, "y": 7})
    assert copied(answers[2]).to_ron() == answers[2].to_ron()
    assert copied(answers[4]).verdict == "unknown"


def test_a_copy_gives_back_a_constant_that_was_renamed():
    odd = z3.Int("a|b")
    found = copied(sepcert.separate(odd >= 0, odd < 0, explicit=True)).to_z3()
    assert z3.Solver().check(found != (odd >= 0)) == z3.unsat


def test_a_pickle_with_a_false_result_is_rejected():
    forged = pickle.dumps(sepcert.empty(x > 5)).replace(b"AtMost([(0,1)],5)", b"AtMost([(0,1)],9)")
    with pytest.raises(sepcert.Rejected):
        pickle.loads(forged)


def test_a_cluster_of_processes_solves_and_reports_errors():
    sides = [*map(total, range(6, 9)), Path("examples/coins.ron").resolve(), sepcert.source(x + 1 == y)]
    local = LocalCluster(n_workers=2, threads_per_worker=1, processes=True, host="127.0.0.1", dashboard_address=None)
    with local, Client(local) as client:
        assert len(set(client.run(os.getpid).values()) - {os.getpid()}) == 2
        answers = client.gather(client.map(sepcert.empty, sides, timeout=60))
        assert [answer.verdict for answer in answers] == ["nonempty", "empty", "nonempty", "empty", "nonempty"]
        assert client.submit(sepcert.check, answers[1], problem=total(7)).result().verdict == "empty"
        with pytest.raises(sepcert.InputError) as refusal:
            client.submit(sepcert.empty, sepcert.source(x * y == 6)).result()
        assert (refusal.value.line, refusal.value.cause) == (3, "`(* x y)` multiplies two variables")


def test_the_program_in_the_manual(root):
    page = (root / "docs/python.md").read_text(encoding="utf-8")
    (program,) = re.findall(r"^```python\n(from dask.*?)^```", page, re.DOTALL | re.MULTILINE)
    Path("spread.py").write_text(program)
    assert subprocess.check_output([sys.executable, "spread.py"], text=True) == "['nonempty', 'empty', 'nonempty']\n"
