import Sepcert.Expressions.Meaning

/-!
# Expressions as patterns

The syntax is that of Rust's `regex` crate, with `&` for an intersection, `~(...)` for a complement, and `(?&e7)` for
expression 7. An expression gets such a name if it is an automaton, if it is very long, or if it is long and shared.
-/

namespace Sepcert.Write

def character (code : Nat) : String :=
  if code = 9 then "\\t" else if code = 10 then "\\n" else if code = 13 then "\\r"
  else if code < 32 ∨ 126 < code then "\\x{" ++ (String.ofList (Nat.toDigits 16 code)).toUpper ++ "}"
  else if "\\.+*?()|[]{}^$&~".contains (Char.ofNat code) then s!"\\{Char.ofNat code}"
  else (Char.ofNat code).toString

def nothing : String := "[^\\s\\S]"

/-- A class such as `[0-9a-f]` or `[^\n]`. A negated class has no surrogate. -/
def characterClass (label : Label) : String :=
  let member (code : Nat) := if code = '-'.toNat then "\\-" else character code
  let ranges (label : Label) := String.join <| label.map fun (first, last) =>
    if first = last then member first else member first ++ (if first + 1 = last then "" else "-") ++ member last
  let gaps := ((0 :: label.map (·.2 + 1)).zip (label.map (·.1))).flatMap fun (first, next) =>
    [(first, min next 0xD800), (max first 0xE000, next)].filterMap fun (first, next) =>
      if first < next then some (first, next - 1) else none
  match label with
  | [] => nothing
  | (first, last) :: rest =>
    if first = last ∧ rest.isEmpty then character first
    else if label.has 0x10FFFF ∧ label.all fun (first, last) => last < 0xD800 ∨ 0xDFFF < first then
      if gaps.isEmpty then "(?s:.)" else s!"[^{ranges gaps}]"
    else s!"[{ranges label}]"

/-- A text, and how tightly it binds: as a union (0), an intersection, a concatenation, a repeat or an atom (4). -/
abbrev Pattern := String × Nat

structure Patterns where
  texts : Array Pattern := #[]
  named : Array (Nat × String) := #[]

namespace Patterns

def text (patterns : Patterns) (n : Nat) : String := patterns.texts[n]!.1

def within (patterns : Patterns) (level n : Nat) : String :=
  if patterns.texts[n]!.2 < level then s!"({patterns.text n})" else patterns.text n

def times : Nat → Option Nat → String
  | 0, none => "*"
  | 1, none => "+"
  | 0, some 1 => "?"
  | least, none => "{" ++ s!"{least}," ++ "}"
  | least, some most => "{" ++ (if least = most then s!"{least}" else s!"{least},{most}") ++ "}"

def write (patterns : Patterns) (letters : Label → String) : Expression → Pattern
  | .emptyWord => ("()", 4)
  | .letters label => (letters label, 4)
  | .concat first second => (patterns.within 2 first ++ patterns.within 2 second, 2)
  | .union [] => (nothing, 4)
  | .union parts => ("|".intercalate (parts.map (patterns.within 0)), 0)
  | .intersection [] => ("(?s:.*)", 4)
  | .intersection parts => ("&".intercalate (parts.map (patterns.within 1)), 1)
  | .complement part => (s!"~({patterns.text part})", 3)
  | .repeats part least most => (patterns.within 4 part ++ times least most, 3)
  | .automaton _ => ("", 4)

/-- The texts of `expressions`, of which the `roots` are used outside. -/
def of (expressions : Array Expression) (roots : List Nat) (letters : Label → String) : Patterns := Id.run do
  let mut uses := Array.replicate expressions.size 0
  for part in expressions.toList.flatMap (·.parts) ++ roots do
    uses := uses.modify part (· + 1)
  let mut patterns : Patterns := {}
  for (expression, n) in expressions.zipIdx do
    let pattern := patterns.write letters expression
    if (if uses[n]! > 1 then 80 else 2000) < pattern.1.utf8ByteSize || expression matches .automaton _ then
      patterns := ⟨patterns.texts.push (s!"(?&e{n})", 4), patterns.named.push (n, pattern.1)⟩
    else
      patterns := { patterns with texts := patterns.texts.push pattern }
  return patterns

end Patterns

end Sepcert.Write
