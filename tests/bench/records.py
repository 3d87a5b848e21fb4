"""Problems, what was measured on them, and the tables that hold both."""

import csv
import re
from collections.abc import Iterable
from dataclasses import astuple, dataclass, field
from pathlib import Path

PEERS = ("yices", "z3", "cvc5", "z3-smt", "z3-global")
SOLVERS = ("sepcert", *PEERS)
GENERATED = ("sets", "decompose", "automata", "regular", "rational", "groups", "traces", "monitors")
# The ways to end without a verdict that are no fault.
LIMITED = ("timeout", "memory", "unknown")

# The verdicts of each question if its ray query is unsatisfiable, and if it is satisfiable.
VERDICTS = {
    "separate": ("separable", "inseparable"),
    "decompose": ("decomposable", "not decomposable"),
    "regular": ("regular", "not regular"),
    "empty": ("empty", "nonempty"),
    "interpolate": ("interpolated", "sat"),
    "monitor": ("separable", "inseparable"),
    "invariant": ("unsafe", "safe"),
}


@dataclass(frozen=True)
class Case:
    """A line of a manifest. The files are separated by spaces, and the verdict is `?` if it is not known."""

    question: str
    files: str
    expected: str
    tier: str

    def __str__(self) -> str:
        return f"{self.question} {self.files}"

    @property
    def folder(self) -> str:
        return self.files.split(" ")[0].rpartition("/")[0] or "."

    @property
    def group(self) -> str:
        """The folder, and the question where one folder's files are asked two."""
        return f"{self.folder} as {self.question}" if self.folder == "smtlib" else self.folder

    @property
    def family(self) -> str:
        """The name without its size if the file is generated, else the start of the name."""
        stem = Path(self.files.split(" ")[0]).stem
        match = re.match(r"(.+)-\d+$" if self.folder in GENERATED else r"(.+?)__|(.+?)[-_]", stem)
        return f"{self.group}: {match[match.lastindex or 0] if match else 'other'}"


@dataclass(frozen=True)
class Run:
    """A verdict, or the reason why there is none, and the time spent on it."""

    outcome: str
    seconds: float

    @property
    def solved(self) -> bool:
        return any(self.outcome in verdicts for verdicts in VERDICTS.values())


@dataclass
class Record:
    """The runs on one problem, by solver, and the other costs of sepcert's."""

    case: Case
    runs: dict[str, Run] = field(default_factory=dict)
    peak_bytes: int = 0
    result_bytes: int = 0
    checking: Run | None = None

    def faults(self) -> list[str]:
        """What makes the run invalid: verdicts that differ, an error of sepcert, or a rejected result."""
        faults = []
        verdicts = {name: run.outcome for name, run in self.runs.items() if run.solved}
        if len({*verdicts.values(), self.case.expected} - {"?"}) > 1:
            faults.append(f"expected {self.case.expected}, got {verdicts}")
        if (ours := self.runs.get("sepcert")) and not ours.solved and ours.outcome not in LIMITED:
            faults.append(f"sepcert: {ours.outcome}")
        if self.checking and not self.checking.solved and self.checking.outcome not in LIMITED:
            faults.append(f"sepcert-check: {self.checking.outcome}")
        return faults


def read_rows(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def read_manifest(path: Path) -> list[Case]:
    """The problems of a manifest, without the inputs that it expects to be refused."""
    cases = (Case(row["question"], row["files"], row["expected"], row["tier"]) for row in read_rows(path))
    return [case for case in cases if case.expected != "refused"]


def read_folder(folder: Path, question: str) -> list[Case]:
    """A problem for each input file under `folder`. Its name is relative to the folder's parent."""
    files = sorted(file for file in folder.rglob("*") if file.suffix in (".smt2", ".par", ".ron"))
    return [Case(question, str(file.relative_to(folder.parent)), "?", "real") for file in files]


def read_runs(path: Path, solvers: list[str]) -> dict[str, dict[str, Run]]:
    """The runs of `solvers` in a table from `write_table`, by problem."""
    return {
        f"{row['question']} {row['files']}": {
            name: Run(row[name], float(row[f"{name}_seconds"])) for name in solvers if row.get(name)
        }
        for row in read_rows(path)
    }


def write_table(records: Iterable[Record], path: Path) -> None:
    timed = [column for name in (*SOLVERS, "check") for column in (name, f"{name}_seconds")]
    with path.open("w", newline="") as file:
        table = csv.writer(file, delimiter="\t", lineterminator="\n")
        table.writerow(["question", "files", "expected", "tier", *timed, "peak_bytes", "result_bytes"])
        for record in records:
            runs = [*map(record.runs.get, SOLVERS), record.checking]
            cells = [cell for run in runs for cell in ((run.outcome, f"{run.seconds:.6f}") if run else ("", ""))]
            table.writerow([*astuple(record.case), *cells, record.peak_bytes, record.result_bytes])
