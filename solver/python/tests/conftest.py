"""The repository's examples, and the two commands to compare the package with."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """Every test runs outside the checkout, with a copy of the examples."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def run():
    """Runs a line of the shell with `sepcert` and `sepcert-check` on its path, and returns what it prints."""
    build = ["cargo", "build", "--quiet", "--workspace", "--bins", "--message-format=json"]
    messages = map(json.loads, subprocess.check_output(build, cwd=ROOT, text=True).splitlines())
    folder = next(Path(message["executable"]).parent for message in messages if message.get("executable"))
    environment = {**os.environ, "PATH": f"{folder}{os.pathsep}{os.environ['PATH']}"}
    return lambda line: subprocess.check_output(line, shell=True, env=environment, text=True)
