import Std.Data.HashMap
import Std.Data.HashSet
import Sepcert.Basic.Check
import Sepcert.Table.Formula

/-!
# Well-formed tables

In a well-formed table the names are distinct and no definition refers to a later variable. So proofs can
go by induction over nodes and variables together.
-/

namespace Sepcert

def distinct {α : Type} [BEq α] [Hashable α] (items : List α) : Bool :=
  (Std.HashSet.ofList items).size = items.length

def ascends (items : List Nat) : Bool := (items.zip items.tail).all fun (a, b) => a < b

def Variable.name? : Variable → Option String
  | .named name .. => some name
  | _ => none

def Variable.divides : Variable → Bool
  | .quotient _ divisor => 0 < divisor
  | _ => true

namespace Table

def isShared (table : Table) (v : Nat) : Bool := table.variables[v]? matches some (.named _ _ true)

def isLocal (table : Table) (v : Nat) : Bool := table.variables[v]? matches some (.named _ _ false)

def isBool (table : Table) (v : Nat) : Bool := table.variables[v]? matches some (.named _ .bool _)

def isQuantifier (table : Table) (v : Nat) : Bool := table.variables[v]? matches some (.exists ..)

def positions (table : Table) : Std.HashMap String Nat :=
  .ofList (table.variables.toList.zipIdx.filterMap fun (definition, v) => definition.name?.map (·, v))

/-- For each node, one more than the last variable in it or in any node before it. -/
def horizons (table : Table) : Array Nat :=
  table.nodes.foldl (init := #[]) fun horizons node =>
    horizons.push (node.terms.foldl (fun last term => max last (term.1 + 1)) (horizons.back?.getD 0))

/-- A bound on the variables that an item mentions. -/
def horizon (horizons : Array Nat) : Item → Nat
  | .node n => horizons.getD n 0
  | .var v => v + 1

structure WellFormed (table : Table) : Prop where
  top : table.nodes[0]? = some (.and [])
  ordered : ordered table.nodes
  bounded : ∀ bound ∈ table.horizons, bound ≤ table.variables.size
  nodes : ∀ n < table.nodes.size, ∀ part ∈ table.parts (.node n),
    horizon table.horizons part ≤ horizon table.horizons (.node n)
  definitions : ∀ v < table.variables.size, ∀ part ∈ table.parts (.var v), horizon table.horizons part ≤ v
  divides : ∀ definition ∈ table.variables, definition.divides
  names : ∀ (v : Nat) (definition : Variable), table.variables[v]? = some definition →
    ∀ name ∈ definition.name?, table.positions[name]? = some v

/-- A well-formed table without quantifiers. -/
structure Plain (table : Table) : Prop extends table.WellFormed where
  free : table.quantifiers = []

def hasLit (table : Table) (lit : Lit) : Check Unit :=
  require (lit.node < table.nodes.size) s!"there is no node {lit.node + 1}"

def checkNumbers (table : Table) (terms : Terms) : Check Unit :=
  require (terms.all fun term => !table.isBool term.1 && !table.isQuantifier term.1) "a Boolean is used as a number"

/-- The rules of the format on which no proof depends. -/
def checkForm (table : Table) : Check Unit := do
  require (distinct table.nodes.toList && distinct table.variables.toList) "a node or variable is listed twice"
  each table.nodes.toList fun
    | .atMost [(_, 1)] 0 => pure ()
    | node => table.checkNumbers node.terms
  each table.variables.toList fun
    | .named .. => pure ()
    | .quotient dividend _ => table.checkNumbers dividend.terms
    | .choice condition yes no => table.hasLit condition *> table.checkNumbers (yes.terms ++ no.terms)
    | .exists bound body =>
      table.hasLit body *> require (ascends bound && bound.all table.isLocal)
        "a quantifier does not bind ascending locals"

def check (table : Table) : Check Unit := do
  let (horizons, positions) := (table.horizons, table.positions)
  require (table.nodes[0]? = some (.and [])) "the first node is not `And([])`"
  require (ordered table.nodes) "a gate has a child that is not an earlier node"
  require (∀ bound ∈ horizons, bound ≤ table.variables.size) "a node has a variable that does not exist"
  each (List.range table.nodes.size) fun n =>
    require (∀ part ∈ table.parts (.node n), horizon horizons part ≤ horizon horizons (.node n))
      "the nodes are not in order"
  each (List.range table.variables.size) fun v =>
    require (∀ part ∈ table.parts (.var v), horizon horizons part ≤ v)
      s!"the definition of variable {v} has a variable that is not earlier"
  require (∀ definition ∈ table.variables, definition.divides) "a divisor is not positive"
  each table.variables.toList.zipIdx fun entry =>
    require (∀ name ∈ entry.1.name?, positions[name]? = some entry.2) "two variables have the same name"

def checkPlain (table : Table) : Check Unit := do
  table.check
  require (table.quantifiers = []) "the table has a quantifier"

variable {table : Table}

theorem check_sound (h : table.check = .ok ()) : table.WellFormed := by
  passed [check, List.mem_zipIdx_iff_getElem?, List.mem_range, Array.getElem?_toList] at h
  obtain ⟨top, ordered, bounded, nodes, definitions, divides, names⟩ := h
  exact ⟨top, ordered, bounded, nodes, definitions, divides, fun v definition => names (definition, v)⟩

theorem checkPlain_sound (h : table.checkPlain = .ok ()) : table.Plain := by
  passed [checkPlain] at h
  exact ⟨check_sound h.1, h.2⟩

theorem Plain.no_quantifier (plain : table.Plain) {v : Nat} {bound body} :
    table.variables[v]? ≠ some (.exists bound body) := fun found => by
  simpa [found] using List.filter_eq_nil_iff.mp plain.free v (by grind)

theorem parts_node {n : Nat} {node : Node} (found : table.nodes[n]? = some node) :
    table.parts (.node n) = node.terms.map (.var ·.1) ++ node.children.map (.node ·.node) := by
  cases node <;> simp [parts, found, Node.terms, Node.children]

/-- A property holds of all nodes and variables if it passes from the parts of each to the whole. -/
theorem WellFormed.induction (wf : table.WellFormed) {P : Item → Prop}
    (step : ∀ item, (∀ part ∈ table.parts item, P part) → P item) (item : Item) : P item := by
  generalize bound : horizon table.horizons item = last
  induction last using Nat.strongRecOn generalizing item with
  | ind last earlier =>
  have variables (v : Nat) (h : v < last) : P (.var v) := step _ fun part mem => by
    by_cases exists' : v < table.variables.size
    · exact earlier _ (Nat.lt_of_le_of_lt (wf.definitions v exists' part mem) h) part rfl
    · simp [parts, Array.getElem?_eq_none (Nat.le_of_not_lt exists')] at mem
  have nodes (n : Nat) : horizon table.horizons (.node n) ≤ last → P (.node n) := by
    induction n using Nat.strongRecOn with
    | ind n ih =>
    refine fun h => step _ fun part mem => ?_
    cases found : table.nodes[n]? with
    | none => simp [parts, found] at mem
    | some node =>
      have below := Nat.le_trans (wf.nodes n (by grind) part mem) h
      simp only [parts_node found, List.mem_append, List.mem_map] at mem
      rcases mem with ⟨term, _, rfl⟩ | ⟨child, mem, rfl⟩
      · exact variables _ below
      · exact ih _ (ordered_child wf.ordered found child mem) below
  cases item with
  | node n => exact nodes n (Nat.le_of_eq bound)
  | var v => exact variables v (Nat.le_of_eq bound)

theorem WellFormed.horizon_le (wf : table.WellFormed) (n : Nat) :
    horizon table.horizons (.node n) ≤ table.variables.size := by
  rw [horizon, Array.getD_eq_getD_getElem?]
  cases found : table.horizons[n]? with
  | none => exact Nat.zero_le _
  | some bound => exact wf.bounded _ (Array.mem_of_getElem? found)

theorem WellFormed.part_exists (wf : table.WellFormed) {item : Item} {v : Nat} (mem : .var v ∈ table.parts item) :
    v < table.variables.size := by
  cases item with
  | node n => exact Nat.le_trans (wf.nodes n (by grind [parts]) _ mem) (wf.horizon_le n)
  | var u =>
    have : u < table.variables.size := by grind [parts]
    exact Nat.lt_trans (wf.definitions u this _ mem) this

/-- A node sees only the variables below its horizon. -/
theorem WellFormed.sees (wf : table.WellFormed) {n v : Nat} (h : horizon table.horizons (.node n) ≤ v) {τ σ : Valuation}
    (same : ∀ u < v, τ u = σ u) : Truth table.nodes τ n ↔ Truth table.nodes σ n := by
  refine truth_congr (fun n => horizon table.horizons (.node n) ≤ v) (fun n node inside found => ?_) n h
  have below := wf.nodes n (by grind)
  simp only [parts_node found, List.forall_mem_append, List.forall_mem_map] at below
  exact ⟨fun term mem => same _ (Nat.le_trans (below.1 term mem) inside), fun child mem =>
    Nat.le_trans (below.2 child mem) inside⟩

end Table

end Sepcert
