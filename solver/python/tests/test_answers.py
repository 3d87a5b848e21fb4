"""The evidence as typed values, the reports, and stored results."""

import html
import pickle
from pathlib import Path

import pytest

import sepcert


def test_a_separator_has_integers():
    answer = sepcert.separate("examples/parity.ron")
    assert (answer.sides, answer.witness, answer.formula) == (["left", "right"], None, None)
    assert answer.separator == dict.fromkeys("xy", sepcert.Observation(2, None))
    assert [answer.separator["x"].alike(1, other) for other in (7, 8)] == [True, False]
    assert answer.stats.proof_steps > 0


def test_rays_lie_in_their_sides():
    left, right = (sepcert.separate("examples/diagonal.ron").witness.point(side, 1000) for side in (0, 1))
    assert left["x"] == left["y"]
    assert right["x"] < right["y"]


def test_words_and_automata():
    factors = sepcert.separate("examples/more-bs.ron").word
    assert [(factor.letters, factor.rates) for factor in factors] == [(["a"], [1, 1]), (["b"], [1, 2])]
    runs = sepcert.empty("examples/escaping.par").runs
    assert [(run.automaton, run.initial, run.path[-1].states) for run in runs[:1]] == [("name", "s", ["t"])]
    answer = sepcert.regular("examples/switches.ron", explicit=True)
    assert len({source for source, _, _ in answer.dfa.transitions}) == 5
    assert [answer.accepts(word) for word in ["", "aba", "ab", ["b", "b"], "c"]] == [True, True, False, True, False]


def test_options():
    assert sepcert.decompose("examples/half-plane.smt2").verdict == "not decomposable"
    assert sepcert.decompose("examples/half-plane.smt2", over="nat").verdict == "decomposable"
    assert sepcert.decompose("examples/parameters.ron", only=["x"]).parameters == ["y", "z"]
    for options in [{"over": "real"}, {"timeout": -1}, {"timeout": float("nan")}, {"relational": True}]:
        with pytest.raises(ValueError, match=next(iter(options))):
            sepcert.separate("examples/parity.ron", **options)


@pytest.mark.parametrize("name", ["parity.ron", "diagonal.ron", "one-more-b.ron", "lengths.ron", "tree.smt2"])
def test_the_reports_are_those_of_the_command(run, name):
    answer = sepcert.separate(f"examples/{name}", explicit=True)
    assert f"{answer}\n" == run(f"sepcert separate examples/{name} --explicit -o out.ron")
    assert answer.to_json() == run(f"sepcert separate examples/{name} --explicit --json")
    assert answer.to_ron() == Path("out.ron").read_text()
    assert answer.explain() == run("sepcert explain out.ron --dot out.dot")
    assert answer.to_dot() == Path("out.dot").read_text()
    assert answer.export() == run("sepcert export out.ron")


def test_a_notebook_shows_the_picture():
    answer = sepcert.separate("examples/diagonal.ron")
    assert "<svg" in answer.to_html(axes=("y", "x"))
    assert html.escape(answer.to_html()) in answer._repr_html_()
    with pytest.raises(ValueError, match="`w`"):
        answer.to_html(axes=("x", "w"))


def test_what_an_answer_lacks_is_an_error():
    with pytest.raises(ValueError, match="explicit=True"):
        sepcert.separate("examples/parity.ron").holds({"x": 0, "y": 0})
    with pytest.raises(KeyError, match="y"):
        sepcert.separate("examples/parity.ron", explicit=True).holds({"x": 0})


def test_saving_replaces_a_file_whole_and_leaves_no_other():
    answer, folder = sepcert.empty("examples/coins.ron"), Path("results")
    with pytest.raises(FileNotFoundError, match=r"results/coins\.ron"):
        answer.save(folder / "coins.ron")
    folder.mkdir()
    (folder / "coins.ron").write_text("old")
    (folder / "coins.ron").chmod(0o640)
    Path("link.ron").symlink_to(folder / "coins.ron")
    answer.save("link.ron")
    assert [(path.name, path.stat().st_mode & 0o777) for path in folder.iterdir()] == [("coins.ron", 0o640)]
    assert sepcert.check(folder / "coins.ron", "examples/coins.ron").verdict == "empty"


def test_check_rejects_a_forgery_another_problem_and_other_options():
    answer = sepcert.decompose("examples/half-plane.smt2", over="nat")
    assert sepcert.check(answer, "examples/half-plane.smt2", over="nat").separator == answer.separator
    for result, problem, reason in [
        (answer.to_ron().replace("Decomposable", "NotDecomposable"), None, "the evidence is for `decomposable`"),
        (answer.to_ron()[:200], None, "truncated"),
        (answer, ["examples/parameters.ron"], "not the one in the source"),
        (answer, "examples/half-plane.smt2", "--over nat"),
    ]:
        with pytest.raises(sepcert.Rejected, match=reason):
            sepcert.check(result, problem)


def test_results_of_the_first_version_still_check(root):
    assert sepcert.check(root / "certifier/tests/v1/results/explicit-dfa.ron").dfa is not None


def test_an_error_has_its_place_and_cause():
    with pytest.raises(sepcert.InputError) as raised:
        sepcert.empty("(declare-const x Int)\n(assert (= (* x x) 4))")
    error = pickle.loads(pickle.dumps(raised.value))
    assert (error.cause, error.file, error.line, error.column) == (
        "`(* x x)` multiplies two variables",
        "<side>",
        2,
        12,
    )
    assert "--> <side>:2:12" in str(error)
    with pytest.raises(sepcert.InputError, match=r"missing\.ron"):
        sepcert.empty("missing.ron")
    with pytest.raises(sepcert.InputError, match="0 files"):
        sepcert.separate()


def test_a_doubtful_side_gets_a_warning():
    with pytest.warns(sepcert.InputWarning, match="starts a comment") as caught:
        sepcert.empty(sepcert.Formula(over="Int", variables=["x"], holds="1 = x // 2"))
    assert caught[0].filename == __file__


def test_a_check_repeats_the_warnings_about_its_problem():
    script = "(declare-const x Int) (assert (> x 0)) (check-sat) (assert (< x 0))"
    with pytest.warns(sepcert.InputWarning):
        answer = sepcert.empty(script)
    with pytest.warns(sepcert.InputWarning, match="ignored from here on"):
        sepcert.check(answer, problem=script)
