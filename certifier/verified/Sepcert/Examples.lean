import Sepcert.Statement

/-!
# The statement says what it should

A theorem about a wrong or empty statement is worth nothing. These facts follow from the definitions alone, without
the checker.
-/

namespace Sepcert.Examples

/-- Node 3 is `x = y`, and node 5 is `x + 1 = y`. -/
def diagonals : Table where
  variables := #[.named "x" .int true, .named "y" .int true]
  nodes := #[.and [], .atMost [(0, 1), (1, -1)] 0, .atMost [(0, 1), (1, -1)] (-1), .and [⟨1, false⟩, ⟨2, true⟩],
    .atMost [(0, 1), (1, -1)] (-2), .and [⟨2, false⟩, ⟨4, true⟩]]

theorem holds (ρ : Assignment) :
    (diagonals.Holds ρ ⟨3, false⟩ ↔ ρ "x" = ρ "y") ∧ (diagonals.Holds ρ ⟨5, false⟩ ↔ ρ "x" + 1 = ρ "y") := by
  simp [Table.Holds, Lit.Holds, Truth.eq_1 _ _ 1, Truth.eq_1 _ _ 2, Truth.eq_1 _ _ 3, Truth.eq_1 _ _ 4,
      Truth.eq_1 _ _ 5,
    Table.value.eq_1 _ _ 0, Table.value.eq_1 _ _ 1, diagonals, Node.Holds, Terms.value]
  omega

theorem point (ρ : Assignment) : diagonals.point ρ "x" = ρ "x" ∧ diagonals.point ρ "y" = ρ "y" :=
  ⟨if_pos ⟨.int, by simp [diagonals]⟩, if_pos ⟨.int, by simp [diagonals]⟩⟩

/-- The first set has a point, so what follows is not about empty sets. -/
theorem origin : diagonals.set ⟨3, false⟩ fun _ => 0 :=
  ⟨fun _ => 0, fun _ domain _ _ => by
    cases domain <;> simp [Domain.Has], by funext; simp [Table.point], (holds _).1.mpr rfl⟩

/-- `x = y` and `x + 1 = y` are separable, by whether `x` and `y` have the same parity. -/
theorem separable : Separable diagonals.space [] [diagonals.set ⟨3, false⟩, diagonals.set ⟨5, false⟩] := by
  let even (name : String) := Monadic.congruent name 0 2
  let same : Monadic := .and (.not (.and (even "x") (even "y").not)) (.not (.and (even "x").not (even "y")))
  have inside : ∀ x, diagonals.set ⟨3, false⟩ x → same.Holds [] x := by
    rintro _ ⟨ρ, -, rfl, h⟩
    simp [same, even, Monadic.Holds, point, (holds ρ).1.mp h]
  have outside : ∀ x, diagonals.set ⟨5, false⟩ x → ¬ same.Holds [] x := by
    rintro _ ⟨ρ, -, rfl, h⟩
    simp only [same, even, Monadic.Holds, point, ← (holds ρ).2.mp h]
    omega
  have different : diagonals.set ⟨5, false⟩ ≠ diagonals.set ⟨3, false⟩ :=
    fun h => outside _ (h ▸ origin) (inside _ origin)
  classical
  refine ⟨fun set => if set = diagonals.set ⟨3, false⟩ then same else same.not, ?_, ?_⟩
  · simpa [different] using! And.intro inside outside
  · simp [different, Monadic.Holds]

/-- A set with a point is not separable from itself. -/
theorem not_separable_from_itself (table : Table) (parameters : List String) (lit : Lit) (x : Assignment)
    (has : table.set lit x) :
    ¬ Separable table.space parameters [table.set lit, table.set lit] := by
  refine fun ⟨φ, contains, disjoint⟩ => disjoint ⟨x, ?_, by simpa using contains _ (.head _) x has⟩
  obtain ⟨ρ, admits, rfl, -⟩ := has
  refine ⟨fun name domain shared mem => ?_, funext fun name => ?_⟩ <;> unfold Table.point <;> split
  · exact admits _ _ _ mem
  · cases domain <;> simp [Domain.Has]
  all_goals rfl

/-- The words `a*`, with their length in the counter 0. -/
def loop : Automaton := ⟨["p"], 0, [⟨0, [(0, 0)], [(0, 1)], 0⟩], [(0, ⟨0, false⟩)]⟩

/-- A run adds up the updates of its transitions. -/
theorem counts (n : Nat) : ∃ updates, Run loop.transitions 0 (List.replicate n 0) updates 0 ∧ total updates 0 = n := by
  induction n with
  | zero => exact ⟨[], .stop, rfl⟩
  | succ n ih =>
    have ⟨updates, run, sum⟩ := ih
    refine ⟨_, Run.read (t := ⟨0, [(0, 0)], [(0, 1)], 0⟩) (.head _) rfl run, ?_⟩
    simp [total, Terms.value] at sum ⊢
    omega

end Sepcert.Examples
