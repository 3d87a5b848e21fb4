import Sepcert.Write.Formula
import Sepcert.Write.Patterns

/-! # Automata and languages as text -/

namespace Sepcert.Write

/-- Of the codes, ASCII letters and digits stand for themselves, `|` joins two words, and the others are like `#32`. -/
def codeName (code : Nat) : String :=
  if code = joint then "|" else if (Char.ofNat code).isAlphanum then (Char.ofNat code).toString else s!"#{code}"

/-- The joint is no character, so it ends no range. -/
def codeRange (first last : Nat) : String :=
  let characters (last : Nat) := if first < last then s!"{codeName first}..{codeName last}" else codeName first
  if first < last ∧ last = joint then s!"{characters (last - 1)},{codeName last}" else characters last

/-- How to write a label that is not silent. -/
structure Letters where
  write : Label → String

def Letters.byRanges (range : Nat → Nat → String) : Letters :=
  ⟨fun label => ",".intercalate (label.map fun (first, last) => range first last)⟩

def Letters.of : Alphabet → Letters
  | .codes => .byRanges codeRange
  | .text => ⟨characterClass⟩
  | .named letters =>
    let names := labels letters
    .byRanges fun first last => ",".intercalate (names.extract first (last + 1)).toList

def Letters.label (letters : Letters) (label : Label) : String :=
  if label.isEmpty then "ε" else letters.write label

/-- What a transition adds to the counters, as in `a += 1, b -= 2`. -/
def changes (table : Table) (update : Terms) : List String :=
  (coefficients update).toList.map fun (v, amount) =>
    s!"{variableName (table.name v)} {if amount < 0 then "-" else "+"}= {amount.natAbs}"

def automaton (table : Table) (letters : Letters) (automaton : Automaton) : List String :=
  let states := labels automaton.states
  let transitions := automaton.transitions.map fun step =>
    let update := ", ".intercalate (changes table step.update)
    let move := s!"    {states[step.source]!} -{letters.label step.label}-> {states[step.destination]!}"
    if update.isEmpty then move else s!"{move}  {update}"
  let targets := (automaton.accept.mergeSort (·.1 ≤ ·.1)).map fun (state, target) =>
    s!"    accept in {states[state]!} if {formula table target}"
  s!"    start in {states[automaton.initial]!}" :: transitions ++ targets

/-- `counters` are those of all languages, and `names` those of this one's automata, if it has any. -/
def language (table : Table) (letters : Letters) (counters : Std.HashSet Nat) (names : List String)
    (language : Language) : List String := Id.run do
  let own := variableNames table language.counters
  let mut lines := #[s!"  counters, from 0: {if own.isEmpty then "none" else if own = "none" then "`none`" else own}"]
  -- A counter of the other language alone is an ordinary local here.
  let automata := language.groups.flatten
  let mentioned := (support table (language.constraint :: automata.flatMap (·.accept.map (·.2)))).1
  let foreign := language.counters.foldl (·.erase ·) counters
  let others := mentioned.toList.filter (· ∈ foreign)
  unless others.isEmpty do lines := lines.push s!"  existential here, in Z: {variableNames table others}"
  if language.groups.isEmpty then lines := lines.push "  no automaton, so the empty word alone"
  let mut captions := (labels names).toList.map (s!" ({·})")
  for (group, word) in language.groups.zipIdx 1 do
    for (member, position) in group.zipIdx 1 do
      if automata.length > 1 then lines := lines.push s!"  automaton {position} on word {word}{captions.headD ""}:"
      captions := captions.tail
      lines := lines ++ automaton table letters member
  if language.constraint ≠ ⟨0, false⟩ then lines := lines.push s!"  constraint: {formula table language.constraint}"
  return lines.toList

/-- The expressions that have names, and then each language with its tests. -/
def descriptions (table : Table) (alphabet : Alphabet) (expressions : Array Expression) (all : List Description) :
    List String :=
  let (letters, counters) := (Letters.of alphabet, Std.HashSet.ofList (all.flatMap (·.counters)))
  let inPattern label := if alphabet = .text then characterClass label else s!"[{letters.label label}]"
  let patterns := Patterns.of expressions (all.flatMap (·.tests.map (·.expression))) inPattern
  let named := patterns.named.toList.flatMap fun (n, text) => match expressions[n]? with
    | some (.automaton graph) => s!"expression e{n}:" :: automaton table letters graph
    | _ => [s!"expression e{n}: /{text}/"]
  let test (test : Test) := match test.counter with
    | some counter => s!"  {variableName (table.name counter)} += 1 if the word matches /{patterns.text test.expression}/"
    | none => s!"  the word matches /{patterns.text test.expression}/"
  let headings := if all.length > 1 then ["left language:", "right language:"] else ["language:"]
  named ++ (headings.zip all).flatMap fun (heading, side) =>
    heading :: side.tests.map test ++ language table letters counters [] ⟨side.counters, [side.automata], side.constraint⟩

end Sepcert.Write
