"""Seeded constraints on one string, as scripts of SMT-LIB."""

from random import Random
from string import ascii_lowercase


def script(*assertions: str) -> str:
    lines = ["(set-logic QF_SLIA)", "(declare-const x String)", *(f"(assert {each})" for each in assertions)]
    return "\n".join([*lines, "(check-sat)"])


def has(expression: str, times: int = 1) -> str:
    return f"(str.in_re x (re.++ re.all ((_ re.^ {times}) (re.++ {expression} re.all))))"


def keywords(size: int, random: Random) -> str:
    """A short text with all of some words."""
    words = ["".join(random.choices(ascii_lowercase, k=5)) for _ in range(size)]
    return script(*(has(f'(str.to_re "{word}")') for word in words), f"(<= (str.len x) {6 * size})")


def policy(size: int, random: Random) -> str:
    """Each of some letters is asked for twice, and one of them is forbidden."""
    letters = random.sample(ascii_lowercase, size)
    demands = [has(f'(str.to_re "{letter}")', 2) for letter in letters]
    return script(*demands, f'(not (str.contains x "{random.choice(letters)}"))')


def ends_with(text: str, distance: int) -> str:
    return f'(str.in_re x (re.++ re.all (str.to_re "{text}") ((_ re.^ {distance}) re.allchar)))'


def window(size: int, random: Random) -> str:
    """One position, counted from the end, has two letters."""
    return script(*(ends_with(letter, size) for letter in random.sample(ascii_lowercase, 2)))


def inclusion(size: int, random: Random) -> str:
    """A position has a letter twice, but not once."""
    letter = random.choice(ascii_lowercase)
    return script(ends_with(2 * letter, size - 1), f"(not {ends_with(letter, size)})")
