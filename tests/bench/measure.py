"""Times sepcert, its certifier and the peers on one problem."""

import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import peers
from process import Limits, spawn
from records import Record, Run

# A run is repeated, and the best time counts, until there are this many or they add up to this long.
REPEATS = 5
REPEAT_SECONDS = 0.25
# The questions that are no command of their own.
COMMANDS = {"interpolate": ["smt", "--relational"], "monitor": ["separate", "--explicit", "--json"]}


def best(attempt: Callable[[], Run]) -> Run:
    runs = [attempt()]
    while runs[-1].solved and len(runs) < REPEATS and sum(run.seconds for run in runs) < REPEAT_SECONDS:
        runs.append(attempt())
    return min(runs, key=lambda run: (not run.solved, run.seconds))


@dataclass(frozen=True)
class Bench:
    """Where the binaries and the problems are, a folder for scratch files, and the limits and threads of a run."""

    binaries: Path
    root: Path
    scratch: Path
    limits: Limits
    jobs: int

    def files(self, record: Record) -> list[Path]:
        return [self.root / name for name in record.case.files.split(" ")]

    def run(self, command: list[str | Path]) -> tuple[Run, int]:
        """The verdict of one of our programs, or how it failed; and its peak memory."""
        output = self.scratch / "output.txt"
        ended = spawn(command, output, self.limits)
        verdict = ended.lines[0].removeprefix("accepted: ")
        if ended.code == 0 and verdict.startswith("{"):
            keys = json.loads(output.read_text())
            verdict = "unknown" if "reason" in keys else keys["verdict"]
        if verdict == "unsat":
            verdict = "unknown" if ended.lines[1].startswith("(error") else "interpolated"
        outcome = {0: verdict, 3: "unknown"}.get(ended.code, f"exit {ended.code}")
        return Run(ended.excess or outcome, ended.seconds), ended.peak_bytes

    def time_sepcert(self, record: Record, *, archive: bool) -> None:
        """With `archive`, one more run stores the result, and the certifier is timed on that."""
        question = record.case.question
        jobs = [] if question == "interpolate" else ["--jobs", str(self.jobs)]
        arguments = [*COMMANDS.get(question, [question]), *jobs]
        solver: list[str | Path] = [self.binaries / "sepcert", *arguments, *self.files(record)]

        def solve() -> Run:
            run, peak_bytes = self.run(solver)
            record.peak_bytes = max(record.peak_bytes, peak_bytes)
            return run

        record.runs["sepcert"] = best(solve)
        if archive and record.runs["sepcert"].solved and question != "interpolate":
            result, patient = self.scratch / "result.ron", replace(self.limits, seconds=3 * self.limits.seconds)
            result.unlink(missing_ok=True)
            record.checking, _ = replace(self, limits=patient).run([*solver, "-o", result])
            if record.checking.solved:
                record.result_bytes = result.stat().st_size
                record.checking = best(lambda: self.run([self.binaries / "sepcert-check", result])[0])

    def time_peers(self, record: Record, wanted: dict[str, peers.Peer], *, cut: bool) -> None:
        """Runs the peers in order. With `cut`, a peer is stopped once it cannot be the fastest."""
        script = peers.script(self.binaries / "ray-query", record.case.question, self.files(record))
        if script is None:
            record.runs |= dict.fromkeys(wanted, Run("no query", self.limits.seconds))
            return
        limits = self.limits
        for name, peer in wanted.items():
            run = best(partial(peer.solve, record.case.question, script, self.scratch, limits))
            record.runs[name] = (
                replace(run, outcome="cut") if run.outcome == "timeout" and limits != self.limits else run
            )
            if cut and run.solved:
                limits = replace(limits, seconds=min(limits.seconds, max(run.seconds, REPEAT_SECONDS)))
