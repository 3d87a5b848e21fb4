import Sepcert.Table.Values

/-!
# The support of a formula

The support is the set of the nodes and variables that a formula mentions. Where a proof needs it to be
closed, the checker tests that it is. A formula depends on nothing outside a closed support.
-/

namespace Sepcert

structure Support where
  items : Std.HashSet Item

/-- Adds all that the `pending` items mention. `fuel` bounds the number of steps. -/
def Table.explore (table : Table) : (fuel : Nat) → (pending : List Item) → Std.HashSet Item → Std.HashSet Item
  | fuel + 1, item :: pending, found =>
    if item ∈ found then table.explore fuel pending found
    else table.explore fuel (table.parts item ++ pending) (found.insert item)
  | _, _, found => found

def Table.support (table : Table) (f : Formula) : Support := ⟨table.explore (2 ^ 60) (f.leaves []) {}⟩

/-- The search finds only what is mentioned. -/
theorem Table.support_mentions {table : Table} {lit : Lit} :
    ∀ item ∈ (table.support (.lit lit)).items, table.Mentions lit item := by
  suffices ∀ fuel pending (found : Std.HashSet Item),
      (∀ item, item ∈ pending ∨ item ∈ found → table.Mentions lit item) →
      ∀ item ∈ table.explore fuel pending found, table.Mentions lit item from
    this _ _ _ (by simp [Formula.leaves, Mentions.root])
  intro fuel pending found
  fun_induction explore table fuel pending found <;> grind [Mentions.part]

/-- Two valuations give an item the same value. -/
def Item.Agrees (nodes : Array Node) (τ σ : Valuation) : Item → Prop
  | .node n => Truth nodes τ n ↔ Truth nodes σ n
  | .var v => τ v = σ v

namespace Support

/-- The nodes, ascending. -/
def nodes (support : Support) : List Nat :=
  (support.items.toList.filterMap fun | .node n => some n | _ => none).mergeSort

/-- The variables, ascending. -/
def variables (support : Support) : List Nat :=
  (support.items.toList.filterMap fun | .var v => some v | _ => none).mergeSort

def Closed (support : Support) (table : Table) : Prop := ∀ item ∈ support.items, ∀ part ∈ table.parts item,
    part ∈ support.items

def check (support : Support) (table : Table) (roots : List Item) : Check Unit :=
  require ((∀ item ∈ support.items.toList, ∀ part ∈ table.parts item, part ∈ support.items) ∧
    ∀ root ∈ roots, root ∈ support.items) "a formula is too large to explore"

variable {table : Table} {support : Support} {ρ ρ' : Assignment} {τ : Valuation}

theorem mem_variables {v : Nat} : v ∈ support.variables ↔ .var v ∈ support.items := by
  simp only [variables, List.mem_mergeSort, List.mem_filterMap, Std.HashSet.mem_toList]
  exact ⟨fun ⟨item, _, _⟩ => by cases item <;> simp_all, fun h => ⟨_, h, rfl⟩⟩

theorem check_ok {roots : List Item} {u : Unit} :
    support.check table roots = .ok u ↔ support.Closed table ∧ ∀ root ∈ roots, root ∈ support.items := by
  simp [check, Closed]

/-- Definitions have one solution: values that satisfy the facts of a closed support are those that
`Table.value` gives to it. -/
theorem Closed.unique (closed : support.Closed table) (plain : table.Plain)
    (named : ∀ v name domain shared, .var v ∈ support.items → table.variables[v]? = some (.named name domain shared) →
      ρ name = τ v)
    (facts : ∀ v, .var v ∈ support.items → ∀ definition, table.variables[v]? = some definition →
      ∀ fact ∈ definition.facts v, fact.Holds τ (Truth table.nodes τ)) :
    ∀ item ∈ support.items, (∀ v, item = .var v → v < table.variables.size) →
      item.Agrees table.nodes (table.value ρ) τ := by
  have wf := plain.toWellFormed
  refine wf.induction fun item ih mem exists' => ?_
  have parts : ∀ part ∈ table.parts item, part.Agrees table.nodes (table.value ρ) τ := fun part h =>
    ih part h (closed item mem part h) fun v same => wf.part_exists (same ▸ h)
  cases item with
  | node n =>
    cases found : table.nodes[n]? with
    | none => rw [Item.Agrees, Truth, Truth]; simp [found]
    | some node =>
      simp only [Table.parts_node found, List.forall_mem_append, List.forall_mem_map] at parts
      rw [Item.Agrees, truth_model wf.ordered _ n _ found, truth_model wf.ordered _ n _ found]
      exact Node.holds_congr parts.1 parts.2
  | var v =>
    have found := Array.getElem?_eq_getElem (exists' v rfl)
    have facts := facts v mem _ found
    generalize table.variables[v]'_ = definition at found facts
    rw [Item.Agrees]
    cases definition <;>
      simp only [Table.parts, found, List.forall_mem_cons, List.forall_mem_append, List.forall_mem_map] at parts
    case named => rw [Table.value_named found, named v _ _ _ mem found]
    case quotient dividend divisor =>
      simp [Variable.facts] at facts
      rw [Table.value_quotient wf found, Linear.value_congr parts, Int.ediv_eq_iff_of_pos (wf.positive found),
        Int.mul_comm]
      omega
    case choice condition yes no =>
      have : table.Holds ρ condition ↔ _ := Lit.holds_congr parts.1
      simp [Variable.facts] at facts
      rw [Table.value_choice wf found, Linear.value_congr parts.2.1, Linear.value_congr parts.2.2]
      grind
    case «exists» => exact absurd found plain.no_quantifier

end Support

namespace Table

/-- The names of the variables that `roots` mention. -/
def namesBelow (table : Table) (roots : List Item) : Check (List String) := do
  let support : Support := ⟨table.explore (2 ^ 60) roots {}⟩
  support.check table roots
  pure (support.variables.filterMap fun v => table.variables[v]?.bind (·.name?))

variable {table : Table} {roots : List Lit} {ρ σ : Assignment}

/-- Nodes and variables depend only on the names that they mention. -/
theorem namesBelow_sound {roots : List Item} {names : List String} (plain : table.Plain)
    (h : table.namesBelow roots = .ok names)
    (admits : table.Admits σ) (same : ∀ name ∈ names, ρ name = σ name) :
    ∀ root ∈ roots, root.Agrees table.nodes (table.value ρ) (table.value σ) := by
  passed [namesBelow, Support.check_ok] at h
  obtain ⟨⟨closed, inside⟩, rfl⟩ := h
  intro root mem
  by_cases missing : ∃ v, root = .var v ∧ table.variables.size ≤ v
  · obtain ⟨v, rfl, missing⟩ := missing
    rw [Item.Agrees, value, value, Array.getElem?_eq_none missing]
  refine closed.unique plain ?_ (fun v _ => value_satisfies plain.toWellFormed admits v) root (inside root mem)
    (by grind)
  intro v name _ _ mem found
  rw [value_named found]
  exact same _ (List.mem_filterMap.mpr ⟨v, Support.mem_variables.mpr mem, by rw [found]; rfl⟩)

def namesIn (table : Table) (roots : List Lit) : Check (List String) := table.namesBelow (roots.map (.node ·.node))

theorem namesIn_sound {names : List String} (plain : table.Plain) (h : table.namesIn roots = .ok names)
    (admits : table.Admits σ) (same : ∀ name ∈ names, ρ name = σ name) :
    ∀ root ∈ roots, table.Holds ρ root ↔ table.Holds σ root :=
  fun root mem =>
    Lit.holds_congr (namesBelow_sound plain h admits same (.node root.node) (List.mem_map.mpr ⟨root, mem, rfl⟩))

/-- Accepts `roots` if the only named variables that they mention are `allowed`. -/
def checkMentions (table : Table) (roots : List Lit) (allowed : Nat → Bool) : Check Unit := do
  let names ← table.namesIn roots
  let permitted := Std.HashSet.ofList (((List.range table.variables.size).filter allowed).map table.name)
  each names fun name => require (name ∈ permitted) s!"a formula must not mention `{name}`"

theorem mentions_sound {allowed : Nat → Bool} (plain : table.Plain) (h : table.checkMentions roots allowed = .ok ())
    (admits : table.Admits σ) (same : ∀ v, allowed v → ρ (table.name v) = σ (table.name v)) :
    ∀ root ∈ roots, table.Holds ρ root ↔ table.Holds σ root := by
  passed [checkMentions] at h
  obtain ⟨names, found, permitted⟩ := h
  refine namesIn_sound plain found admits fun name mem => ?_
  have := permitted name mem
  simp at this
  grind

/-- A formula without locals can be evaluated at the point. -/
theorem holds_at_point (plain : table.Plain) (h : table.checkMentions roots table.isShared = .ok ())
    (admits : table.Admits ρ) : ∀ root ∈ roots, table.Holds (table.point ρ) root ↔ table.Holds ρ root :=
  mentions_sound plain h admits fun _ => point_shared

end Table

end Sepcert
