"""Runs one peer on request, in a process of its own, so that it can be killed and may crash.

Each line of input has a limit on processor time and an SMT-LIB file without `check-sat`. The worker reads the
file into a fresh context and prints `ready`. Then it solves it, and prints the answer and the seconds that solving
alone took. A limit of 0 means none, and then the seconds are those of the wall clock.
"""

import signal
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path


def load_z3(script: str, command: str) -> Callable[[], str]:
    import z3

    context = z3.Context()
    z3.Z3_eval_smtlib2_string(context.ref(), script)
    return lambda: str(z3.Z3_eval_smtlib2_string(context.ref(), command))


def load_cvc5(script: str) -> Callable[[], str]:
    import cvc5

    solver = cvc5.Solver(cvc5.TermManager())
    # As on its command line. The library's default forgoes some simplification.
    solver.setOption("incremental", "false")
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "query")
    while not (command := parser.nextCommand()).isNull():
        if (response := command.invoke(solver, parser.getSymbolManager())).startswith("(error"):
            raise ValueError(response)
    return lambda: str(solver.checkSat())


LOADERS: dict[str, Callable[[str], Callable[[], str]]] = {
    "z3": partial(load_z3, command="(check-sat)"),
    "cvc5": load_cvc5,
    # Without the preprocessing that z3 picks for the logic, which costs it more than it gains on many ray queries.
    "z3-smt": partial(load_z3, command="(check-sat-using smt)"),
}


def main() -> None:
    load = LOADERS[sys.argv[1]]
    for line in sys.stdin:
        limit, file = line.rstrip("\n").split(" ", 1)
        solve, clock = load(Path(file).read_text()), time.process_time if float(limit) else time.perf_counter
        print("ready", flush=True)
        signal.setitimer(signal.ITIMER_PROF, float(limit))
        began = clock()
        answer = solve()
        seconds = clock() - began
        signal.setitimer(signal.ITIMER_PROF, 0)
        print(answer.split()[0], seconds, flush=True)


if __name__ == "__main__":
    main()
