import Sepcert.Read.Evidence

/-! # A result and its claim, from its tree. This file is trusted. -/

namespace Sepcert

/-- The names of each question and of its two verdicts, as in a file. -/
def Question.names : Question → String × String × String
  | .separate => ("Separate", "Separable", "Inseparable")
  | .decompose => ("Decompose", "Decomposable", "NotDecomposable")
  | .regular => ("Regular", "Regular", "NotRegular")
  | .empty => ("Empty", "Empty", "Nonempty")

/-- The verdict, as the command prints it. -/
def Claim.name : Claim → String
  | .verdict question answer _ =>
    (if answer then question.names.2.1 else question.names.2.2).replace "Not" "not " |>.toLower
  | .eliminated .. | .equivalent .. => "eliminated"
  | .invariant .. => "safe"
  | .failure => "unsafe"

namespace Read

open Ron

def shape : Decoder Shape
  | .tuple "Interpolants" #[formulas] => .interpolants true <$> toList lit formulas
  | .tuple "Relational" #[formulas] => .interpolants false <$> toList lit formulas
  | .tuple "Dfa" #[dfa] => .dfa <$> automaton dfa
  | _ => throw "expected the shape of a separator"

def explicit : Decoder ((Table × Shape) × List (List Nat) × List (Option Induction) × List Proof) := fun ron => do
  let field ← ron.fields ["formulas", "shape", "omitted", "inductions", "proofs", "smallest"]
    [("omitted", .list #[]), ("inductions", .list #[]), ("smallest", .tuple "false" #[])]
  let _ ← toBool (field "smallest")
  return ((← table (field "formulas"), ← shape (field "shape")),
    ← toList (toList toNat) (field "omitted"), ← toList (toOption induction) (field "inductions"),
    ← toList proof (field "proofs"))

def claim (question verdict : Ron) (separator : Option (Table × Shape)) (projection : Option Projection)
    (certificate : Certificate) : Option Claim :=
  match question, verdict with
  | .tuple "Invariant" #[], .tuple answered #[] =>
    match answered, certificate, separator with
    | "Safe", .invariant own formulas monadic _, none => some (.invariant own formulas monadic)
    | "Unsafe", .derivation _, none => some .failure
    | _, _, _ => none
  | .tuple "Eliminate" #[], .tuple "Eliminated" #[] =>
    let projection := projection.getD ⟨⟨#[], #[.and []]⟩, []⟩
    match separator with
    | none => some (.eliminated projection.table (projection.eliminations.map (·.guards)))
    | some (own, .interpolants false [formula]) => some (.equivalent own formula)
    | some _ => none
  | .tuple asked #[], .tuple answered #[] => do
    let question ← [Question.separate, .decompose, .regular, .empty].find? (·.names.1 = asked)
    if answered = question.names.2.1 then some (.verdict question true separator)
    else if answered = question.names.2.2 then some (.verdict question false separator)
    else none
  | _, _ => none

/-- The version of a file, which is its first field in every version. -/
def version : Decoder Nat
  | .record _ ⟨(.tuple "version" #[], version) :: _⟩ => toNat version
  | _ => throw "expected a result, which begins with its version"

/-- Whether a file is a problem or a suite, which may lie in one folder with results. -/
def isInput (text : ByteArray) : Bool :=
  Ron.kind text ∈ ["Suite", "Pair", "Formula", "Semilinear", "Parikh", "Vass", "Rational", "Intersection", "Union",
    "Complement", "Regex", "Counters", "System"]

/-- The field `name` of a record, if it has one. -/
def field? (name : String) : Ron → Option Ron
  | .record _ entries => entries.findSome? fun
    | (.tuple key #[], value) => if key = name then some value else none
    | _ => none
  | _ => none

/-- The names of the automata of each language. Only the statement shows them, and no claim depends on them. -/
def captions (ron : Ron) : List (List String) :=
  match field? "problem" ron >>= field? "subject" with
  | some (.tuple "Languages" #[_, .list languages]) =>
    languages.toList.map fun language => (field? "names" language >>= (toList toText · |>.toOption)).getD []
  | _ => []

def result : Decoder Result := fun ron => do
  let field ← ron.fields ["version", "question", "verdict", "problem", "projection", "certificate", "explicit"]
    [("projection", absent), ("explicit", absent)]
  let (projection, explicit) := (← toOption projection (field "projection"), ← toOption explicit (field "explicit"))
  let certificate ← certificate (field "certificate")
  let some claim := claim (field "question") (field "verdict") (explicit.map (·.1)) projection certificate
    | throw "the verdict does not belong to the question"
  let (omitted, inductions, proofs) := (explicit.map (·.2)).getD ([], [], [])
  return ⟨← problem (field "problem"), claim, projection, certificate, omitted, inductions, proofs⟩

end Read

end Sepcert
