import Sepcert.Evidence

/-! # Integers that a separator does not tell apart. They fall into finitely many classes. -/

namespace Sepcert.Observation

def Valid (o : Observation) : Prop := 0 < o.modulus ∧ ∀ range ∈ o.thresholds, range.1 < range.2
deriving Decidable

def clamp (o : Observation) (x : Int) : Int :=
  match o.thresholds with
  | none => 0
  | some (low, high) => max low (min high x)

def Alike (o : Observation) (x y : Int) : Prop := x % o.modulus = y % o.modulus ∧ o.clamp x = o.clamp y

variable {o : Observation} {x y z : Int}

theorem Alike.refl : o.Alike x x := ⟨rfl, rfl⟩

theorem Alike.symm (h : o.Alike x y) : o.Alike y x := ⟨h.1.symm, h.2.symm⟩

theorem Alike.trans (h : o.Alike x y) (h' : o.Alike y z) : o.Alike x z := ⟨h.1.trans h'.1, h.2.trans h'.2⟩

theorem congruent_iff {m : Int} : x % m = y % m ↔ m ∣ x - y := by
  rw [Int.emod_eq_emod_iff_emod_sub_eq_zero, Int.dvd_iff_emod_eq_zero]


/-- Each integer is alike to one that lies within a modulus of the thresholds. -/
theorem finite (valid : o.Valid) : ∃ representatives : List Int, ∀ x, ∃ r ∈ representatives, o.Alike x r := by
  obtain ⟨m, thresholds⟩ := o
  let range := thresholds.getD (0, 1)
  have positive : 0 < m := valid.1
  have ordered : range.1 < range.2 := by cases thresholds; exact Int.zero_lt_one; exact valid.2 _ rfl
  suffices ∀ x, ∃ r, range.1 - m ≤ r ∧ r < range.2 + m ∧ Alike ⟨m, thresholds⟩ x r by
    refine ⟨(List.range (range.2 - range.1 + 2 * m).toNat).map fun n : Nat => range.1 - m + n, fun x => ?_⟩
    have ⟨r, above, below, alike⟩ := this x
    exact ⟨r, List.mem_map.mpr ⟨(r - (range.1 - m)).toNat, by simp; omega, by omega⟩, alike⟩
  intro x
  have near (base : Int) : ∃ r, base ≤ r ∧ r < base + m ∧ x % m = r % m :=
    ⟨base + (x - base) % m, by have := Int.emod_nonneg (x - base) (b := m); omega,
      by have := Int.emod_lt_of_pos (x - base) positive; omega, by rw [Int.add_emod_emod]; congr 1; omega⟩
  have ⟨r, bounds, congruent⟩ : ∃ r, (range.1 - m ≤ r ∧ r < range.2 + m ∧
      max range.1 (min range.2 x) = max range.1 (min range.2 r)) ∧ x % m = r % m := by
    by_cases x < range.1
    · have ⟨r, _, _, h⟩ := near (range.1 - m); exact ⟨r, by omega, h⟩
    by_cases range.2 ≤ x
    · have ⟨r, _, _, h⟩ := near range.2; exact ⟨r, by omega, h⟩
    · exact ⟨x, by omega, rfl⟩
  exact ⟨r, bounds.1, bounds.2.1, congruent, by cases thresholds; rfl; exact bounds.2.2⟩

end Sepcert.Observation
