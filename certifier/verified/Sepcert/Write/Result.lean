import Sepcert.Write.Clauses
import Sepcert.Write.Languages

/-!
# What a result states, in words

`statement` prints the `Problem` and the `Claim` of which `Sepcert.sound` speaks, in the words of `sepcert-check --statement`.
Whoever reads it in place of the result file trusts this folder. Read `Names`, `Layout`, `Formula` and `Languages` first.
-/

namespace Sepcert.Write

def isShared (table : Table) (v : Nat) : Bool := table.variables[v]? matches some (.named _ _ true)

/-- The named variables by role and domain. Private `counters` are listed with their language. -/
def variables (problem : Problem) (counters : Std.HashSet Nat) : List String :=
  let table := problem.table
  let parameters := Std.HashSet.ofList problem.parameters
  let locals := "existential in each side" ++ if table.quantifiers.isEmpty then "" else ", where no quantifier binds them"
  let roles : List (String × (Nat → Bool)) := if problem.subject matches .clauses _ then [("variables", fun _ => true)] else [
    ("shared", fun v => isShared table v ∧ v ∉ parameters),
    ("parameters", fun v => v ∈ parameters),
    (locals, fun v => ¬ isShared table v ∧ v ∉ counters)]
  roles.flatMap fun (heading, hasRole) => [(Domain.int, "Z"), (.nat, "N"), (.bool, "Bool")].filterMap fun (domain, sign) =>
    let listed := (List.range table.variables.size).filter fun v =>
      hasRole v && if let some (.named _ own _) := table.variables[v]? then own = domain else false
    if listed.isEmpty then none else some s!"{heading}, in {sign}: {variableNames table listed}"

def sets (table : Table) (sets : List NamedSet) : List String :=
  let names := labels (sets.map (·.name))
  sets.zipIdx.map fun (set, i) =>
    let heading := match names.size, set.parent with
      | 1, _ => "set"
      | _ + 3, some parent => s!"set {names[i]!}, child of {names[parent]!}"
      | _, _ => s!"set {names[i]!}"
    s!"{heading}: {formula table set.holds}"

/-- `captions` has the names of the automata of each language, which have no bearing on the claim. -/
def problem (problem : Problem) (captions : List (List String)) : List String :=
  match problem.subject with
  | .sets all => variables problem {} ++ sets problem.table all
  | .clauses system => variables problem {} ++ clauses problem.table system
  | .patterns alphabet expressions languages =>
    variables problem (.ofList (languages.flatMap (·.counters))) ++ descriptions problem.table alphabet expressions languages
  | .languages alphabet languages =>
    let counters := Std.HashSet.ofList (languages.flatMap (·.counters))
    let headings := if languages.length > 1 then ["left language:", "right language:"] else ["language:"]
    variables problem counters ++ (headings.zip languages).zipIdx.flatMap fun ((heading, side), i) =>
      heading :: language problem.table (.of alphabet) counters (captions.getD i []) side

/-- What a verdict means. -/
def meaning (problem : Problem) (question : Question) (answer : Bool) : String :=
  let monadic := if problem.parameters.isEmpty then "monadic formula" else "formula monadic outside the parameters"
  let hasVectors := (List.range problem.table.variables.size).any (isShared problem.table)
  let article := if answer != (question == .empty) then "some " else "no "
  article ++ match question, problem.subject with
  | .empty, .sets _ => "point lies in the set"
  | .empty, _ => "word is accepted"
  | .decompose, _ => s!"{monadic} defines the set"
  | .regular, _ => "finite automaton accepts exactly the language"
  | .separate, .sets [_, _] => s!"{monadic} is true on all of the first set and none of the second"
  | .separate, .sets _ => s!"choice of one {monadic} per set, each following from its set, has no common point"
  | .separate, _ =>
    s!"{if hasVectors then "recognizable set" else "regular language"} has all of the left language and none of the right"

def separator (own : Table) : Shape → Subject → List String
  | .interpolants monadic formulas, .sets sets =>
    (formulas.zip (labels (sets.map (·.name))).toList).map fun (lit, name) =>
      s!"{if monadic then "monadic" else "relational"} interpolant of {name}: {formula own lit}"
  | .dfa dfa, .languages alphabet _ | .dfa dfa, .patterns alphabet .. =>
    "separating DFA:" :: automaton own (.of alphabet) dfa
  | _, _ => []

/-- The formula of the set, with the disjunction of its guards in the place of each quantifier. -/
def eliminated (problem : Problem) (own : Table) (guards : List (List Lit)) : List String :=
  let disjunction (lits : List Lit) :=
    formula { own with nodes := own.nodes.push (.and (lits.map fun lit => ⟨lit.node, !lit.negated⟩)) } ⟨own.nodes.size, true⟩
  let texts := Std.HashMap.ofList (problem.table.quantifiers.zip (guards.map (s!"({disjunction ·})")))
  match problem.subject with
  | .sets [set] => [s!"quantifier-free formula: {formulaWith problem.table (texts[·]!) set.holds}"]
  | _ => []

def claim (problem : Problem) : Claim → List String
  | .verdict question answer explicit =>
    -- For `empty`, an explicit separator is evidence and claims nothing.
    let claimed := if question = .empty then none else explicit
    s!"claim: {meaning problem question answer}" :: claimed.elim [] fun (own, shape) => separator own shape problem.subject
  | .eliminated own guards => "claim: the quantifier-free formula defines the set" :: eliminated problem own guards
  | .equivalent own lit =>
    ["claim: the quantifier-free formula defines the set", s!"quantifier-free formula: {formula own lit}"]
  | .invariant own formulas monadic => "claim: `false` cannot be derived from the clauses" :: invariant problem own formulas monadic
  | .failure => ["claim: `false` can be derived from the clauses"]

def statement (stated : Problem) (claimed : Claim) (captions : List (List String)) : List String :=
  problem stated captions ++ claim stated claimed

/-- What follows a verdict if the problem has parameters, since they change what it means. -/
def proviso (problem : Problem) : String :=
  let parameters := Std.HashSet.ofList problem.parameters
  let others := (List.range problem.table.variables.size).filter fun v => isShared problem.table v ∧ v ∉ parameters
  if problem.parameters.isEmpty then ""
  else if others.isEmpty then " (all are parameters)"
  else s!" (only {variableNames problem.table others})"

end Sepcert.Write
