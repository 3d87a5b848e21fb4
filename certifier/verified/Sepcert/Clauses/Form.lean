import Sepcert.Table.Support

/-! # Well-formed Horn clauses, and what a clause mentions -/

namespace Sepcert

def Clause.applications (clause : Clause) : List Application := clause.body ++ clause.head.toList

def Clause.arguments (clause : Clause) : List Linear := clause.applications.flatMap (·.arguments)

/-- The constraint, in a formula that mentions the arguments too. -/
def Clause.formula (clause : Clause) (lit : Lit → Lit) (sum : Linear → Linear) : Formula :=
  .and (.lit (lit clause.constraint) :: clause.arguments.map fun argument => .le (sum argument) (sum argument))

namespace Table

/-- The term is 0 or 1, and is written in one of the three ways that the format has for that. -/
def isTruth (table : Table) : Linear → Bool
  | ⟨[], 0⟩ | ⟨[], 1⟩ => true
  | ⟨[(v, 1)], 0⟩ => match table.variables[v]? with
    | some (.named _ .bool _) | some (.choice _ ⟨[], 1⟩ ⟨[], 0⟩) | some (.choice _ ⟨[], 0⟩ ⟨[], 1⟩) => true
    | _ => false
  | _ => false

/-- The rules of the format on which no proof depends. -/
def checkClauses (table : Table) (system : Clauses) : Check Unit := do
  require (distinct (system.predicates.map (·.name))) "two predicates have the same name"
  each system.predicates fun predicate =>
    require (distinct predicate.parameters && predicate.parameters.all fun v =>
        table.variables[v]? matches some (.named _ .int true) | some (.named _ .bool true))
      "the parameters of a predicate are not distinct shared integers and Booleans"
  let predicates := system.predicates.toArray
  each system.clauses fun clause => do
    table.hasLit clause.constraint
    each clause.applications fun application => do
      let predicate ← expect predicates[application.predicate]? s!"there is no predicate {application.predicate}"
      require (application.arguments.length = predicate.parameters.length) "the number of arguments is wrong"
      each (predicate.parameters.zip application.arguments) fun (parameter, argument) => do
        require (argument.terms.all (·.1 < table.variables.size)) "an argument has a variable that does not exist"
        if table.isBool parameter then require (table.isTruth argument) "a number is used as a Boolean"
        else table.checkNumbers argument.terms

end Table

end Sepcert
