import Std.Data.HashMap
import Sepcert.Read.Ron
import Sepcert.Statement

/-! # The problem of a result, from its tree. This file is trusted. -/

namespace Sepcert.Read

open Ron

/-- In a file, nodes count from 1 and the sign negates. -/
def lit : Decoder Lit
  | .int value => if value = 0 then throw "0 is not a literal" else pure ⟨value.natAbs - 1, value < 0⟩
  | _ => throw "expected a literal"

def terms : Decoder Terms := toList (toPair toNat toInt)

def linear : Decoder Linear := fun ron => do
  let field ← ron.fields ["terms", "constant"]
  return ⟨← terms (field "terms"), ← toInt (field "constant")⟩

def node : Decoder Node
  | .tuple "AtMost" #[sum, bound] => return .atMost (← terms sum) (← toInt bound)
  | .tuple "And" #[children] => return .and (← toList lit children)
  | _ => throw "expected a node"

def domain : Decoder Domain
  | .tuple "Int" #[] => pure .int
  | .tuple "Nat" #[] => pure .nat
  | .tuple "Bool" #[] => pure .bool
  | _ => throw "expected a sort"

def definition : Decoder Variable
  | .tuple "Shared" #[name, sort] => return .named (← toText name) (← domain sort) true
  | .tuple "Local" #[name, sort] => return .named (← toText name) (← domain sort) false
  | .tuple "Quotient" #[dividend, divisor] => return .quotient (← linear dividend) (← toInt divisor)
  | .tuple "Choice" #[condition, yes, no] => return .choice (← lit condition) (← linear yes) (← linear no)
  | .tuple "Exists" #[bound, body] => return .exists (← toList toNat bound) (← lit body)
  | _ => throw "expected a variable"

def table : Decoder Table := fun ron => do
  let field ← ron.fields ["variables", "nodes"]
  return ⟨← toArray definition (field "variables"), ← toArray node (field "nodes")⟩

def namedSet : Decoder NamedSet := fun ron => do
  let field ← ron.fields ["name", "holds", "parent"] [("parent", .tuple "None" #[])]
  return ⟨← toText (field "name"), ← lit (field "holds"), ← toOption toNat (field "parent")⟩

def label : Decoder Label := toList (toPair toNat toNat)

def transition : Decoder Transition := fun ron => do
  let field ← ron.fields ["from", "label", "update", "to"]
  return ⟨← toNat (field "from"), ← label (field "label"), ← terms (field "update"), ← toNat (field "to")⟩

/-- If a map repeats a key, the last value counts. -/
def map {α : Type} (item : Decoder α) : Decoder (Std.HashMap Nat α) := fun ron => .ofList <$> toEntries item ron

def automaton : Decoder Automaton := fun ron => do
  let field ← ron.fields ["states", "initial", "transitions", "accept"]
  return ⟨← toList toText (field "states"), ← toNat (field "initial"), ← toList transition (field "transitions"),
    (← map lit (field "accept")).toList⟩

def language : Decoder Language := fun ron => do
  let field ← ron.fields ["counters", "groups", "constraint", "names"] [("names", .list #[])]
  let (groups, names) := (← toList (toList automaton) (field "groups"), ← toList toText (field "names"))
  unless names = [] ∨ names.length = groups.flatten.length do throw "there is not one name for each automaton"
  return ⟨← toList toNat (field "counters"), groups, ← lit (field "constraint")⟩

def alphabet : Decoder Alphabet
  | .tuple "Named" #[letters] => .named <$> toList toText letters
  | .tuple "Codes" #[] => pure .codes
  | .tuple "Text" #[] => pure .text
  | _ => throw "expected an alphabet"

def predicate : Decoder Predicate := fun ron => do
  let field ← ron.fields ["name", "parameters"]
  return ⟨← toText (field "name"), ← toList toNat (field "parameters")⟩

def application : Decoder Application := fun ron => do
  let field ← ron.fields ["predicate", "arguments"]
  return ⟨← toNat (field "predicate"), ← toList linear (field "arguments")⟩

def clause : Decoder Clause := fun ron => do
  let field ← ron.fields ["body", "constraint", "head"] [("head", .tuple "None" #[])]
  return ⟨← toList application (field "body"), ← lit (field "constraint"), ← toOption application (field "head")⟩

def clauses : Decoder Clauses := fun ron => do
  let field ← ron.fields ["predicates", "clauses"]
  return ⟨← toList predicate (field "predicates"), ← toList clause (field "clauses")⟩

def expression : Decoder Expression
  | .tuple "EmptyWord" #[] => pure .emptyWord
  | .tuple "Letters" #[letters] => .letters <$> label letters
  | .tuple "Concat" #[first, second] => return .concat (← toNat first) (← toNat second)
  | .tuple "Union" #[parts] => .union <$> toList toNat parts
  | .tuple "Intersection" #[parts] => .intersection <$> toList toNat parts
  | .tuple "Complement" #[part] => .complement <$> toNat part
  | .tuple "Repeat" #[part, least, most] => return .repeats (← toNat part) (← toNat least) (← toOption toNat most)
  | .tuple "Automaton" #[graph] => .automaton <$> automaton graph
  | _ => throw "expected an expression"

def test : Decoder Test := fun ron => do
  let field ← ron.fields ["expression", "counter"] [("counter", .tuple "None" #[])]
  return ⟨← toNat (field "expression"), ← toOption toNat (field "counter")⟩

def description : Decoder Description := fun ron => do
  let field ← ron.fields ["counters", "automata", "tests", "constraint", "strings"] [("strings", .list #[])]
  discard <| toList toText (field "strings")
  return ⟨← toList toNat (field "counters"), ← toList automaton (field "automata"), ← toList test (field "tests"),
    ← lit (field "constraint")⟩

def subject : Decoder Subject
  | .tuple "Sets" #[sets] => .sets <$> toList namedSet sets
  | .tuple "Languages" #[letters, languages] => return .languages (← alphabet letters) (← toList language languages)
  | .tuple "Patterns" #[letters, expressions, languages] =>
    return .patterns (← alphabet letters) (← toArray expression expressions) (← toList description languages)
  | .tuple "Clauses" #[system] => .clauses <$> clauses system
  | _ => throw "expected `Sets`, `Patterns`, `Languages` or `Clauses`"

def problem : Decoder Problem := fun ron => do
  let field ← ron.fields ["formulas", "parameters", "subject"]
  return ⟨← table (field "formulas"), ← toList toNat (field "parameters"), ← subject (field "subject")⟩

end Sepcert.Read
