"""A model checker that finds loop invariants by interpolation (McMillan, CAV 2003).

z3 only holds the formulas. sepcert decides every query, and its certifier checks every answer.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import count, pairwise

import z3

import sepcert

State = dict[str, z3.ArithRef]


@dataclass
class Program:
    """A loop: its variables, its first states, one iteration, and the states that must never occur."""

    variables: list[str]
    initial: Callable[[State], z3.BoolRef]
    step: Callable[[State, State], z3.BoolRef]
    bad: Callable[[State], z3.BoolRef]

    def state(self, time: int) -> State:
        """The variables after so many iterations. Those at time 0 keep their plain names."""
        return {name: z3.Int(f"{name}.{time}" if time else name) for name in self.variables}


def failing_run(program: Program, depth: int) -> list[dict[str, int]] | None:
    """The states of a run that is bad after exactly `depth` iterations, if there is one."""
    states = [program.state(time) for time in range(depth + 1)]
    steps = map(program.step, states, states[1:])
    witness = sepcert.empty(z3.And(program.initial(states[0]), *steps, program.bad(states[-1]))).witness
    if witness is None:
        return None
    return [{name: witness.origin.get(str(variable), 0) for name, variable in state.items()} for state in states]


def invariant(program: Program, depth: int) -> z3.BoolRef | None:
    """Grows a set of states by interpolants, until no iteration leaves it or it may turn bad within `depth`."""
    now, *later = [program.state(time) for time in range(depth + 1)]
    turns_bad = program.bad(later[-1])
    for before, after in reversed(list(pairwise(later))):
        turns_bad = z3.Or(program.bad(before), z3.And(program.step(before, after), turns_bad))

    reached = program.initial(now)
    while True:
        # The two sides share only the state after one iteration, so the interpolant is about that.
        one_step = z3.And(reached, program.step(now, later[0]))
        answer = sepcert.separate(one_step, turns_bad, explicit=True, relational=True)
        if answer.formula is None:
            return None
        image = z3.substitute(answer.to_z3(), *zip(later[0].values(), now.values(), strict=True))
        if sepcert.empty(z3.And(image, z3.Not(reached))).verdict == "empty":
            return reached
        reached = z3.Or(reached, image)


def verify(name: str, program: Program) -> None:
    """Looks ever deeper, until there is a failing run or an invariant."""
    for depth in count():
        if run := failing_run(program, depth):
            print(f"{name}: unsafe")
            for time, state in enumerate(run):
                print(f"  after {time}:", ", ".join(f"{variable} = {value}" for variable, value in state.items()))
            return
        if depth > 0 and (found := invariant(program, depth)) is not None:
            print(f"{name}: safe")
            print("  invariant:", *found.sexpr().split())
            return


def writer(unit: int) -> Program:
    """The loop below, with `unit` in place of 4.

    position = 0; stride = 4
    while True:
        assert position != 1002
        position += stride
        stride += 4 * read_natural_number()
    """

    def step(old: State, new: State) -> z3.BoolRef:
        words = z3.Int("words")
        grows = z3.Exists([words], z3.And(words >= 0, new["stride"] == old["stride"] + unit * words))
        return z3.And(new["position"] == old["position"] + old["stride"], grows)

    return Program(
        variables=["position", "stride"],
        initial=lambda state: z3.And(state["position"] == 0, state["stride"] == 4),
        step=step,
        bad=lambda state: state["position"] == 1002,
    )


if __name__ == "__main__":
    verify("whole words", writer(unit=4))
    verify("half words", writer(unit=2))
