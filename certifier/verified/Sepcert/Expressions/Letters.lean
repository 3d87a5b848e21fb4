import Sepcert.Expressions.Derivative

/-! # The classes of letters that have the same derivatives -/

namespace Sepcert

/-- The coarsest partition of the letters below `size` that splits no label. Nothing is proved about this. -/
def Label.classes (labels : List Label) (size : Nat) : List Label := Id.run do
  let bounds := Std.HashSet.ofList (0 :: labels.flatten.flatMap fun range => [range.1, range.2 + 1])
  let cuts := (bounds.toList.filter (· < size)).mergeSort
  let mut positions : Std.HashMap (List Bool) Nat := {}
  let mut classes : Array Label := #[]
  for (first, next) in cuts.zip (cuts.tail ++ [size]) do
    let inside := labels.map (·.has first)
    if let some position := positions[inside]? then
      classes := classes.modify position ((first, next - 1) :: ·)
    else
      positions := positions.insert inside classes.size
      classes := classes.push [(first, next - 1)]
  return classes.toList.map (·.reverse)

/-- All `letters` are in the label if `sample` is, and otherwise none is. -/
def Label.treatsAs (label letters : Label) (sample : Nat) : Bool :=
  if label.has sample then letters.all fun r => label.any fun s => s.1 ≤ r.1 && r.2 ≤ s.2
  else letters.all fun r => label.all fun s => s.2 < r.1 || r.2 < s.1

theorem Label.has_as {label letters : Label} {letter sample : Nat} (h : label.treatsAs letters sample)
    (has : letters.has letter) : label.has letter = label.has sample := by
  have ⟨range, mem, _⟩ := has_iff.mp has
  unfold treatsAs at h
  split at h <;> have h := List.all_eq_true.mp h range mem
  · rw [‹label.has sample = true›, has_iff]; grind
  · rw [Bool.eq_false_iff.mpr ‹¬ label.has sample›, Bool.eq_false_iff, Ne, has_iff]; grind

/-- A class of letters, with the derivatives of all expressions by one of them. -/
structure LetterClass where
  letters : Label
  sample : Nat
  firsts : Array (List Derivative)

namespace Context

def next (c : Context) (letters : LetterClass) : Derivative → List Derivative := c.derive letters.sample letters.firsts

def classes (c : Context) (size : Nat) : Check (List LetterClass) := do
  let labels := (Std.HashSet.ofList c.labels).toList
  let (classes, sample) := (Label.classes labels size, fun (letters : Label) => (letters.headD (0, 0)).1)
  require (Label.tidy classes.flatten = .below size ∧
    ∀ letters ∈ classes, ∀ label ∈ labels, label.treatsAs letters (sample letters)) "a label splits a class of letters"
  pure (classes.map fun letters => ⟨letters, sample letters, c.firsts (sample letters)⟩)

/-- The classes have just the letters below `size`, and each gives the derivatives by all its letters. -/
structure Serves (c : Context) (classes : List LetterClass) (size : Nat) : Prop where
  covers : ∀ letter, letter < size ↔ ∃ own ∈ classes, own.letters.has letter
  derives : ∀ own ∈ classes, ∀ letter, own.letters.has letter → ∀ d, c.Derives (c.Words d) letter (c.next own d)

theorem Valid.serves {c : Context} {size : Nat} {classes : List LetterClass} (valid : c.Valid)
    (h : c.classes size = .ok classes) : c.Serves classes size := by
  passed [Context.classes] at h
  obtain ⟨⟨all, uniform⟩, rfl⟩ := h
  refine ⟨fun letter => ?_, List.forall_mem_map.mpr fun letters mem letter has =>
    valid.derive fun label own => Label.has_as (uniform letters mem label (by simpa using own)) has⟩
  rw [← Label.has_below, ← all, Label.has_tidy]
  simp only [Label.has_iff, List.mem_flatten, List.mem_map]
  exact ⟨fun ⟨range, ⟨letters, mem, inside⟩, h⟩ => ⟨_, ⟨letters, mem, rfl⟩, range, inside, h⟩, by grind⟩

end Context

end Sepcert
