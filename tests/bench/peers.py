"""The peers: their installation, the script that they are given, and how each is timed."""

import re
import select
import signal
import subprocess
import venv
from dataclasses import dataclass
from pathlib import Path

from process import Limits, spawn
from records import VERDICTS, Run

HERE = Path(__file__).resolve().parent

# Building and reading a script are not timed, but they must end.
PREPARATION_SECONDS = 60.0

# The peers that come with a program of their own, and its command.
PROGRAMS = {"yices": ["yices-smt2"], "z3": ["z3"], "z3-global": ["z3", "fp.spacer.global=true"]}
# The peers that solve Horn clauses. The last does nothing else that the first does not.
HORN_SOLVERS = ("z3", "z3-global")


def install(environment: Path) -> Path:
    """The interpreter of `environment`, which gets the pinned peers unless it has them."""
    python, wanted, installed = environment / "bin/python", HERE / "requirements.txt", environment / "installed.txt"
    if not installed.exists() or installed.read_text() != wanted.read_text():
        venv.create(environment, with_pip=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", "--requirement", wanted], check=True)
        installed.write_text(wanted.read_text())
    return python


@dataclass(frozen=True)
class Script:
    """The commands before `check-sat`. They are `original` if they are those of the problem's own file."""

    commands: str
    original: bool


def script(ray_query: Path, question: str, files: list[Path]) -> Script | None:
    """The file itself if a peer can read it, or else the ray query, if there is one."""
    if question in ("empty", "interpolate", "invariant") and files[0].suffix == ".smt2":
        commands, *rest = files[0].read_text(errors="replace").split("(check-sat)")
        if len(rest) == 1:
            return Script(re.sub(r"\(set-option :produce-interpolants true\)", "", commands), original=True)
    try:
        done = subprocess.run(
            [ray_query, question, *files], capture_output=True, text=True, timeout=PREPARATION_SECONDS, check=True
        )
    except subprocess.SubprocessError:
        return None
    return Script(done.stdout.partition("(check-sat)")[0], original=False)


def applies(name: str, question: str) -> bool:
    """Whether the peer has anything to say on such a question. None builds a monitor."""
    return name in HORN_SOLVERS if question == "invariant" else question != "monitor" and name != HORN_SOLVERS[-1]


def verdict(question: str, answer: str) -> str:
    return dict(zip(("unsat", "sat"), VERDICTS[question], strict=True)).get(answer, "unknown")


class Peer:
    """A solver that runs as a whole process, or in a worker that times its solving alone."""

    def __init__(self, name: str, python: Path) -> None:
        self.name, self.python = name, python
        self.worker: subprocess.Popen[bytes] | None = None

    def solve(self, question: str, script: Script, scratch: Path, limits: Limits) -> Run:
        file = scratch / "query.smt2"
        # Yices has no library for Python in its package.
        if self.name == "yices" or (script.original and self.name in PROGRAMS):
            file.write_text(script.commands + "(check-sat)")
            program, *options = PROGRAMS[self.name]
            ended = spawn([self.python.with_name(program), *options, file], scratch / "output.txt", limits)
            return Run(ended.excess or verdict(question, ended.lines[0]), ended.seconds)
        file.write_text(script.commands)
        return self.solve_in_worker(question, file, limits)

    def solve_in_worker(self, question: str, file: Path, limits: Limits) -> Run:
        """The worker is replaced after a time-out or a crash."""
        if self.worker is None:
            command = [str(self.python), str(HERE / "worker.py"), self.name]
            self.worker = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
        worker = self.worker
        assert worker.stdin
        try:
            worker.stdin.write(f"{limits.seconds if limits.cpu else 0} {file}\n".encode())
            self.response(PREPARATION_SECONDS)
            answer, seconds = self.response(limits.wall_seconds).split()
        except (TimeoutError, EOFError, BrokenPipeError) as failure:
            self.stop()
            late = isinstance(failure, TimeoutError) or worker.returncode == -signal.SIGPROF
            return Run("timeout" if late else "crash", limits.seconds)
        return Run(verdict(question, answer), float(seconds))

    def response(self, limit: float) -> str:
        assert self.worker and self.worker.stdout
        if not select.select([self.worker.stdout], [], [], limit)[0]:
            raise TimeoutError
        if not (line := self.worker.stdout.readline()):
            raise EOFError
        return line.decode()

    def stop(self) -> None:
        if self.worker:
            self.worker.kill()
            self.worker.communicate()
            self.worker = None
