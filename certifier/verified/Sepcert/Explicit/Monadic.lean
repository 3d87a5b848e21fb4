import Sepcert.Explicit.Periodic

/-! # The test that a formula is monadic: each atom rests on one variable, or on parameters alone -/

namespace Sepcert

variable {space : Points} {parameters : List String}

theorem Decomposable.congr {P Q : Points} (h : Decomposable space parameters P) (same : ∀ x, space x → (P x ↔ Q x)) :
    Decomposable space parameters Q :=
  h.imp fun _ h x inSpace => (h x inSpace).trans (same x inSpace)

theorem Definable.decomposable {P : Points} (h : Definable parameters P) : Decomposable space parameters P :=
  h.imp fun _ h x _ => h x

theorem Decomposable.not {P : Points} : Decomposable space parameters P → Decomposable space parameters (¬ P ·)
  | ⟨φ, h⟩ => ⟨φ.not, fun x inSpace => not_congr (h x inSpace)⟩

theorem Decomposable.and {P Q : Points} : Decomposable space parameters P → Decomposable space parameters Q →
    Decomposable space parameters fun x => P x ∧ Q x
  | ⟨φ, h⟩, ⟨ψ, h'⟩ => ⟨φ.and ψ, fun x inSpace => and_congr (h x inSpace) (h' x inSpace)⟩

theorem Decomposable.all {α : Type} {P : α → Points} {items : List α}
    (h : ∀ item ∈ items, Decomposable space parameters (P item)) :
    Decomposable space parameters fun x => ∀ item ∈ items, P item x := by
  induction items with
  | nil => exact (Definable.const True).decomposable.congr (by simp)
  | cons item rest ih => exact ((h item (.head _)).and (ih fun item mem => h item (.tail _ mem))).congr (by simp)

theorem Decomposable.lit {I : Assignment → Nat → Prop} {l : Lit} (h : Decomposable space parameters (I · l.node)) :
    Decomposable space parameters fun x => l.Holds (I x) := by
  unfold Lit.Holds
  cases l.negated
  · exact h
  · exact h.not

namespace Table

def checkMonadic (table : Table) (parameters : List String) (roots : List Lit) : Check Unit := do
  let support := table.support (.and (roots.map .lit))
  support.check table (roots.map (.node ·.node))
  each support.items.toList fun
    | .node n => if table.nodes[n]? matches some (.and _) then pure () else do
      let names ← table.namesBelow [.node n]
      require (names.length = 1 ∨ ∀ name ∈ names, name ∈ parameters) s!"an atom relates the variables {names}"
    | .var _ => pure ()

variable {table : Table} {roots : List Lit}

theorem atom_monadic {n : Nat} {names : List String} (plain : table.Plain)
    (found : table.namesBelow [.node n] = .ok names)
    (rests : names.length = 1 ∨ ∀ name ∈ names, name ∈ parameters) :
    Decomposable table.space parameters (table.truth · n) := by
  have depends {ρ x : Assignment} (inSpace : table.space x) (same : ∀ name ∈ names, ρ name = x name) :
      table.truth ρ n ↔ table.truth x n :=
    namesBelow_sound plain found inSpace.1 same _ (.head _)
  rcases rests with one | all
  · obtain ⟨name, rfl⟩ := List.length_eq_one_iff.mp one
    exact ((ends_constant plain name n).definable parameters name).decomposable.congr fun x inSpace =>
      depends inSpace (by simp)
  · refine ⟨.onParameters fun values => ∃ ρ, parameters.map ρ = values ∧ table.truth ρ n, fun x inSpace =>
      ⟨?_, fun h => ⟨x, rfl, h⟩⟩⟩
    exact fun ⟨ρ, same, h⟩ => (depends inSpace fun name mem => List.map_inj_left.mp same name (all name mem)).mp h

theorem checkMonadic_sound (plain : table.Plain) (h : table.checkMonadic parameters roots = .ok ()) :
    ∀ root ∈ roots, Decomposable table.space parameters (table.Holds · root) := by
  passed [checkMonadic, Support.check_ok, List.forall_mem_map, Std.HashSet.mem_toList] at h
  generalize table.support _ = support at h
  obtain ⟨⟨closed, inside⟩, atoms⟩ := h
  suffices ∀ n, .node n ∈ support.items → Decomposable table.space parameters (table.truth · n) from fun root mem =>
    .lit (this _ (inside root mem))
  intro n
  induction n using Nat.strongRecOn with
  | ind n ih =>
  intro mem
  have h := atoms _ mem
  dsimp only at h
  split at h
  · rename_i children found
    refine (Decomposable.all (items := children) fun child isChild =>
        .lit (ih _ (ordered_child plain.ordered found child isChild) ?_)).congr
      fun x _ => (truth_model plain.ordered _ n _ found).symm
    exact closed _ mem _ (by grind [parts])
  · passed [Bool.false_eq_true, if_false] at h
    obtain ⟨_, found, rests⟩ := h
    exact atom_monadic plain found rests

end Table

end Sepcert
