"""Draws how many problems each solver decides within a given time, as SVG, with one panel for each table."""

import argparse
from collections.abc import Iterator
from math import log10
from pathlib import Path

from records import SOLVERS, read_runs

COLOURS = dict(zip(SOLVERS, ("#0b57d0", "#b3261e", "#7a5900", "#146c2e", "#6f42c1", "#00696e"), strict=True))
WIDTH, HEIGHT, LEFT, TOP, BOTTOM = 240, 190, 50, 34, 46
# The time axis runs from 1 ms to 10 s.
TICKS = ("1 ms", "10 ms", "0.1 s", "1 s", "10 s")


def across(seconds: float) -> float:
    return WIDTH * min(1, max(0, (log10(max(seconds, 1e-9)) + 3) / (len(TICKS) - 1)))


def up(share: float) -> float:
    return HEIGHT * (1 - share)


def text(x: float, y: float, words: str, anchor: str = "middle", colour: str = "#333") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" fill="{colour}">{words}</text>'


def panel(title: str, table: Path, mark: tuple[str, float] | None) -> Iterator[str]:
    runs = list(read_runs(table, list(SOLVERS)).values())
    yield text(WIDTH / 2, -14, f"{title}, {len(runs)} files")
    for position, label in enumerate(TICKS):
        x = WIDTH * position / (len(TICKS) - 1)
        yield f'<path d="M{x:.0f} 0V{HEIGHT}" stroke="#e4e4e4"/>' + text(x, HEIGHT + 16, label)
    for share in (0, 0.25, 0.5, 0.75, 1):
        yield f'<path d="M0 {up(share):.0f}H{WIDTH}" stroke="#e4e4e4"/>' + text(
            -6, up(share) + 4, f"{share:.0%}", "end"
        )
    yield text(WIDTH / 2, HEIGHT + 36, "share solved within this time")
    if mark:
        yield f'<path d="M0 {up(mark[1]):.0f}H{WIDTH}" stroke="#555" stroke-dasharray="4 3"/>'
        yield text(WIDTH - 4, up(mark[1]) + 14, mark[0], "end")
    solvers = [solver for solver in SOLVERS if any(solver in case for case in runs)]
    for row, solver in enumerate(solvers):
        times = sorted(case[solver].seconds for case in runs if solver in case and case[solver].solved)
        steps = "".join(f"H{across(time):.1f}V{up(rank / len(runs)):.1f}" for rank, time in enumerate(times, start=1))
        yield f'<path d="M0 {HEIGHT}{steps}H{WIDTH}" fill="none" stroke="{COLOURS[solver]}" stroke-width="2"/>'
        yield text(
            WIDTH - 4, HEIGHT - 8 - 15 * (len(solvers) - 1 - row), f"{solver}: {len(times)}", "end", COLOURS[solver]
        )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 tests/bench/plot.py", description=__doc__)
    parser.add_argument("--panel", nargs=2, action="append", required=True, metavar=("TITLE", "TSV"))
    parser.add_argument("--mark", nargs=3, action="append", default=[], metavar=("TITLE", "LABEL", "SHARE"))
    options = parser.parse_args()
    marks = {title: (label, float(share)) for title, label, share in options.mark}
    width, height = len(options.panel) * (LEFT + WIDTH) + 20, TOP + HEIGHT + BOTTOM
    font = 'font-family="sans-serif" font-size="12"'
    print(f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" {font}>')
    print('<rect width="100%" height="100%" fill="white"/>')
    for position, (title, table) in enumerate(options.panel):
        print(f'<g transform="translate({LEFT + position * (LEFT + WIDTH)} {TOP})">')
        print(*panel(title, Path(table), marks.get(title)), "</g>", sep="\n")
    print("</svg>")


if __name__ == "__main__":
    main()
