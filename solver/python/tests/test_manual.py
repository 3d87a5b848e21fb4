"""The Python in the manual works, and prints what it shows."""

import doctest
import re
import subprocess
import sys

import sepcert


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def test_the_docstring_of_the_package():
    outcome = doctest.testmod(sepcert)
    assert outcome.attempted > 0
    assert outcome.failed == 0


def test_the_page_on_python(root):
    text = "\n".join(blocks(root / "docs/python.md", "pycon"))
    outcome = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, "python.md", None, 0))
    assert outcome.attempted > 0
    assert outcome.failed == 0


def test_the_readme_of_the_package(root, capsys):
    (program,) = blocks(root / "solver/python/README.md", "python")
    exec(program, {})
    assert capsys.readouterr().out == "separable\n2\n"


def test_the_model_checker_of_the_tutorial(root):
    tutorial = root / "docs/tutorial.md"
    (block,) = [block for block in blocks(tutorial, "console") if block.startswith("$ python ")]
    command, shown = block.split("\n", 1)
    script = root / command.removeprefix("$ python ")
    assert subprocess.check_output([sys.executable, script], text=True) == shown
    quoted = [line.strip() for block in blocks(tutorial, "python") for line in block.splitlines()]
    assert set(quoted) <= {line.strip() for line in script.read_text().splitlines()}
