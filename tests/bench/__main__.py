"""Compares sepcert, with its certificate, against Yices, z3 and cvc5, which give none.

docs/performance.md gives the method. The exit status is 1 if verdicts differ or sepcert fails.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import families
import peers
import report
from measure import Bench
from process import Limits
from records import PEERS, SOLVERS, VERDICTS, Case, Record, read_folder, read_manifest, read_runs, write_table

PROJECT = Path(__file__).resolve().parents[2]
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", PROJECT / "target")).resolve()
WORK = TARGET / "bench"


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python3 tests/bench", description=__doc__)
    add, add_source = parser.add_argument, parser.add_mutually_exclusive_group().add_argument
    add("patterns", nargs="*", type=re.compile, help="keep the problems whose `QUESTION FILES` matches one of these")
    add_source("--manifest", type=Path, help="a table of problems, instead of the generated families")
    add_source("--folder", type=Path, help="every input file under this folder, instead of the generated families")
    add_source("--curves", action="store_true", help="some families at several sizes, each ten times the last")
    add("--question", choices=VERDICTS, default="empty", help="what to ask of a folder's files (default: empty)")
    add("--tier", choices=["core", "hard", "real"], help="keep the problems of this tier")
    add("--seed", type=int, default=0, help="the seed of the generated families (default: 0)")
    add("--timeout", type=float, default=10, metavar="SECONDS", help="the limit of each run (default: 10)")
    add("--memory", type=int, default=1000, metavar="MB", help="a run that takes more does not count (default: 1000)")
    add("--jobs", type=int, default=1, metavar="N", help="the threads of sepcert (default: 1, as for the peers)")
    add("--cpu", action="store_true", help="measure and limit processor time, which suits a busy machine")
    add("--no-archive", action="store_true", help="do not store each result and time the certifier on it")
    add("--skip", choices=SOLVERS, action="append", default=[], help="do not run this solver; may be repeated")
    add("--cut", action="store_true", help="stop a peer once an earlier one is faster; the ratios stay the same")
    add("--peers-from", type=Path, metavar="TSV", help="take the peers' times from an earlier run, where it has them")
    add("--bin", type=Path, metavar="FOLDER", help="take the binaries from here, instead of building them")
    add("--output", type=Path, default=WORK / "results.tsv", metavar="TSV", help="where each problem's figures go")
    return parser.parse_args()


def problems(options: argparse.Namespace) -> tuple[Path, list[Case]]:
    """The folder that the problems' files are under, and the chosen problems, the `core` tier first."""
    if options.manifest:
        root, cases = options.manifest.parent, read_manifest(options.manifest)
    elif options.folder:
        root, cases = options.folder.resolve().parent, read_folder(options.folder.resolve(), options.question)
    else:
        root = WORK / f"seed-{options.seed}"
        plan = families.CURVES if options.curves else [(family, family.sizes) for family in families.FAMILIES]
        cases = [family.write(size, options.seed, root) for family, sizes in plan for size in sizes]
    cases = [case for case in cases if options.tier in (None, case.tier)]
    cases = [case for case in cases if not options.patterns or any(p.search(str(case)) for p in options.patterns)]
    return root, sorted(cases, key=lambda case: case.tier != "core")


def build(*names: str) -> Path:
    binaries = [f"--bin={name}" for name in names]
    subprocess.run(["cargo", "build", "--release", "--locked", "--workspace", *binaries], cwd=PROJECT, check=True)
    return TARGET / "release"


def measure(records: list[Record], root: Path, options: argparse.Namespace) -> None:
    """Completes the records. The table is rewritten after each, so that an interrupted run leaves its figures."""

    def missing(record: Record) -> list[str]:
        names = (name for name in PEERS if name not in options.skip and name not in record.runs)
        return [name for name in names if peers.applies(name, record.case.question)]

    needed = {name for record in records for name in missing(record)}
    binaries = options.bin or build("sepcert", "sepcert-check", *(["ray-query"] if needed else []))
    workers = {name: peers.Peer(name, peers.install(WORK / "peers")) for name in needed}
    try:
        with tempfile.TemporaryDirectory() as scratch:
            limits = Limits(options.timeout, options.memory * 10**6, options.cpu)
            bench = Bench(binaries, root, Path(scratch), limits, options.jobs)
            for done, record in enumerate(records, start=1):
                if "sepcert" not in options.skip:
                    bench.time_sepcert(record, archive=not options.no_archive)
                if wanted := {name: workers[name] for name in missing(record)}:
                    bench.time_peers(record, wanted, cut=options.cut)
                write_table(records[:done], options.output)
                times = ", ".join(f"{name} {report.shown(run)}" for name, run in record.runs.items())
                print(f"{done}/{len(records)} {record.case}: {times}", file=sys.stderr)
    finally:
        for worker in workers.values():
            worker.stop()


def main() -> int:
    options = arguments()
    options.output.parent.mkdir(parents=True, exist_ok=True)
    root, cases = problems(options)
    if not cases:
        sys.exit("error: no problem matches the patterns and the tier")
    kept = [peer for peer in PEERS if peer not in options.skip]
    earlier = read_runs(options.peers_from, kept) if options.peers_from else {}
    records = [Record(case, earlier.get(str(case), {})) for case in cases]
    measure(records, root, options)
    print(report.curves(records) if options.curves else report.comparison(records, options.timeout))
    faults = [f"error: {record.case}: {fault}" for record in records for fault in record.faults()]
    print(*faults, f"The figures of each problem are in {options.output}.", sep="\n", file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"error: {error}")
