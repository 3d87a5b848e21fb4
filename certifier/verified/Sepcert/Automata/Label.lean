import Sepcert.Statement

/-! # Labels as sets of letters -/

namespace Sepcert.Label

/-- A transition with this label can read the letter, or can be taken silently for `none`. -/
def Reads (label : Label) : Option Nat → Prop
  | none => label = []
  | some letter => label.has letter

instance {label : Label} {letter : Option Nat} : Decidable (label.Reads letter) := by
  cases letter <;> unfold Reads <;> infer_instance

variable {a b : Label} {letter : Nat}

theorem has_iff : has a letter ↔ ∃ range ∈ a, range.1 ≤ letter ∧ letter ≤ range.2 := by
  simp only [has, List.any_eq_true, Bool.and_eq_true, decide_eq_true_eq]

@[simp] theorem has_nil : has [] letter = false := rfl

theorem has_cons {range : Nat × Nat} :
    has (range :: a) letter ↔ range.1 ≤ letter ∧ letter ≤ range.2 ∨ has a letter := by
  simp [has]

/-- The letters below `size`. -/
def below (size : Nat) : Label := if size = 0 then [] else [(0, size - 1)]

@[simp] theorem has_below {size : Nat} : (below size).has letter ↔ letter < size := by
  unfold below; split <;> simp [has] <;> omega

/-- The ranges are not empty, they ascend, and they stay below `size`. -/
def isWellFormed (a : Label) (size : Nat) : Bool :=
  a.all (fun r => r.1 ≤ r.2 && r.2 < size) && (a.zip a.tail).all fun (r, s) => r.2 < s.1

def meet (a b : Label) : Label :=
  a.flatMap fun r => b.filterMap fun s => if max r.1 s.1 ≤ min r.2 s.2 then some (max r.1 s.1, min r.2 s.2) else none

@[simp] theorem has_meet : (meet a b).has letter ↔ a.has letter ∧ b.has letter := by
  simp only [has_iff, meet, List.mem_flatMap, List.mem_filterMap]
  refine ⟨by grind, fun ⟨⟨r, hr, _⟩, s, hs, _⟩ => ⟨_, ⟨r, hr, s, hs, if_pos (by omega)⟩, by simp only; omega⟩⟩

/-- Puts a range in front of a label, and fuses it with the ranges that it touches. -/
def fuse (range : Nat × Nat) : Label → Label
  | [] => [range]
  | next :: rest =>
    if range.1 ≤ next.1 ∧ next.1 ≤ range.2 + 1 then fuse (range.1, max range.2 next.2) rest else range :: next :: rest

theorem fuse_spec {range : Nat × Nat} : fuse range a ≠ [] ∧ ((fuse range a).has letter ↔ has (range :: a) letter) := by
  fun_induction fuse range a <;> simp_all [has_cons]
  grind

/-- The same letters in as few ranges as possible. -/
def tidy (a : Label) : Label := (a.mergeSort fun r s => r.1 ≤ s.1).foldr fuse []

@[simp] theorem has_tidy : (tidy a).has letter ↔ a.has letter := by
  have sorted : has (a.mergeSort fun r s => r.1 ≤ s.1) letter ↔ a.has letter := by
    simp only [has_iff, List.mem_mergeSort]
  rw [← sorted, tidy]
  clear sorted
  induction a.mergeSort _ <;> simp [fuse_spec.2, has_cons, *]

@[simp] theorem tidy_eq_nil : tidy a = [] ↔ a = [] := by
  have sorted : (a.mergeSort fun r s => r.1 ≤ s.1) = [] ↔ a = [] := by
    simp only [← List.length_eq_zero_iff, List.length_mergeSort]
  rw [← sorted, tidy]
  cases a.mergeSort _ <;> simp [(fuse_spec (letter := 0)).1]

/-- The letters below `size` that are not in `a`. -/
def others (size : Nat) (a : Label) : Label :=
  (tidy a).foldr (fun range rest => meet rest (below range.1 ++ [(range.2 + 1, size)])) (below size)

theorem has_others {size : Nat} : (others size a).has letter ↔ letter < size ∧ ¬ a.has letter := by
  rw [others, ← has_tidy (a := a)]
  induction tidy a with
  | nil => simp
  | cons range rest ih =>
    have : has (below range.1 ++ [(range.2 + 1, size)]) letter ↔ (below range.1).has letter ∨ range.2 < letter ∧
        letter ≤ size := by
      simp [has]; rfl
    grind [has_meet, has_cons, has_below]

end Sepcert.Label
