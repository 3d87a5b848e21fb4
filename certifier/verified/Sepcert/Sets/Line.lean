import Sepcert.Basic.Eventually
import Sepcert.Basic.Terms

/-!
# Lines that no monadic formula tells apart

Two lines that start together and move each coordinate the same way end up on one side of every bound,
and meet the same residues whenever `k` is a multiple of the modulus.
-/

namespace Sepcert

structure Line (α : Type) where
  start : α → Int
  direction : α → Int

def Line.at {α : Type} (line : Line α) (k : Nat) : α → Int := fun v => line.start v + k * line.direction v

/-- The lines have one start and the same signs, and on parameters they are equal. -/
def Line.Parallel (parameters : List String) (a b : Line String) : Prop :=
  ∀ v, a.start v = b.start v ∧ (a.direction v).sign = (b.direction v).sign ∧
    (v ∈ parameters → a.direction v = b.direction v)

theorem same_sign {p q : Int} (h : p.sign = q.sign) : (p < 0 ↔ q < 0) ∧ (p = 0 ↔ q = 0) := by
  rw [← Int.sign_eq_neg_one_iff_neg, ← Int.sign_eq_zero_iff_zero, h, Int.sign_eq_neg_one_iff_neg,
    Int.sign_eq_zero_iff_zero]
  simp

variable {parameters : List String} {a b : Line String}

theorem Line.Parallel.bound (parallel : Parallel parameters a b) (v : String) (bound : Int) :
    Eventually fun k => a.at k v ≤ bound ↔ b.at k v ≤ bound := by
  have ⟨start, sign, _⟩ := parallel v
  have := same_sign sign
  exact ((Eventually.below (a.start v) (a.direction v) bound).and (.below (b.start v) (b.direction v) bound)).mono
    fun k h => by simp only [Line.at]; omega

theorem Line.Parallel.agree (parallel : Parallel parameters a b) (φ : Monadic) :
    Eventually fun k => φ.Holds parameters (a.at k) ↔ φ.Holds parameters (b.at k) := by
  induction φ with simp only [Monadic.Holds]
  | not φ ih => exact ih.mono fun _ => not_congr
  | and φ ψ left right => exact (left.and right).mono fun _ h => and_congr h.1 h.2
  | onParameters condition =>
    refine .always fun k => Iff.of_eq (congrArg condition (List.map_congr_left fun v mem => ?_))
    rw [Line.at, Line.at, (parallel v).1, (parallel v).2.2 mem]
  | atMost v bound => exact parallel.bound v bound
  | congruent v remainder modulus =>
    rcases Nat.eq_zero_or_pos modulus with rfl | positive
    · -- Congruence modulo 0 is equality, which is two bounds.
      refine ((parallel.bound v remainder).and (parallel.bound v (remainder - 1))).mono fun k h => ?_
      simp only [Int.natCast_zero, Int.zero_dvd]
      omega
    refine (Eventually.multiple positive).mono fun k divides => ?_
    have drop (s p : Int) : (modulus : Int) ∣ s + k * p - remainder ↔ (modulus : Int) ∣ s - remainder := by
      rw [show s + k * p - remainder = s - remainder + k * p by omega]
      exact Int.dvd_add_left (Int.dvd_mul_of_dvd_left (Int.natCast_dvd_natCast.mpr divides))
    rw [Line.at, Line.at, drop, drop, (parallel v).1]

end Sepcert
