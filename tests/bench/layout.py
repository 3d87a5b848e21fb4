"""Rewrites solver/layout.ld, the list of the code that small problems execute. It needs valgrind and lld.

The problems are the examples and the smallest of each generated family.
"""

import os
import re
import subprocess
import tempfile
from bisect import bisect
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from families import FAMILIES

PROJECT = Path(__file__).resolve().parents[2]
# A pattern stands for all the code that it matches if at least this share of that is executed.
DENSE = 0.75
HEAD = """\
/* Written by tests/bench/layout.py: the code that small problems execute, the most usual first.

   Linux maps a program in pieces of 64 KB as they are first used, which takes longer than a small
   problem does unless that code lies together. This script changes addresses alone. A pattern that
   no longer matches costs some of that time again, and nothing else. */
"""


@dataclass
class Section:
    """A function, or all those of an object file. The patterns that match it go from wide to narrow."""

    address: int
    size: int
    patterns: list[str]
    runs: int = 0


def patterns(file: str, section: str) -> list[str]:
    mangled = re.fullmatch(r"\.text\.(?:unlikely\.|startup\.)?(_[ZR].*?)(?:17h[0-9a-f]{16}E.*)?", section)
    if not mangled:
        member = re.sub(r".*[/(]([0-9a-f]{16})?", "", file.removesuffix(")"))
        return [f"*({section})" if section.count(".") > 1 and ".rcgu" in file else f"*{member}({section})"]
    # Hashes differ between builds. A name can be cut before the length of any identifier in it.
    name = re.sub(r"Cs[0-9A-Za-z]+_", "Cs*_", mangled[1])
    cuts = [match.start() for match in re.finditer(r"(?<=[a-z_])\d+(?=[A-Za-z_])", name)]
    return [f"*(.text.*{name[:cut]}*)" for cut in [*cuts, len(name)]]


def build(scratch: Path) -> tuple[Path, list[Section]]:
    link_map = scratch / "map"
    command = ["cargo", "rustc", "--release", "--locked", "--package=sepcert", "--bin=sepcert", "--"]
    subprocess.run([*command, f"-Clink-arg=-Wl,-Map={link_map}"], cwd=PROJECT, check=True)
    rows = re.findall(r"(?m)^ *(\w+) +\w+ +(\w+) +\d+ {9}(\S+):\((\.text\S*)\)$", link_map.read_text())
    sections = [Section(int(address, 16), int(size, 16), patterns(*origin)) for address, size, *origin in rows]
    target = Path(os.environ.get("CARGO_TARGET_DIR", PROJECT / "target"))
    return target / "release" / "sepcert", [section for section in sections if section.size]


def commands(scratch: Path) -> list[list[str]]:
    stated = (re.findall(r"Try: sepcert (.*) =>", file.read_text()) for file in (PROJECT / "examples").iterdir())
    generated = [family.write(family.sizes[0], 0, scratch) for family in FAMILIES]
    return [
        *(arguments.split() for tries in stated for arguments in tries),
        *([case.question, str(scratch / case.files), "--timeout", "600"] for case in generated),
    ]


def count_runs(binary: Path, sections: list[Section], scratch: Path) -> None:
    addresses, trace = [section.address for section in sections], scratch / "trace"
    valgrind = f"valgrind -q --tool=callgrind --dump-instr=yes --compress-pos=no --callgrind-out-file={trace}".split()
    for run, arguments in enumerate(commands(scratch)):
        command = [*valgrind, str(binary), *arguments, "-o", str(scratch / f"{run}.ron")]
        subprocess.run(command, cwd=PROJECT / "examples", check=True, capture_output=True)
        executed = set(re.findall(r"(?m)^0x(\w+)", trace.read_text()))
        for position in {bisect(addresses, int(address, 16)) - 1 for address in executed}:
            sections[position].runs += 1


def script(sections: list[Section]) -> str:
    matched, used, runs = Counter[str](), Counter[str](), Counter[str]()
    for section in sections:
        for pattern in section.patterns:
            matched[pattern] += section.size
            used[pattern] += section.size * (section.runs > 0)
            runs[pattern] += section.size * section.runs
    chosen = {
        next((wide for wide in section.patterns if used[wide] >= DENSE * matched[wide]), section.patterns[-1])
        for section in sections
        if section.runs
    }
    lines = sorted(chosen, key=lambda pattern: (-round(runs[pattern] / used[pattern]), pattern))
    return "\n".join([HEAD, "SECTIONS { .text.usual : {", *lines, "} } INSERT BEFORE .text;", ""])


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        binary, sections = build(Path(folder))
        count_runs(binary, sections, Path(folder))
    (PROJECT / "solver" / "layout.ld").write_text(script(sections))


if __name__ == "__main__":
    main()
