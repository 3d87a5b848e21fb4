/-!
# For all `k` with enough divisors

A witness of inseparability is a family of points or words with a parameter `k`. It does its job once
`k` is large and a multiple of some moduli. A positive multiple of a large number is large, so one
notion covers both demands.
-/

namespace Sepcert

/-- `P` holds of all positive multiples of some number. -/
def Eventually (P : Nat → Prop) : Prop := ∃ m, 0 < m ∧ ∀ k, 0 < k → m ∣ k → P k

namespace Eventually

variable {P Q : Nat → Prop}

theorem always (h : ∀ k, P k) : Eventually P := ⟨1, by omega, fun k _ _ => h k⟩

theorem mono (h : Eventually P) (implies : ∀ k, P k → Q k) : Eventually Q :=
  let ⟨m, positive, h⟩ := h
  ⟨m, positive, fun k hk divides => implies k (h k hk divides)⟩

theorem and (hP : Eventually P) (hQ : Eventually Q) : Eventually fun k => P k ∧ Q k :=
  let ⟨m, hm, hP⟩ := hP
  let ⟨n, hn, hQ⟩ := hQ
  ⟨m * n, Nat.mul_pos hm hn, fun k hk divides =>
    ⟨hP k hk (Nat.dvd_trans (Nat.dvd_mul_right ..) divides), hQ k hk (Nat.dvd_trans (Nat.dvd_mul_left ..) divides)⟩⟩

theorem all {α : Type} {items : List α} {P : α → Nat → Prop} (h : ∀ item ∈ items, Eventually (P item)) :
    Eventually fun k => ∀ item ∈ items, P item k := by
  induction items with
  | nil => exact always (by simp)
  | cons item rest ih =>
    simp only [List.forall_mem_cons] at h ⊢
    exact h.1.and (ih h.2)

theorem witness (h : Eventually P) : ∃ k, P k :=
  let ⟨m, positive, h⟩ := h
  ⟨m, h m positive (Nat.dvd_refl m)⟩

theorem multiple {m : Nat} (positive : 0 < m) : Eventually (m ∣ ·) := ⟨m, positive, fun _ _ h => h⟩

/-- A line that rises passes every bound. -/
theorem rises {slope : Int} (positive : 0 < slope) (bound : Int) : Eventually fun k => bound < k * slope := by
  refine ⟨bound.toNat + 1, by omega, fun k hk divides => ?_⟩
  have large := Nat.le_of_dvd hk divides
  have : (k : Int) * 1 ≤ k * slope := Int.mul_le_mul_of_nonneg_left positive (by omega)
  omega

/-- The slope decides whether a line ends up below a bound, and the start does if the slope is 0. -/
theorem below (start slope bound : Int) :
    Eventually fun k => start + k * slope ≤ bound ↔ slope < 0 ∨ slope = 0 ∧ start ≤ bound := by
  rcases Int.lt_trichotomy slope 0 with falls | rfl | positive
  · exact (rises (slope := -slope) (by omega) (start - bound)).mono (by grind)
  · exact always (by simp)
  · exact (rises positive (bound - start)).mono (by omega)

end Eventually

end Sepcert
