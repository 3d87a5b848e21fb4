"""Timing: whole processes for sepcert and its certifier, solving alone for the peers."""

import os
import signal
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import peers
from records import Record, Run

# A run is repeated, and the best time counts, until there are this many or they add up to this long.
REPEATS = 5
REPEAT_SECONDS = 0.25


def best(attempt: Callable[[], Run]) -> Run:
    runs = [attempt()]
    while runs[-1].solved and len(runs) < REPEATS and sum(run.seconds for run in runs) < REPEAT_SECONDS:
        runs.append(attempt())
    return min(runs, key=lambda run: (not run.solved, run.seconds))


def spawn(command: list[str], output: Path, limit: float) -> tuple[Run, int]:
    """The first line that a process prints, or how it failed, with its wall-clock time; and its peak memory."""

    def kill(*_: object) -> None:
        with suppress(ProcessLookupError):
            os.kill(child, signal.SIGKILL)

    signal.signal(signal.SIGALRM, kill)
    with output.open("wb") as file:
        redirect = [(os.POSIX_SPAWN_DUP2, file.fileno(), 1)]
        began = time.perf_counter()
        child = os.posix_spawn(command[0], command, {}, file_actions=redirect)
        signal.setitimer(signal.ITIMER_REAL, limit)
        _, status, usage = os.wait4(child, 0)
        seconds = time.perf_counter() - began
        signal.setitimer(signal.ITIMER_REAL, 0)
    code = os.waitstatus_to_exitcode(status)
    with output.open(errors="replace") as printed:
        outcome = {0: printed.readline().strip().removeprefix("accepted: "), 3: "unknown"}.get(code, f"exit {code}")
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Run("timeout" if seconds >= limit else outcome, seconds), peak_bytes


@dataclass(frozen=True)
class Bench:
    """Where the binaries and the problems are, a folder for scratch files, and the time limit."""

    binaries: Path
    root: Path
    scratch: Path
    limit: float

    def files(self, record: Record) -> list[Path]:
        return [self.root / name for name in record.case.files.split(" ")]

    def time_sepcert(self, record: Record) -> None:
        result, output = self.scratch / "result.ron", self.scratch / "output.txt"
        solver = [self.binaries / "sepcert", record.case.question, *self.files(record), "-o", result]

        def solve() -> Run:
            result.unlink(missing_ok=True)
            run, peak_bytes = spawn(list(map(str, solver)), output, self.limit)
            record.peak_bytes = max(record.peak_bytes, peak_bytes)
            return run

        record.runs["sepcert"] = best(solve)
        if record.runs["sepcert"].solved:
            record.result_bytes = result.stat().st_size
            certifier = [str(self.binaries / "sepcert-check"), str(result)]
            record.checking = best(lambda: spawn(certifier, output, self.limit)[0])

    def time_peers(self, record: Record, wanted: dict[str, peers.Peer], *, cut: bool) -> None:
        """Runs the peers in order. With `cut`, a peer is stopped once it cannot be the fastest."""
        script = peers.script(self.binaries / "ray-query", record.case.question, self.files(record))
        if script is None:
            record.runs |= dict.fromkeys(wanted, Run("no query", self.limit))
            return
        file, limit = self.scratch / "query.smt2", self.limit
        file.write_text(script)
        for name, peer in wanted.items():
            run = best(partial(peer.solve, record.case.question, file, limit))
            record.runs[name] = Run("cut", limit) if run.outcome == "timeout" and limit < self.limit else run
            if cut and run.solved:
                limit = min(limit, max(run.seconds, REPEAT_SECONDS))
