import Sepcert.Table.WellFormed

/-!
# The values of the variables

In a well-formed table the values of `Table.value` satisfy each definition as an equation. A query states
these equations as *facts*.
-/

namespace Sepcert

/-- What is true of variable `v`, because of its domain or its definition. -/
def Variable.facts (v : Nat) : Variable → List Formula
  | .named _ .nat _ => [.le (.const 0) (.var v)]
  | .quotient dividend divisor =>
    let remainder := dividend.minus (.var v divisor)
    [.le (.const 0) remainder, .le remainder (.const (divisor - 1))]
  | .choice condition yes no =>
    [.and [.or [.not (.lit condition), .eq (.var v) yes], .or [.lit condition, .eq (.var v) no]]]
  | _ => []

namespace Table

/-- The truth of each node. -/
abbrev truth (table : Table) (ρ : Assignment) : Nat → Prop := Truth table.nodes (table.value ρ)

/-- The values that `τ` gives to the names. -/
def assignment (table : Table) (τ : Valuation) : Assignment := fun name => τ (table.positions[name]?.getD 0)

/-- `τ` has a value for each variable, named or defined, and these satisfy the facts about them. -/
def Satisfies (table : Table) (τ : Valuation) : Prop :=
  ∀ (v : Nat) (definition : Variable), table.variables[v]? = some definition →
    ∀ fact ∈ definition.facts v, fact.Holds τ (Truth table.nodes τ)

variable {table : Table} {ρ x : Assignment} {τ σ : Valuation} {v : Nat}

theorem WellFormed.assignment_name (wf : table.WellFormed) {name domain shared}
    (found : table.variables[v]? = some (.named name domain shared)) : table.assignment τ name = τ v := by
  rw [assignment, wf.names v _ found name rfl, Option.getD_some]

theorem value_named {name domain shared} (found : table.variables[v]? = some (.named name domain shared)) :
    table.value ρ v = ρ name := by
  rw [value, found]

theorem WellFormed.earlier (wf : table.WellFormed) {definition : Variable}
    (found : table.variables[v]? = some definition) :
    ∀ part ∈ table.parts (.var v), horizon table.horizons part ≤ v :=
  wf.definitions v (by grind)

theorem value_quotient (wf : table.WellFormed) {dividend divisor}
    (found : table.variables[v]? = some (.quotient dividend divisor)) :
    table.value ρ v = dividend.value (table.value ρ) / divisor := by
  have earlier := wf.earlier found
  simp only [parts, found, List.forall_mem_map] at earlier
  rw [value, found]
  exact congrArg (· / divisor) (Linear.value_congr fun term mem => if_pos (earlier term mem))

open Classical in
theorem value_choice (wf : table.WellFormed) {condition yes no}
    (found : table.variables[v]? = some (.choice condition yes no)) :
    table.value ρ v = if table.Holds ρ condition then yes.value (table.value ρ) else no.value (table.value ρ) := by
  have earlier := wf.earlier found
  simp only [parts, found, List.forall_mem_cons, List.forall_mem_map, List.forall_mem_append] at earlier
  rw [value, found]
  refine ite_congr (propext (Lit.holds_congr (wf.sees earlier.1 fun u h => if_pos h))) ?_ ?_
  · exact fun _ => Linear.value_congr fun term mem => if_pos (earlier.2.1 term mem)
  · exact fun _ => Linear.value_congr fun term mem => if_pos (earlier.2.2 term mem)

open Classical in
theorem value_exists (wf : table.WellFormed) {bound body} (found : table.variables[v]? = some (.exists bound body)) :
    table.value ρ v = if ∃ ρ', table.Varies bound ρ ρ' ∧ table.Holds ρ' body then 1 else 0 := by
  have earlier := wf.earlier found (.node body.node) (by simp [parts, found])
  rw [value, found]
  refine ite_congr (propext ?_) (fun _ => rfl) (fun _ => rfl)
  exact exists_congr fun _ => and_congr_right fun _ => Lit.holds_congr (wf.sees earlier fun u h => if_pos h)

theorem WellFormed.positive (wf : table.WellFormed) {dividend divisor}
    (found : table.variables[v]? = some (.quotient dividend divisor)) : 0 < divisor :=
  of_decide_eq_true (wf.divides _ (Array.mem_of_getElem? found))

theorem value_satisfies_of_naturals (wf : table.WellFormed)
    (naturals : ∀ name shared, .named name .nat shared ∈ table.variables → 0 ≤ ρ name) :
    table.Satisfies (table.value ρ) := by
  intro v definition found
  cases definition with
  | named name domain shared =>
    cases domain <;> simp [Variable.facts, value_named found]
    exact naturals _ _ (Array.mem_of_getElem? found)
  | quotient dividend divisor =>
    have := Int.emod_nonneg (dividend.value (table.value ρ)) (Int.ne_of_gt (wf.positive found))
    have := Int.emod_lt_of_pos (dividend.value (table.value ρ)) (wf.positive found)
    have := Int.emod_def (dividend.value (table.value ρ)) divisor
    simp [Variable.facts, value_quotient wf found]; omega
  | choice condition yes no =>
    have := value_choice (ρ := ρ) wf found
    by_cases h : condition.Holds (table.truth ρ) <;> simp_all [Variable.facts, Holds]
  | «exists» => simp [Variable.facts]

theorem value_satisfies (wf : table.WellFormed) (admits : table.Admits ρ) : table.Satisfies (table.value ρ) :=
  value_satisfies_of_naturals wf (admits · .nat)

theorem WellFormed.truth_top (wf : table.WellFormed) (τ : Valuation) : Truth table.nodes τ 0 :=
  (truth_model wf.ordered τ 0 _ wf.top).mpr (by simp [Node.Holds])

/-! Variables past the end of the table are free for other uses. -/

theorem WellFormed.truth_beyond (wf : table.WellFormed) (same : ∀ v < table.variables.size, τ v = σ v) :
    Truth table.nodes τ = Truth table.nodes σ :=
  funext fun n => propext (wf.sees (wf.horizon_le n) same)

theorem Satisfies.beyond (satisfies : table.Satisfies σ) (wf : table.WellFormed)
    (same : ∀ v < table.variables.size, τ v = σ v) : table.Satisfies τ := by
  intro v definition found
  have own := same v (by grind)
  have sums (sum : Linear) (h : ∀ term ∈ sum.terms, .var term.1 ∈ table.parts (.var v)) : sum.value τ = sum.value σ :=
    Linear.value_congr fun term mem => same _ (Nat.lt_trans (wf.earlier found _ (h term mem)) (by grind))
  have facts := satisfies v definition found
  rw [wf.truth_beyond same]
  cases definition with
  | named _ domain => cases domain <;> simp [Variable.facts, own] at facts ⊢; exact facts
  | quotient dividend => simpa [Variable.facts, own, sums dividend (by grind [parts])] using facts
  | choice _ yes no => simpa [Variable.facts, own, sums yes (by grind [parts]), sums no (by grind [parts])] using facts
  | «exists» => simp [Variable.facts]

/-! ## Points -/

theorem isShared_iff : table.isShared v ↔ ∃ name domain, table.variables[v]? = some (.named name domain true) := by
  unfold isShared; split <;> simp_all

theorem point_shared (shared : table.isShared v) : table.point ρ (table.name v) = ρ (table.name v) := by
  have ⟨name, domain, found⟩ := isShared_iff.mp shared
  exact if_pos ⟨domain, by simpa [Table.name, found] using Array.mem_of_getElem? found⟩

theorem value_shared (shared : table.isShared v) : table.value ρ v = table.point ρ (table.name v) := by
  have ⟨name, domain, found⟩ := isShared_iff.mp shared
  rw [point_shared shared, value_named found, Table.name, found]

theorem point_in_space (admits : table.Admits ρ) : table.space (table.point ρ) := by
  refine ⟨fun name domain shared mem => ?_, funext fun name => ?_⟩ <;> unfold point <;> split
  · exact admits _ _ _ mem
  · cases domain <;> simp [Domain.Has]
  all_goals rfl

theorem set_in_space {lit : Lit} : table.set lit x → table.space x
  | ⟨_, admits, same, _⟩ => same ▸ point_in_space admits

end Table

end Sepcert
