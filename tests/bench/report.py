"""The figures of a run, as Markdown."""

from collections.abc import Callable, Iterable, Sequence
from itertools import groupby, pairwise
from statistics import geometric_mean, median

from records import PEERS, SOLVERS, Case, Record, Run

# Added to both times of a ratio, so that it is not ruled by times that nobody notices.
SLACK_SECONDS = 0.01
# Checking is compared with solving where solving takes longer than this.
LONG_SECONDS = 0.1

COLUMNS = (
    "problems",
    *SOLVERS,
    "any peer",
    "time ratio",
    "median ms",
    "peak MB",
    "result kB",
    "check ms",
    "check ratio",
)


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    cells = [list(header), *([str(cell) for cell in row] for row in rows)]
    if len(cells) == 1:
        return f"## {title}\n\nNone.\n"
    first, *rest = (max(map(len, column)) for column in zip(*cells, strict=True))
    cells.insert(1, ["-" * first, *("-" * (width - 1) + ":" for width in rest)])
    lines = (" | ".join([row[0].ljust(first), *map(str.rjust, row[1:], rest)]) for row in cells)
    return f"## {title}\n\n" + "".join(f"| {line} |\n" for line in lines)


def shown(run: Run | None) -> str:
    return "" if run is None else f"{1000 * run.seconds:.1f}" if run.solved else run.outcome


def solved(record: Record, solvers: Iterable[str]) -> list[float]:
    """The times of those of `solvers` that reached a verdict."""
    return [run.seconds for run in map(record.runs.get, solvers) if run and run.solved]


def ratio(record: Record, limit: float) -> float | None:
    """Our time over the fastest peer's. No verdict counts as the limit; there is no ratio if nobody has one."""
    if "sepcert" not in record.runs or len(record.runs) == 1 or not solved(record, SOLVERS):
        return None
    ours, theirs = (min(solved(record, solvers), default=limit) for solvers in (["sepcert"], PEERS))
    return (ours + SLACK_SECONDS) / (theirs + SLACK_SECONDS)


def check_ratio(record: Record) -> float | None:
    if record.checking is None or record.runs["sepcert"].seconds <= LONG_SECONDS:
        return None
    return record.checking.seconds / record.runs["sepcert"].seconds


def summary(records: list[Record], limit: float) -> list[object]:
    """A cell for each of `COLUMNS`. The last four are the largest over the problems."""
    ratios = [value for record in records if (value := ratio(record, limit))]
    check_ratios = [value for record in records if (value := check_ratio(record))]
    contenders = [*([solver] for solver in SOLVERS), list(PEERS)]
    return [
        len(records),
        *(sum(bool(solved(record, solvers)) for record in records) for solvers in contenders),
        f"{geometric_mean(ratios):.2f}" if ratios else "",
        f"{median(min(solved(record, ['sepcert']), default=limit) for record in records) * 1000:.0f}",
        f"{max(record.peak_bytes for record in records) / 1e6:.0f}",
        f"{max(record.result_bytes for record in records) / 1e3:.1f}",
        f"{max(record.checking.seconds if record.checking else 0 for record in records) * 1000:.1f}",
        f"{max(check_ratios):.2f}" if check_ratios else "",
    ]


def grouped(records: list[Record], key: Callable[[Case], str]) -> dict[str, list[Record]]:
    groups: dict[str, list[Record]] = {}
    for record in records:
        groups.setdefault(key(record.case), []).append(record)
    return dict(sorted(groups.items()))


def comparison(records: list[Record], limit: float) -> str:
    families = grouped(records, lambda case: case.family)
    folders = grouped(records, lambda case: case.group)
    folders |= {"all": records} if len(folders) > 1 else {}
    losses = [(value, record) for record in records if (value := ratio(record, limit)) and value > 1]
    losses.sort(key=lambda loss: -loss[0])
    lost = ([r.case, *(shown(r.runs.get(solver)) for solver in SOLVERS), f"{value:.2f}"] for value, r in losses)
    slow = ([r.case, shown(r.runs["sepcert"]), shown(r.checking)] for r in records if (check_ratio(r) or 0) > 1 / 5)

    def summaries(name: str, groups: dict[str, list[Record]]) -> str:
        rows = ([label, *summary(members, limit)] for label, members in groups.items() if members)
        return table(f"Solved in {limit:g} s, by {name}", [name, *COLUMNS], rows)

    sections = [
        summaries("family", families),
        table("Where a peer wins (ms)", ["problem", *SOLVERS, "time ratio"], lost),
        table("Where checking takes over a fifth of solving (ms)", ["problem", "solving", "checking"], slow),
        summaries("folder", folders),
    ]
    return "\n".join(sections)


def curves(records: list[Record]) -> str:
    """Each problem's times, and the factor by which ours grew since the problem before it in its family."""
    rows = []
    for _, members in groupby(records, lambda record: record.case.family):
        family = list(members)
        times = [solved(record, ["sepcert"]) for record in family]
        factors = ["", *(f"{large[0] / small[0]:.1f}" if small and large else "" for small, large in pairwise(times))]
        for record, factor in zip(family, factors, strict=True):
            rows.append([record.case.files, *(shown(record.runs.get(solver)) for solver in SOLVERS), factor])
    return table("Growth (ms)", ["problem", *SOLVERS, "growth of sepcert"], rows)
