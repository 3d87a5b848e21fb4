import Sepcert.Write.Formula

/-! # Horn clauses as text, such as `state(i, j) && (i <= 8) -> state(i + 1, j)` -/

namespace Sepcert.Write

/-- Each predicate with its parameters. -/
def signatures (table : Table) (system : Clauses) : List String :=
  ((labels (system.predicates.map (·.name))).toList.zip system.predicates).map fun (name, predicate) =>
    s!"{name}({variableNames table predicate.parameters})"

/-- The argument of a Boolean parameter is written as the formula under which it is 1. -/
def argument (table : Table) (parameter : Nat) (sum : Linear) : String :=
  match table.variables[parameter]?, sum.terms with
  | some (.named _ .bool _), [] => toString (sum.constant == 1)
  | some (.named _ .bool _), (v, _) :: _ =>
    match table.variables[v]? with
    | some (.choice condition yes _) => formula table ⟨condition.node, condition.negated != (yes.constant == 0)⟩
    | _ => term table sum
  | _, _ => term table sum

def clauses (table : Table) (system : Clauses) : List String :=
  let names := labels (system.predicates.map (·.name))
  let parameters := (system.predicates.map (·.parameters)).toArray
  let applied (application : Application) :=
    let arguments := (parameters[application.predicate]!.zip application.arguments).map fun (v, sum) => argument table v sum
    s!"{names[application.predicate]!}({", ".intercalate arguments})"
  (signatures table system).map (s!"predicate {·}") ++ system.clauses.zipIdx.map fun (clause, i) =>
    let isVoid := clause.constraint = ⟨0, false⟩ ∧ ¬ clause.body.isEmpty
    let premises := clause.body.map applied ++ if isVoid then [] else [s!"({formula table clause.constraint})"]
    s!"clause {i + 1}: {" && ".intercalate premises} -> {clause.head.elim "false" applied}"

def invariant (problem : Problem) (own : Table) (formulas : List Lit) (monadic : Bool) : List String :=
  match problem.subject with
  | .clauses system => ((signatures problem.table system).zip formulas).map fun (signature, lit) =>
    s!"{if monadic then "monadic " else ""}invariant of {signature}: {formula own lit}"
  | _ => []

end Sepcert.Write
