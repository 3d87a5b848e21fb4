"""Writes z3's formulas as SMT-LIB, from their terms.

z3's own printer is no help: in its text an alias or a binder can hide a constant, and two constants can have one name.
Here each constant has a name of its own, and no name that is bound is that of anything else in scope.
"""

import ctypes
import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import count
from typing import Any, NamedTuple, TypeAlias

from ._errors import InputError

#: An `ExprRef`. z3 ships no types.
Term: TypeAlias = Any

#: The symbol of each kind of operator, by the end of z3's name for the kind.
_OPERATORS = {
    **{"TRUE": "true", "FALSE": "false", "NOT": "not", "AND": "and", "OR": "or", "IMPLIES": "=>", "XOR": "xor"},
    **{"ITE": "ite", "EQ": "=", "IFF": "=", "DISTINCT": "distinct", "LE": "<=", "LT": "<", "GE": ">=", "GT": ">"},
    **{"ADD": "+", "SUB": "-", "UMINUS": "-", "MUL": "*", "IDIV": "div", "MOD": "mod", "ABS": "abs"},
    **{"SEQ_IN_RE": "str.in_re", "SEQ_TO_RE": "str.to_re", "SEQ_LENGTH": "str.len", "SEQ_CONCAT": "str.++"},
    **{"SEQ_PREFIX": "str.prefixof", "SEQ_SUFFIX": "str.suffixof", "SEQ_CONTAINS": "str.contains"},
    **{"RE_STAR": "re.*", "RE_PLUS": "re.+", "RE_OPTION": "re.opt", "RE_CONCAT": "re.++", "RE_RANGE": "re.range"},
    **{"RE_UNION": "re.union", "RE_INTERSECT": "re.inter", "RE_COMPLEMENT": "re.comp", "RE_DIFF": "re.diff"},
    **{"RE_EMPTY_SET": "re.none", "RE_FULL_SET": "re.all", "RE_FULL_CHAR_SET": "re.allchar"},
    **{"RE_LOOP": "re.loop", "RE_POWER": "re.^"},
}
#: The words that are symbols only between bars, apart from the names of commands with a hyphen.
_RESERVED = re.compile(r"[!_]|as|exists|forall|lambda|let|match|par|assert|echo|exit|pop|push|reset|[A-Z]{6,}")
_SIMPLE = re.compile(r"[A-Za-z_][A-Za-z0-9_!.?]*")
_UNWRITABLE = re.compile(r"[|\\\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ufffd]")


class Constant(NamedTuple):
    """What identifies a constant in any context of z3. A name may be a number."""

    name: str | int
    sort: str

    def term(self, ctx: object) -> Term:
        z3 = sys.modules["z3"]
        return z3.Const(self.name, getattr(z3, f"{self.sort}Sort")(ctx))


class _Node(NamedTuple):
    """A term, whose `parts` are the identifiers of others. Only one of the last three fields is set."""

    text: str = ""
    parts: tuple[int, ...] = ()
    constant: Constant | None = None
    #: The de Bruijn index of a bound variable.
    binder: int | None = None
    #: What a quantifier binds.
    bound: tuple[Constant, ...] = ()


@dataclass
class _Scope:
    """An assertion or the body of a quantifier: the names of the variables around it, and those of its shared terms."""

    binders: list[str]
    aliases: dict[int, str] = field(default_factory=dict)


class Script:
    """The conjunction of some formulas. `file` is what messages call it."""

    def __init__(self, formulas: Iterable[Term], file: str) -> None:
        self._z3 = z3 = sys.modules["z3"]
        self._file = file
        self._operators = {getattr(z3, f"Z3_OP_{kind}", None): symbol for kind, symbol in _OPERATORS.items()}
        self._nodes: dict[int, _Node] = {}
        self._roots: list[int] = []
        # An identifier is that of one term only while the term lives.
        self._formulas = list(formulas)
        for formula in self._formulas:
            self._roots.append(formula.get_id())
            self._read(formula)
        self.constants = [node.constant for node in self._nodes.values() if node.constant]

    def _read(self, formula: Term) -> None:
        pending = [formula]
        while pending:
            term = pending.pop()
            if term.get_id() not in self._nodes:
                parts = [] if self._z3.is_var(term) else term.children()
                self._nodes[term.get_id()] = self._node(term)._replace(parts=tuple(part.get_id() for part in parts))
                pending.extend(parts)

    def _node(self, term: Term) -> _Node:
        z3 = self._z3
        if z3.is_var(term):
            return _Node(binder=z3.get_var_index(term))
        if z3.is_quantifier(term):
            if term.is_lambda():
                raise self._refusal("`lambda` is not supported")
            bound = (self._constant(term.var_name(n), term.var_sort(n)) for n in range(term.num_vars()))
            return _Node("forall" if term.is_forall() else "exists", bound=tuple(bound))
        declaration = term.decl()
        kind = declaration.kind()
        if kind == z3.Z3_OP_DISTINCT and term.num_args() == 1:
            return _Node("true")
        if kind in (z3.Z3_OP_RE_LOOP, z3.Z3_OP_RE_POWER) and declaration.params():
            return _Node(f"(_ {self._operators[kind]} {' '.join(map(str, declaration.params()))})")
        if z3.is_string_value(term):
            return _Node(self._literal(term))
        if kind in self._operators:
            return _Node(self._operators[kind])
        if kind == z3.Z3_OP_ANUM and re.fullmatch(r"-?\d+", digits := term.as_string()):
            return _Node(f"(- {digits[1:]})" if digits.startswith("-") else digits)
        if kind != z3.Z3_OP_UNINTERPRETED:
            raise self._refusal(f"`{declaration.name()}` is not a known function")
        if term.num_args() > 0:
            raise self._refusal(f"`{declaration.name()}` is an uninterpreted function")
        symbol = z3.Z3_get_decl_name(term.ctx_ref(), declaration.ast)
        is_number = z3.Z3_get_symbol_kind(term.ctx_ref(), symbol) == z3.Z3_INT_SYMBOL
        name = z3.Z3_get_symbol_int(term.ctx_ref(), symbol) if is_number else declaration.name()
        return _Node(constant=self._constant(name, term.sort()))

    def _literal(self, string: Term) -> str:
        """A string, from the codes of its characters."""
        context, ast = string.ctx_ref(), string.as_ast()
        codes = (ctypes.c_uint * self._z3.Z3_get_string_length(context, ast))()
        self._z3.Z3_get_string_contents(context, ast, len(codes), codes)
        plain = {code for code in codes if " " <= chr(code) <= "~" and chr(code) not in '"\\'}
        return '"' + "".join(chr(code) if code in plain else f"\\u{{{code:x}}}" for code in codes) + '"'

    def _constant(self, name: str | int, sort: Term) -> Constant:
        names = {self._z3.Z3_INT_SORT: "Int", self._z3.Z3_BOOL_SORT: "Bool"}
        if sort == self._z3.StringSort(sort.ctx):
            return Constant(name, "String")
        if sort.kind() not in names:
            raise self._refusal(f"`{name}` has the sort `{sort}`")
        return Constant(name, names[sort.kind()])

    def _refusal(self, cause: str) -> InputError:
        return InputError(cause, self._file, help="only Booleans, linear integer arithmetic and strings are decided")

    def text(self, names: dict[Constant, str]) -> str:
        """The script, in which the constants have these `names`."""
        lines = [f"(declare-fun {symbol(names[each])} () {each.sort})\n" for each in self.constants]
        taken = {names[each] for each in self.constants}
        lines += [f"(assert {''.join(self._pieces(root, names, taken))})\n" for root in self._roots]
        return "".join(lines) or "(assert true)\n"

    def _pieces(self, root: int, names: dict[Constant, str], taken: set[str]) -> Iterator[str]:
        """The text of a formula. A stack takes the place of recursion, so that any depth will do."""
        # No binder gets a name of this form.
        aliases = (name for number in count(1) if (name := f"?{number}") not in taken)
        pending = self._body(root, [], aliases)[::-1]
        while pending:
            item = pending.pop()
            if isinstance(item, str):
                yield item
                continue
            identifier, scope, is_definition = item
            node = self._nodes[identifier]
            if identifier in scope.aliases and not is_definition:
                yield symbol(scope.aliases[identifier])
            elif node.constant:
                yield symbol(names[node.constant])
            elif node.binder is not None:
                if node.binder >= len(scope.binders):
                    raise self._refusal("a variable is outside its quantifier")
                yield symbol(scope.binders[-1 - node.binder])
            elif node.bound:
                binders = list(scope.binders)
                for variable in node.bound:
                    binders.append(_free(_writable(variable.name).lstrip("?"), taken, set(binders)))
                own = zip(binders[len(scope.binders) :], node.bound, strict=True)
                yield f"({node.text} ({' '.join(f'({symbol(name)} {variable.sort})' for name, variable in own)}) "
                pending += [")", *self._body(node.parts[0], binders, aliases)[::-1]]
            elif node.parts and node.text != "true":
                yield f"({node.text}"
                pending.append(")")
                for part in reversed(node.parts):
                    pending += [(part, scope, False), " "]
            else:
                yield {"and": "true", "or": "false"}.get(node.text, node.text)

    def _body(self, root: int, binders: list[str], aliases: Iterator[str]) -> list[str | tuple[int, _Scope, bool]]:
        """What is to be written for a new scope: a `let` for each term that it uses twice, and then `root`."""
        scope = _Scope(binders)
        items: list[str | tuple[int, _Scope, bool]] = []
        for shared in self._shared(root):
            scope.aliases[shared] = next(aliases)
            items += [f"(let (({symbol(scope.aliases[shared])} ", (shared, scope, True), ")) "]
        return [*items, (root, scope, False), ")" * len(scope.aliases)]

    def _shared(self, root: int) -> list[int]:
        """The compound terms that occur twice below `root` and outside its quantifiers, inner ones first."""
        uses: Counter[int] = Counter()
        finished: list[int] = []
        pending = [(root, False)]
        while pending:
            identifier, is_finished = pending.pop()
            if is_finished:
                finished.append(identifier)
                continue
            uses[identifier] += 1
            node = self._nodes[identifier]
            if uses[identifier] == 1 and node.parts:
                pending.append((identifier, True))
                pending.extend((part, False) for part in node.parts if not node.bound)
        return [identifier for identifier in finished if uses[identifier] > 1]


def name_constants(scripts: Iterable[Script]) -> dict[Constant, str]:
    """A name for each constant of the sides. That is its own, unless SMT-LIB has no such symbol or another has it."""
    constants = list(dict.fromkeys(constant for script in scripts for constant in script.constants))
    owners = {each.name: each for each in reversed(constants) if each.name == _writable(each.name)}
    names = {constant: str(name) for name, constant in owners.items()}
    taken = set(names.values())
    for constant in constants:
        if constant not in names:
            names[constant] = _free(_writable(constant.name), taken, set())
            taken.add(names[constant])
    return names


def symbol(name: str) -> str:
    return name if _SIMPLE.fullmatch(name) and not _RESERVED.fullmatch(name) else f"|{name}|"


def _writable(name: str | int) -> str:
    if isinstance(name, int):
        return f"k!{name}"
    return f"{name}!" if name in _OPERATORS.values() else _UNWRITABLE.sub("_", name)


def _free(name: str, taken: set[str], bound: set[str]) -> str:
    """The first of `name`, `name!1`, `name!2`, ... that is in neither set, and is no operator."""
    candidates = (f"{name}!{number}" if number else name for number in count())
    return next(each for each in candidates if each not in taken and each not in bound and each == _writable(each))
