"""Runs one process under a time limit, and measures it by the wall clock or by the processor time it used."""

import os
import resource
import signal
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from math import ceil
from pathlib import Path

# On a busy machine, a process that is timed by the processor may take this many times its limit by the wall clock.
PATIENCE = 10


@dataclass(frozen=True)
class Limits:
    """What a run may use. The time is processor time if `cpu` is set."""

    seconds: float
    memory_bytes: int
    cpu: bool

    @property
    def wall_seconds(self) -> float:
        return self.seconds * (PATIENCE if self.cpu else 1)


@dataclass(frozen=True)
class Exit:
    """How a process ended. `excess` is `timeout` or `memory` if it went past a limit, and else empty."""

    code: int
    lines: list[str]
    seconds: float
    peak_bytes: int
    excess: str


def spawn(command: list[str | Path], output: Path, limits: Limits) -> Exit:
    """Runs `command` with its standard output in the file `output`."""
    killed = False

    def kill(*_: object) -> None:
        nonlocal killed
        killed = True
        with suppress(ProcessLookupError):
            os.kill(child, signal.SIGKILL)

    signal.signal(signal.SIGALRM, kill)
    with output.open("wb") as file:
        redirect = [(os.POSIX_SPAWN_DUP2, file.fileno(), 1)]
        began = time.perf_counter()
        child = os.posix_spawn(command[0], tuple(command), {}, file_actions=redirect)
        signal.setitimer(signal.ITIMER_REAL, limits.wall_seconds)
        if limits.cpu and sys.platform == "linux":
            with suppress(ProcessLookupError):
                resource.prlimit(child, resource.RLIMIT_CPU, (ceil(limits.seconds),) * 2)
        _, status, usage = os.wait4(child, 0)
        seconds = usage.ru_utime + usage.ru_stime if limits.cpu else time.perf_counter() - began
        signal.setitimer(signal.ITIMER_REAL, 0)
    code = os.waitstatus_to_exitcode(status)
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    # The kernel counts processor time in ticks, so it can stop a process a little short of its limit.
    late = killed or seconds >= limits.seconds * (0.9 if code == -signal.SIGKILL else 1)
    excess = "timeout" if late else "memory" if peak_bytes > limits.memory_bytes else ""
    with output.open(errors="replace") as printed:
        lines = [printed.readline(200).strip() for _ in range(2)]
    return Exit(code, lines, seconds, peak_bytes, excess)
