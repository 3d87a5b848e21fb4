"""The peers: their installation, the script that they are given, and their solving time."""

import select
import subprocess
import venv
from pathlib import Path

from records import VERDICTS, Run

HERE = Path(__file__).resolve().parent

# Building and reading a script are not timed, but they must end.
PREPARATION_SECONDS = 60.0


def install(environment: Path) -> Path:
    """The interpreter of `environment`, which gets the pinned peers unless it has them."""
    python, wanted, installed = environment / "bin/python", HERE / "requirements.txt", environment / "installed.txt"
    if not installed.exists() or installed.read_text() != wanted.read_text():
        venv.create(environment, with_pip=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", "--requirement", wanted], check=True)
        installed.write_text(wanted.read_text())
    return python


def script(ray_query: Path, question: str, files: list[Path]) -> str | None:
    """The commands before `check-sat`: those of the file if it asks just that, else of the ray query, if any."""
    if question == "empty" and files[0].suffix == ".smt2":
        commands, *rest = files[0].read_text(errors="replace").split("(check-sat)")
        if len(rest) == 1:
            return commands
    try:
        done = subprocess.run(
            [ray_query, question, *files], capture_output=True, text=True, timeout=PREPARATION_SECONDS, check=True
        )
    except subprocess.SubprocessError:
        return None
    return done.stdout.partition("(check-sat)")[0]


class Peer:
    """A worker process, which is replaced after a time-out or a crash."""

    def __init__(self, name: str, python: Path) -> None:
        self.command = [str(python), str(HERE / "worker.py"), name]
        self.worker: subprocess.Popen[bytes] | None = None

    def solve(self, question: str, file: Path, limit: float) -> Run:
        if self.worker is None:
            self.worker = subprocess.Popen(self.command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
        assert self.worker.stdin
        try:
            self.worker.stdin.write(bytes(file) + b"\n")
            self.response(PREPARATION_SECONDS)
            answer, seconds = self.response(limit).split()
        except (TimeoutError, EOFError, BrokenPipeError) as failure:
            self.stop()
            return Run("timeout" if isinstance(failure, TimeoutError) else "crash", limit)
        verdicts = dict(zip(("unsat", "sat"), VERDICTS[question], strict=True))
        return Run(verdicts.get(answer, "unknown"), float(seconds))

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
