import Sepcert.Automata.Machine

/-! # The join of two machines reads a word of the first, the joint, and a word of the second -/

namespace Sepcert.Machine

def shift (offset : Nat) (t : Transition) : Transition :=
  { t with source := offset + t.source, destination := offset + t.destination }

def join (a b : Machine) : Machine :=
  let offset := a.targets.size
  let joints := ((List.range offset).filter (a.target · = .const true)).map
    (⟨·, [(joint, joint)], [], offset + b.initial⟩)
  ⟨a.initial, a.transitions ++ joints ++ b.transitions.map (shift offset), Array.replicate offset (.const false) ++
    b.targets⟩

/-- The join keeps no target of its first machine, so these must be constants. -/
def Joinable (a : Machine) : Prop := a.Bounded ∧ ∀ target ∈ a.targets, target = .const true ∨ target = .const false
deriving Decidable

variable {a b : Machine} {I : Nat → Prop} {word : Word} {sum : Valuation} {p q : Nat}

theorem mem_join {t : Transition} : t ∈ (a.join b).transitions ↔ t ∈ a.transitions ∨
    (∃ p, (p < a.targets.size ∧ a.target p = .const true) ∧ ⟨p, [(joint, joint)], [], a.targets.size + b.initial⟩ = t) ∨
    ∃ s ∈ b.transitions, shift a.targets.size s = t := by
  simp [join]

theorem target_join : (a.join b).target q = if q < a.targets.size then .const false else
    b.target (q - a.targets.size) := by
  simp only [target, join]; grind

/-- A run that is in the second machine stays there. -/
theorem runs_second (bounded : a.Bounded) (runs : Runs (a.join b).transitions p word sum q)
    (second : a.targets.size ≤ p) :
    Runs b.transitions (p - a.targets.size) word sum (q - a.targets.size) := by
  induction runs with
  | stop => exact .stop
  | step mem reads _ ih =>
    rcases mem_join.mp mem with mem | ⟨_, ⟨_, _⟩, rfl⟩ | ⟨t, own, rfl⟩
    · have := bounded.2 _ mem; omega
    · simp only at second; omega
    · simp only [shift, Nat.add_sub_cancel_left, Nat.le_add_right, true_implies] at ih ⊢
      exact .step own reads ih

/-- A run from the first machine to the second takes one joint. -/
theorem runs_across (bounded : a.Bounded) (runs : Runs (a.join b).transitions p word sum q) (first : p < a.targets.size)
    (second : ¬ q < a.targets.size) : ∃ u v x y r, Runs a.transitions p u x r ∧ a.target r = .const true ∧
      Runs b.transitions b.initial v y (q - a.targets.size) ∧ word = u ++ joint :: v ∧ sum = x + y := by
  induction runs with
  | stop => contradiction
  | @step _ letter word _ _ mem reads later ih =>
    rcases mem_join.mp mem with mem | ⟨r, ⟨_, ends⟩, rfl⟩ | ⟨t, mem, rfl⟩
    · obtain ⟨u, v, x, y, r, before, ends, after, rfl, rfl⟩ := ih (bounded.2 _ mem).2 second
      exact ⟨_, v, _, y, r, .step mem reads before, ends, after, by simp, add_assoc.symm⟩
    · obtain rfl : letter = some joint := by cases letter <;> simp [Label.Reads, Label.has] at reads ⊢; omega
      exact ⟨[], word, 0, _, r, .stop, ends, by simpa using runs_second bounded later (by simp), rfl, rfl⟩
    · simp only [shift] at first; omega

theorem accepts_join (joinable : a.Joinable) : (a.join b).Accepts I word sum ↔
    ∃ u v x y, a.Accepts I u x ∧ b.Accepts I v y ∧ word = u ++ joint :: v ∧ sum = x + y := by
  constructor
  · intro ⟨q, runs, holds⟩
    rw [target_join] at holds
    split at holds
    · simp at holds
    have ⟨u, v, x, y, r, before, ends, after, same⟩ := runs_across joinable.1 runs joinable.1.1 ‹_›
    exact ⟨u, v, x, y, ⟨r, before, by simp [ends]⟩, ⟨_, after, holds⟩, same⟩
  · rintro ⟨u, v, x, y, ⟨r, before, ends⟩, ⟨q, after, holds⟩, rfl, rfl⟩
    have ends : r < a.targets.size ∧ a.target r = .const true := by
      by_cases exists' : r < a.targets.size <;> simp [target, exists'] at ends ⊢
      exact (joinable.2 _ (Array.getElem_mem exists')).resolve_right fun h => by simp [h] at ends
    have shifted {p : Nat} (runs : Runs b.transitions p v y q) :
        Runs (a.join b).transitions (a.targets.size + p) v y (a.targets.size + q) := by
      clear after holds
      induction runs with
      | stop => exact .stop
      | step mem reads _ ih => exact Runs.step (t := shift _ _) (mem_join.mpr (.inr (.inr ⟨_, mem, rfl⟩))) reads ih
    have across := Runs.step (letter := some joint) (mem_join.mpr (.inr (.inl ⟨r, ends, rfl⟩)))
      (by simp [Label.Reads, Label.has]) (shifted after)
    refine ⟨_, (before.mono fun _ mem => mem_join.mpr (.inl mem)).append (by simpa using across), ?_⟩
    rwa [target_join, if_neg (by omega), Nat.add_sub_cancel_left]

end Sepcert.Machine
