import Sepcert.Clauses.Form
import Sepcert.Evidence

/-!
# Derivations

An inference gives values to the named variables of a clause. The checker works out the other variables and the nodes,
with no proof, and then tests that each has the value that its parts dictate. Only one valuation passes that test.
-/

namespace Sepcert

/-- A value for each variable, and the nodes that are true. -/
structure Guess where
  values : Std.HashMap Nat Int := {}
  truths : Std.HashSet Nat := {}

namespace Guess

def value (guess : Guess) : Valuation := fun v => guess.values.getD v 0

def holds (guess : Guess) (lit : Lit) : Bool := guess.truths.contains lit.node != lit.negated

def node (guess : Guess) : Node → Bool
  | .atMost terms bound => Terms.value terms guess.value ≤ bound
  | .and children => children.all guess.holds

/-- The value that the definition of `v` dictates. -/
def dictated (guess : Guess) (v : Nat) : Variable → Int
  | .quotient dividend divisor => dividend.value guess.value / divisor
  | .choice condition yes no => if guess.holds condition then yes.value guess.value else no.value guess.value
  | _ => guess.value v

def fact (guess : Guess) (application : Application) : Fact :=
  (application.predicate, application.arguments.map (·.value guess.value))

/-- Works out the support from the values of its named variables. Nothing is proved about this. -/
def of (table : Table) (support : Support) (given : List Int) : Check Guess := do
  let variables := support.variables
  let named := variables.filter fun v => table.variables[v]? matches some (.named ..)
  require (named.length = given.length) "there is not one value for each variable of the clause"
  let evaluate (guess : Guess) (nodes : List Nat) := nodes.foldl (init := guess) fun guess n =>
    if table.nodes[n]?.any guess.node then { guess with truths := guess.truths.insert n } else guess
  let mut guess : Guess := { values := .ofList (named.zip given) }
  let mut nodes := support.nodes
  for v in variables do
    if let some definition := table.variables[v]? then
      if let .choice condition .. := definition then
        guess := evaluate guess (nodes.takeWhile (· ≤ condition.node))
        nodes := nodes.dropWhile (· ≤ condition.node)
      let value := guess.dictated v definition
      guess := { guess with values := guess.values.insert v value }
  return evaluate guess nodes

def admitted (value : Int) : Variable → Bool
  | .named _ .nat _ => 0 ≤ value
  | .named _ .bool _ => value = 0 ∨ value = 1
  | _ => true

def fits (guess : Guess) (table : Table) : Item → Bool
  | .node n => guess.truths.contains n == table.nodes[n]?.any guess.node
  | .var v => table.variables[v]?.any fun definition =>
    guess.value v == guess.dictated v definition && admitted (guess.value v) definition

variable {guess : Guess} {table : Table} {support : Support}

theorem holds_iff {lit : Lit} {I : Nat → Prop} (h : I lit.node ↔ guess.truths.contains lit.node) :
    lit.Holds I ↔ guess.holds lit := by
  cases negated : lit.negated <;> simp [Lit.Holds, holds, negated, h]

/-- A guess that fits a closed support is the truth about it, under some values of the names. -/
theorem right (plain : table.Plain) (closed : support.Closed table) (fit : ∀ item ∈ support.items, guess.fits table item) :
    ∃ ρ, table.Admits ρ ∧ (∀ v, .var v ∈ support.items → table.value ρ v = guess.value v) ∧
      ∀ n, .node n ∈ support.items → (table.truth ρ n ↔ guess.truths.contains n) := by
  have wf := plain.toWellFormed
  let ρ := table.assignment fun v => if .var v ∈ support.items then guess.value v else 0
  let P : Item → Prop
    | .var v => table.value ρ v = guess.value v
    | .node n => table.truth ρ n ↔ guess.truths.contains n
  suffices all : ∀ item ∈ support.items, P item by
    refine ⟨ρ, fun name domain shared mem => ?_, fun v => all (.var v), fun n => all (.node n)⟩
    obtain ⟨v, found⟩ := Array.mem_iff_getElem?.mp mem
    simp only [ρ, wf.assignment_name found]
    split
    · have := fit _ ‹_›
      cases domain <;> simp_all [fits, admitted, dictated, Domain.Has]
    · cases domain <;> simp [Domain.Has]
  refine wf.induction fun item ih mem => ?_
  have parts : ∀ part ∈ table.parts item, P part := fun part h => ih part h (closed item mem part h)
  have fit := fit item mem
  cases item with
  | node n =>
    simp only [fits, beq_iff_eq] at fit
    simp only [P, fit]
    cases found : table.nodes[n]? with
    | none => rw [Table.truth, Truth]; simp [found]
    | some node =>
      simp only [Table.parts_node found, List.forall_mem_append, List.forall_mem_map] at parts
      rw [Table.truth, truth_model wf.ordered _ n _ found]
      cases node with
      | atMost terms bound => simp [Node.Holds, Guess.node, Terms.value_congr (t := terms) parts.1]
      | and children =>
        simp only [Node.Holds, Option.any_some, Guess.node, List.all_eq_true]
        exact forall₂_congr fun child mem => holds_iff (parts.2 child mem)
  | var v =>
    simp only [fits, Option.any_eq_true, Bool.and_eq_true, beq_iff_eq] at fit
    obtain ⟨definition, found, same, -⟩ := fit
    simp only [P]
    cases definition <;>
      simp only [Table.parts, found, List.forall_mem_cons, List.forall_mem_append, List.forall_mem_map] at parts
    case named => simp only [Table.value_named found, ρ, wf.assignment_name found, if_pos mem]
    case quotient => rw [Table.value_quotient wf found, Linear.value_congr parts, same, dictated]
    case choice condition yes no =>
      have : table.Holds ρ condition ↔ _ := holds_iff parts.1
      rw [Table.value_choice wf found, Linear.value_congr parts.2.1, Linear.value_congr parts.2.2, same, dictated]
      simp [this]
    case «exists» => exact absurd found plain.no_quantifier

end Guess

namespace Table

/-- Accepts an inference from the `earlier` facts, and returns what it derives. -/
def infer (table : Table) (clauses : Array Clause) (earlier : Array (Option Fact)) (inference : Inference) :
    Check (Option Fact) := do
  let clause ← expect clauses[inference.clause]? s!"there is no clause {inference.clause}"
  let roots := .node clause.constraint.node :: clause.arguments.flatMap fun argument => argument.terms.map (.var ·.1)
  let support : Support := ⟨table.explore (2 ^ 60) roots {}⟩
  support.check table roots
  let guess ← Guess.of table support inference.values
  require (∀ item ∈ support.items.toList, guess.fits table item) "a value is not of the sort of its variable"
  require (guess.holds clause.constraint) "the values do not satisfy the constraint"
  require (inference.premises.map (earlier[·]?) = clause.body.map fun application => some (some (guess.fact application)))
    "the premises are not the facts of the body"
  pure (clause.head.map guess.fact)

def checkDerivation (table : Table) (system : Clauses) (derivation : List Inference) : Check Unit := do
  let clauses := system.clauses.toArray
  let facts ← derivation.foldlM (init := #[]) fun facts inference => do
    let fact ← within s!"inference {facts.size}" (table.infer clauses facts inference)
    pure (facts.push fact)
  require (facts.back? = some none) "the derivation does not end in `false`"

variable {table : Table} {system : Clauses}

theorem infer_sound {earlier : Array (Option Fact)} {inference : Inference} {fact : Option Fact} (plain : table.Plain)
    (derived : ∀ fact ∈ earlier, table.Derives system fact)
    (h : table.infer system.clauses.toArray earlier inference = .ok fact) : table.Derives system fact := by
  passed [infer, Support.check_ok, Std.HashSet.mem_toList, List.forall_mem_cons] at h
  obtain ⟨clause, found, ⟨closed, constraint, arguments⟩, guess, -, fit, holds, premises, rfl⟩ := h
  have ⟨ρ, admits, values, truths⟩ := Guess.right plain closed fit
  have same (application : Application) (mem : application ∈ clause.applications) :
      guess.fact application = table.fact ρ application :=
    congrArg (Prod.mk _) <| List.map_congr_left fun argument isArgument => Linear.value_congr fun term isTerm =>
      (values _ (arguments _ (List.mem_flatMap.mpr
        ⟨argument, List.mem_flatMap.mpr ⟨application, mem, isArgument⟩, List.mem_map_of_mem isTerm⟩))).symm
  have head : clause.head.map guess.fact = clause.head.map (table.fact ρ) :=
    Option.map_congr fun application given => same _ (by simp [Clause.applications, given])
  refine head ▸ .step (by grind) admits ((Guess.holds_iff (truths _ constraint)).mpr holds) fun application mem => ?_
  have ⟨_, _, found⟩ := List.mem_map.mp (premises ▸ List.mem_map_of_mem mem)
  exact same _ (List.mem_append_left _ mem) ▸ derived _ (Array.mem_of_getElem? found)

theorem derivation_sound {derivation : List Inference} (plain : table.Plain)
    (h : table.checkDerivation system derivation = .ok ()) : table.Derives system none := by
  passed [checkDerivation] at h
  obtain ⟨facts, checked, last⟩ := h
  refine foldlM_invariant (fun facts => ∀ fact ∈ facts, table.Derives system fact) checked (by simp) ?_ _
    (Array.mem_of_back? last)
  intro earlier inference _ _ derived h
  passed [] at h
  obtain ⟨fact, inferred, rfl⟩ := h
  exact Array.forall_mem_push.mpr ⟨infer_sound plain derived inferred, derived⟩

end Table

end Sepcert
