"""Seeded families of problems that grow, as the text of their files."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from pathlib import Path
from random import Random

import strings
from records import Case

Vector = Sequence[int]
Transition = tuple[str, str, Vector, str]
LinearSet = tuple[Vector, Sequence[Vector]]


def names(count: int, stem: str = "x") -> list[str]:
    return [f"{stem}{index}" for index in range(1, count + 1)]


def ron(value: object) -> str:
    return repr(value).replace("'", '"')


def pair(left: str, right: str) -> str:
    return f"Pair(left: {left}, right: {right})"


def formula(variables: list[str], holds: str) -> str:
    return f"Formula(over: Nat, variables: {ron(variables)}, holds: {ron(holds)})"


def semilinear(union: Sequence[LinearSet]) -> str:
    parts = ", ".join(f"(bases: [{base}], periods: {periods})" for base, periods in union)
    return f"Semilinear(variables: {ron(names(len(union[0][0])))}, union: [{parts}])"


def parikh(counters: list[str], transitions: list[Transition], accept: dict[str, str]) -> str:
    return f'Parikh(counters: {ron(counters)}, initial: "s0", transitions: {ron(transitions)}, accept: {ron(accept)})'


def band(digits: int, random: Random) -> str:
    width = 10**digits + random.randrange(100)
    return pair(formula(["x", "y"], "x = y"), formula(["x", "y"], f"x < y <= x + {width}"))


def short_diagonal(digits: int, random: Random) -> str:
    length = 10**digits + random.randrange(100)
    return pair(formula(["x", "y"], f"x = y && x <= {length}"), formula(["x", "y"], "x != y"))


def length(bound: int, random: Random) -> str:
    """No DFA with fewer states than the bound tells short words from long ones."""
    loops: list[Transition] = [("s0", letter, [1], "s0") for letter in "ab"]
    longer = bound + random.randrange(1, bound // 4)
    return pair(parikh(["n"], loops, {"s0": f"n <= {bound}"}), parikh(["n"], loops, {"s0": f"n >= {longer}"}))


def cascade(size: int, random: Random) -> str:
    """A bound on the first coordinate reaches the last through equations of alternating sides."""
    start = random.randrange(2, 10)
    steps = [f"x{index + 1} = x{index} + 1" for index in range(1, size)]
    left = [f"x1 <= {start}", *steps[1::2], f"x{size} >= {start + size}"]
    return pair(formula(names(size), " && ".join(left)), formula(names(size), " && ".join(steps[::2])))


def choices(size: int, random: Random, *, bounded: bool) -> str:
    """The difference of the coordinates is one of exponentially many sums."""
    summands = names(size, "k")
    cases = [f"({k} = {2 * random.randrange(10)} || {k} = {2 * random.randrange(10, 20)})" for k in summands]
    left = f"exists {', '.join(summands)}. {' && '.join(cases)} && y = x + {' + '.join(summands)}"
    return pair(formula(["x", "y"], left), formula(["x", "y"], "x > y && x <= y + 9" if bounded else "x > y"))


def coins(size: int, random: Random) -> str:
    """A large amount that the coins cannot pay."""
    values = [random.randrange(10_000, 100_000) for _ in range(size)]
    amount = 12_000_000 // size**2
    payable = 1
    for value in values:
        while value <= amount:
            payable |= (payable << value) & ((2 << amount) - 1)
            value *= 2
    while payable >> amount & 1:
        amount -= 1
    return pair(semilinear([([0], [[value] for value in values])]), semilinear([([amount], [])]))


def spans_first_unit(periods: list[list[int]]) -> bool:
    """Whether the first unit vector is an integer combination of the periods, or they are dependent."""
    size = len(periods)
    rows = [[Fraction(period[i]) for period in periods] + [Fraction(i == 0)] for i in range(size)]
    for column in range(size):
        pivot = next((row for row in range(column, size) if rows[row][column]), None)
        if pivot is None:
            return True
        unit = [entry / rows[pivot][column] for entry in rows[pivot]]
        rows[pivot] = rows[column]
        rows = [[a - row[column] * b for a, b in zip(row, unit, strict=True)] for row in rows]
        rows[column] = unit
    return all(row[-1].denominator == 1 for row in rows)


def lattice(size: int, random: Random) -> str:
    """Two sets in different cosets of one lattice."""
    while spans_first_unit(periods := [[random.randrange(10) for _ in range(size)] for _ in range(size)]):
        pass
    sums = [[a + b for a, b in zip(period, random.choice(periods), strict=True)] for period in periods]
    return pair(semilinear([([0] * size, periods)]), semilinear([([1] + [0] * (size - 1), sums)]))


def union(size: int, random: Random, *, needle: bool) -> str:
    """Unions on which a hidden form has different residues, but for one pair of sets if there is a needle."""
    dimension = min(5, 3 + size // 20)
    form = [random.randrange(1, 7) for _ in range(dimension - 1)]

    def vector(below: int, residue: int) -> list[int]:
        head = [random.randrange(below) * random.randrange(2) for _ in form]
        return [*head, (residue - sum(a * b for a, b in zip(form, head, strict=True))) % 7]

    def linear(residue: int) -> LinearSet:
        return vector(30, residue), [vector(6, 0) for _ in range(random.randint(1, dimension))]

    left, right = ([linear(residue) for _ in range(size)] for residue in (0, 3))
    if needle:
        ones, rest = [1] * dimension, dimension - 1
        left[random.randrange(size)] = ([40] * dimension, [ones])
        right[random.randrange(size)] = ([41] + [40] * rest, [ones, [1] + [0] * rest])
    return pair(semilinear(left), semilinear(right))


def weighted_sum(size: int, random: Random) -> str:
    return " + ".join(f"{random.randint(1, 9)}*{name}" for name in names(size))


def congruence(size: int, random: Random) -> str:
    return formula(names(size), f"({weighted_sum(size, random)}) % 11 = {random.randrange(11)}")


def simplex(size: int, random: Random) -> str:
    return formula(names(size), f"{weighted_sum(size, random)} <= {25 * size}")


def neighbours(size: int, random: Random, *, bounded: bool) -> str:
    """Lower bounds on sums, which are monadic over N, and unless bounded one comparison, which is not."""
    clauses = [
        f"(x{index} + x{index + 1} >= {random.randint(5, 30)} || x{random.randint(1, size)} <= {random.randrange(10)})"
        for index in range(1, size)
    ]
    return formula(names(size), " && ".join(clauses if bounded else [*clauses, f"(x1 <= 50 || x1 != x{size})"]))


def ahead(more: str, fewer: str, random: Random, *, bounded: bool) -> str:
    return f"{fewer} < {more}" + (f" <= {fewer} + {random.randint(2, 6)}" if bounded else "")


def letters(size: int, random: Random, *, bounded: bool) -> str:
    """All letters equally often, against the first more often than the second."""
    counters = names(size)
    loops: list[Transition] = [("s0", f"a{i}", [int(i == j) for j in range(size)], "s0") for i in range(size)]
    targets = " = ".join(counters), ahead("x1", "x2", random, bounded=bounded)
    return pair(*(parikh(counters, loops, {"s0": target}) for target in targets))


def counting(steps: Iterable[tuple[int, int]]) -> list[Transition]:
    """Both letters on each step, each with its counter."""
    return [(f"s{p}", letter, update, f"s{q}") for p, q in steps for letter, update in (("a", [1, 0]), ("b", [0, 1]))]


def ring(size: int, random: Random, *, bounded: bool) -> str:
    """Exponentially many simple cycles."""
    transitions = counting((state, (state + 1) % size) for state in range(size))
    targets = "a = b", ahead("a", "b", random, bounded=bounded)
    return pair(*(parikh(["a", "b"], transitions, {"s0": target}) for target in targets))


def prefix(size: int, random: Random) -> str:
    """Exponentially many skeletons, after which only one counter grows."""
    last = f"s{size}"
    transitions = [*counting((state, state + 1) for state in range(size)), (last, "a", [1, 0], last)]
    return parikh(["a", "b"], transitions, {last: f"a <= {random.randint(2, 4)}*b"})


def random_graph(size: int, random: Random, update: Callable[[str], list[int]]) -> list[Transition]:
    """A cycle of `a` through all states and random other moves, each with a last counter of random weight."""
    moves = [(state, "a", (state + 1) % size) for state in range(size)]
    moves += [(state, "b", random.randrange(size)) for state in range(size)]
    moves += [(state, random.choice("ab"), random.randrange(size)) for state in range(size) if random.random() < 0.5]
    return [(f"s{p}", letter, [*update(letter), random.randrange(3)], f"s{q}") for p, letter, q in sorted(set(moves))]


def random_automata(size: int, random: Random, *, bounded: bool) -> str:
    targets = {"s0": "a = b && w >= a"}, {"s1": f"{ahead('a', 'b', random, bounded=bounded)} && w <= 3*a"}
    graphs = [random_graph(size, random, lambda letter: [1, 0] if letter == "a" else [0, 1]) for _ in targets]
    return pair(*(parikh(["a", "b", "w"], graph, accept) for graph, accept in zip(graphs, targets, strict=True)))


def random_rational(size: int, random: Random) -> str:
    """One output is the weight of the word on the left, and three more on the right."""

    def side(extra: int) -> str:
        graph = random_graph(size, random, lambda letter: [2 if letter == "a" else 1])
        transitions = ron([*graph, ("s0", "", [extra, 0], "end")])
        return f'Rational(variables: ["x", "y"], initial: "s0", transitions: {transitions}, accept: ["end"])'

    return pair(side(0), side(3))


def potential(size: int, random: Random, *, drift: bool) -> str:
    """The difference of the counters depends on the state alone, unless two loops make it drift."""
    levels = [0] + [random.randrange(6) for _ in range(1, size)]
    drifts = dict(zip(random.sample(range(size), 2), (1, -1), strict=True)) if drift else {}
    transitions: list[Transition] = []
    for p in range(size):
        ends = (p + 1) % size, random.randrange(size), p if p in drifts else random.randrange(size)
        for letter, q in zip("abc", ends, strict=True):
            y = random.randint(5, 7)
            x = y + levels[q] - levels[p] + (drifts.get(p, 0) if letter == "c" else 0)
            transitions.append((f"s{p}", letter, [x, y], f"s{q}"))
    return parikh(["x", "y"], transitions, {f"s{p}": f"x <= y + {random.randrange(4)}" for p in range(0, size, 3)})


def parities(size: int, random: Random, *, solvable: bool) -> str:
    """A Catra group. Each automaton wants its own letter an odd number of times, and first before the next letter.

    The product has a state for each set of letters. The word's length has the parity of the number of letters.
    """
    automata = []
    for letter in range(1, size + 1):
        moves = [
            f"{state} -> {state} [{low}, {high}];"
            for state in ("unseen", "odd", "even")
            for low, high in ((1, letter - 1), (letter + 1 + (state == "unseen"), size))
            if low <= high
        ]
        steps = ("unseen", "odd"), ("odd", "even"), ("even", "odd")
        moves += [f"{p} -> {q} [{letter}, {letter}] {{ x{letter} += 1 }};" for p, q in steps]
        automata.append(f"    automaton a{letter} {{ init unseen; {' '.join(moves)} accepting odd; }};")
    length = size + 2 * random.randint(1, size) + (not solvable)
    counters, group = names(size), "\n".join(automata)
    constraint = f"constraint {' + '.join(counters)} = {length};"
    return f"counter int {', '.join(counters)};\nsynchronised {{\n{group}\n}};\n{constraint}"


def trace(steps: int, random: Random, *, variables: str) -> str:
    """An SMT-LIB request for sequence interpolants. In a loop, each variable moves by one of two even amounts."""
    moves = {name: (2 * random.randint(1, 3), 2 * random.randint(1, 3)) for name in variables}

    def body(step: int) -> str:
        branches = (
            " ".join(f"(= {name}{step} ({sign} {name}{step - 1} {moves[name][branch]}))" for name in variables)
            for branch, sign in enumerate("+-")
        )
        return f"(or {' '.join(f'(and true {branch})' for branch in branches)})"

    start = " ".join(f"(= {name}0 0)" for name in variables)
    error = f"(= (mod (+ 0 {' '.join(f'{name}{steps}' for name in variables)}) 2) 1)"
    parts = [f"(and true {start})", *map(body, range(1, steps + 1)), error]
    lines = ["(set-option :produce-interpolants true)", "(set-logic QF_LIA)"]
    lines += [f"(declare-const {name}{step} Int)" for step in range(steps + 1) for name in variables]
    lines += [f"(assert (! {part} :named p{position}))" for position, part in enumerate(parts, start=1)]
    return "\n".join([*lines, "(check-sat)", f"(get-interpolants {' '.join(names(len(parts), 'p'))})"])


# The question and the kind of file of each folder that does not ask `separate` of RON.
FOLDERS = {
    "decompose": ("decompose", "ron"),
    "regular": ("regular", "ron"),
    "groups": ("empty", "par"),
    "strings": ("empty", "smt2"),
    "traces": ("interpolate", "smt2"),
    "monitors": ("monitor", "ron"),
}


@dataclass(frozen=True)
class Family:
    """A generator with its usual sizes. The verdict is `?` where the construction leaves it open."""

    name: str
    verdict: str
    generate: Callable[[int, Random], str]
    sizes: tuple[int, ...]

    def write(self, size: int, seed: int, root: Path) -> Case:
        folder = self.name.partition("/")[0]
        question, suffix = FOLDERS.get(folder, ("separate", "ron"))
        file = f"{self.name}-{size}.{suffix}"
        (root / folder).mkdir(parents=True, exist_ok=True)
        (root / file).write_text(self.generate(size, Random(f"{seed} {file}")) + "\n")
        return Case(question, file, self.verdict, "core")


FAMILIES = [
    Family("sets/band", "separable", band, (3, 9, 30)),
    Family("sets/short-diagonal", "separable", short_diagonal, (3, 9, 30)),
    Family("sets/cascade", "separable", cascade, (8, 32, 128)),
    Family("sets/choices", "separable", partial(choices, bounded=True), (8, 24, 64)),
    Family("sets/choices-open", "inseparable", partial(choices, bounded=False), (8, 24, 64)),
    Family("sets/coins", "separable", coins, (4, 8, 12)),
    Family("sets/lattice", "separable", lattice, (3, 6, 12, 20)),
    Family("sets/union", "separable", partial(union, needle=False), (5, 20, 60, 120)),
    Family("sets/union-needle", "inseparable", partial(union, needle=True), (5, 20, 60)),
    Family("decompose/congruence", "decomposable", congruence, (4, 16, 64)),
    Family("decompose/neighbours", "decomposable", partial(neighbours, bounded=True), (4, 16, 64)),
    Family("decompose/neighbours-open", "not decomposable", partial(neighbours, bounded=False), (4, 16, 64)),
    Family("decompose/simplex", "decomposable", simplex, (4, 16, 64)),
    Family("automata/letters", "separable", partial(letters, bounded=True), (3, 10, 30)),
    Family("automata/letters-open", "inseparable", partial(letters, bounded=False), (3, 10, 30)),
    Family("automata/ring", "separable", partial(ring, bounded=True), (5, 25, 100)),
    Family("automata/ring-open", "inseparable", partial(ring, bounded=False), (5, 25, 100)),
    Family("automata/random", "separable", partial(random_automata, bounded=True), (3, 6, 12)),
    Family("automata/random-open", "?", partial(random_automata, bounded=False), (3, 6, 12)),
    Family("regular/potential", "regular", partial(potential, drift=False), (6, 30, 150)),
    Family("regular/potential-drift", "not regular", partial(potential, drift=True), (6, 30, 150)),
    Family("regular/prefix", "regular", prefix, (5, 25, 100)),
    Family("rational/random", "separable", random_rational, (3, 6, 12)),
    Family("groups/parities", "empty", partial(parities, solvable=False), (10, 100)),
    Family("groups/parities-open", "nonempty", partial(parities, solvable=True), (10, 100)),
    Family("strings/keywords", "nonempty", strings.keywords, (4, 16, 64)),
    Family("strings/policy", "empty", strings.policy, (4, 12, 24)),
    Family("strings/window", "empty", strings.window, (10, 100)),
    Family("strings/inclusion", "empty", strings.inclusion, (10, 100)),
    Family("traces/one-variable", "interpolated", partial(trace, variables="x"), (100, 1000)),
    Family("traces/two-variables", "interpolated", partial(trace, variables="xy"), (100, 1000)),
    Family("monitors/length", "separable", length, (100, 1000, 10_000)),
]

# The families whose growth is measured, at sizes that are each ten times the one before.
CURVES = [
    (family, (family.sizes[-1] // 10, family.sizes[-1], family.sizes[-1] * 10))
    for family in FAMILIES
    if family.name.partition("/")[2].partition("-")[0] in ("ring", "prefix", "potential", "cascade", "choices")
] + [(family, family.sizes) for family in FAMILIES if family.name.startswith(("groups/", "traces/", "monitors/"))]
