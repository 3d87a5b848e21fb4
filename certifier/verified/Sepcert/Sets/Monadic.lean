import Sepcert.Basic.Alike

/-!
# From a separator to a monadic formula

The points that are alike to some point of a set form a monadic set. The formula is a decision tree: it
tests the class of one observed variable after another, and ends in a condition on the parameters.
-/

namespace Sepcert

/-- A monadic formula defines `P`. -/
def Definable (parameters : List String) (P : Points) : Prop :=
  ∃ φ : Monadic, ∀ x, φ.Holds parameters x ↔ P x

namespace Definable

variable {parameters : List String} {P Q : Points}

theorem congr (h : Definable parameters P) (same : ∀ x, P x ↔ Q x) : Definable parameters Q :=
  h.imp fun _ h x => (h x).trans (same x)

theorem const (p : Prop) : Definable parameters fun _ => p := ⟨.onParameters fun _ => p, fun _ => .rfl⟩

theorem not : Definable parameters P → Definable parameters (¬ P ·)
  | ⟨φ, h⟩ => ⟨φ.not, fun x => not_congr (h x)⟩

theorem and : Definable parameters P → Definable parameters Q → Definable parameters fun x => P x ∧ Q x
  | ⟨φ, h⟩, ⟨ψ, h'⟩ => ⟨φ.and ψ, fun x => and_congr (h x) (h' x)⟩

theorem or (hP : Definable parameters P) (hQ : Definable parameters Q) : Definable parameters fun x => P x ∨ Q x :=
  (hP.not.and hQ.not).not.congr (by grind)

theorem any {α : Type} {P : α → Points} (items : List α) (h : ∀ item, Definable parameters (P item)) :
    Definable parameters fun x => ∃ item ∈ items, P item x := by
  induction items with
  | nil => exact (const False).congr (by simp)
  | cons item rest ih => exact ((h item).or ih).congr (by simp)

theorem atMost (v : String) (bound : Int) : Definable parameters (· v ≤ bound) := ⟨.atMost v bound, fun _ => .rfl⟩

theorem alike {o : Observation} (valid : o.Valid) (v : String) (r : Int) :
    Definable parameters fun x => o.Alike (x v) r := by
  refine and ⟨.congruent v r o.modulus.toNat, fun x => ?_⟩ ?_
  · simp only [Monadic.Holds, Observation.congruent_iff, Int.toNat_of_nonneg (Int.le_of_lt valid.1)]
  rcases thresholds : o.thresholds with _ | ⟨low, high⟩ <;> simp only [Observation.clamp, thresholds]
  · exact const _
  have : low < high := valid.2 _ thresholds
  by_cases r ≤ low
  · exact (atMost v low).congr (by omega)
  by_cases high ≤ r
  · exact (atMost v (high - 1)).not.congr (by omega)
  · exact ((atMost v r).and (atMost v (r - 1)).not).congr (by omega)

end Definable

/-- The points agree on the parameters, and are alike in each observed variable. -/
def AlikePoints (parameters : List String) (observations : List (String × Observation)) (x y : Assignment) : Prop :=
  parameters.map x = parameters.map y ∧ ∀ entry ∈ observations, entry.2.Alike (x entry.1) (y entry.1)

theorem AlikePoints.refl {parameters observations} {x : Assignment} : AlikePoints parameters observations x x :=
  ⟨rfl, fun _ _ => .refl⟩

theorem definable_closure {parameters : List String} {observations : List (String × Observation)}
    (valid : ∀ entry ∈ observations, entry.2.Valid) (set : Points) :
    Definable parameters fun x => ∃ y, set y ∧ AlikePoints parameters observations x y := by
  induction observations generalizing set with
  | nil =>
    exact ⟨.onParameters fun values => ∃ y, set y ∧ values = parameters.map y, by simp [Monadic.Holds, AlikePoints]⟩
  | cons entry rest ih =>
    obtain ⟨first, others⟩ := List.forall_mem_cons.mp valid
    have ⟨representatives, represents⟩ := Observation.finite first
    refine (Definable.any representatives fun r =>
      (Definable.alike first entry.1 r).and (ih others fun y => set y ∧ entry.2.Alike (y entry.1) r)).congr fun x => ?_
    simp only [AlikePoints, List.forall_mem_cons]
    constructor
    · exact fun ⟨r, _, hx, y, ⟨has, hy⟩, same, alike⟩ => ⟨y, has, same, hx.trans hy.symm, alike⟩
    · intro ⟨y, has, same, hxy, alike⟩
      have ⟨r, mem, hx⟩ := represents (x entry.1)
      exact ⟨r, mem, hx, y, ⟨has, hxy.symm.trans hx⟩, same, alike⟩

end Sepcert
