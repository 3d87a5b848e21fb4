import Sepcert.Automata.Machine

/-!
# The complement of a machine, and determinism

The complement accepts every word that the machine does not. The converse needs determinism, and no refutation
needs the converse.
-/

namespace Sepcert.Machine

/-- The complement over the letters below `size`. Its last state is *outside*. -/
def complement (m : Machine) (size : Nat) : Machine :=
  let (outside, leaving) := (m.targets.size, groupBy (·.source) m.transitions)
  let escapes := (List.range (outside + 1)).map fun p =>
    Transition.mk p (Label.others size ((leaving.getD p []).flatMap (·.label))) [] outside
  ⟨m.initial, m.transitions ++ escapes.filter (·.label ≠ []), (m.targets.map (·.negation)).push (.const true)⟩

variable {m : Machine} {size : Nat} {word : Word}

/-- The complement has a run on each word, which is one of the machine unless it ends outside. -/
theorem complement_runs (bounded : m.Bounded) (letters : ∀ letter ∈ word, letter < size) : ∀ p ≤ m.targets.size,
    ∃ sum q, Runs (m.complement size).transitions p word sum q ∧ (∀ c, (∀ t ∈ m.transitions, t.update = []) →
    sum c = 0) ∧
      (q = m.targets.size ∨ p < m.targets.size ∧ q < m.targets.size ∧ Runs m.transitions p word sum q) := by
  induction word with
  | nil =>
    refine fun p _ => ⟨0, p, .stop, by simp, ?_⟩
    by_cases outside : p = m.targets.size
    · exact .inl outside
    · exact .inr ⟨by omega, by omega, .stop⟩
  | cons letter rest ih =>
    have ⟨first, others⟩ := List.forall_mem_cons.mp letters
    intro p exists'
    by_cases read : ∃ t ∈ m.transitions, t.source = p ∧ t.label.has letter
    · obtain ⟨t, mem, rfl, has⟩ := read
      have ⟨source, destination⟩ := bounded.2 t mem
      have ⟨sum, q, runs, zero, own⟩ := ih others t.destination (by omega)
      exact ⟨_, q, .step (letter := some letter) (List.mem_append_left _ mem) has runs,
          fun c h => by simp [zero c h, h t mem],
        own.imp_right fun ⟨_, last, runs⟩ => ⟨source, last, .step (letter := some letter) mem has runs⟩⟩
    · have ⟨sum, q, runs, zero, own⟩ := ih others m.targets.size (by omega)
      let label := Label.others size ((m.transitions.filter (·.source = p)).flatMap (·.label))
      have has : label.has letter :=
        Label.has_others.mpr ⟨first, by simp only [Label.has_iff] at read ⊢; grind⟩
      refine ⟨_, q, .step (t := ⟨p, label, [], m.targets.size⟩) (letter :=
        some letter) ?_ has runs, by simpa using zero, .inl (by omega)⟩
      refine List.mem_append_right _ (List.mem_filter.mpr ⟨List.mem_map.mpr ⟨p, by simp; omega, by simp [label]⟩, ?_⟩)
      exact decide_eq_true fun empty => by simp only at empty; simp [empty] at has

/-- On each word the complement ends with some counters, at which it accepts or the machine does. -/
theorem complement_covers (bounded : m.Bounded) (letters : ∀ letter ∈ word, letter < size) :
    ∃ sum, ((∀ t ∈ m.transitions, t.update = []) → sum = 0) ∧ ∀ I, m.Accepts I word sum ∨
    (m.complement size).Accepts I word sum := by
  have ⟨sum, q, runs, zero, own⟩ := complement_runs bounded letters m.initial (Nat.le_of_lt bounded.1)
  refine ⟨sum, fun h => funext (zero · h), fun I => ?_⟩
  rcases own with rfl | ⟨_, exists', own⟩
  · exact .inr ⟨_, runs, by simp [target, complement, Array.getElem_push]⟩
  by_cases holds : (m.target q).Holds I
  · exact .inl ⟨q, own, holds⟩
  · exact .inr ⟨q, runs, by simpa [target, complement, exists', Array.getElem?_push_lt] using holds⟩

end Sepcert.Machine

namespace Sepcert

def isDeterministic (transitions : List Transition) : Bool :=
  let leaving := groupBy (·.1.source) transitions.zipIdx
  transitions.zipIdx.all fun s => s.1.label ≠ [] ∧ ∀ t ∈ leaving.getD s.1.source [],
    s.2 = t.2 ∨ s.1.label.meet t.1.label = []

theorem deterministic_of_test {transitions : List Transition} (h : isDeterministic transitions) :
    Deterministic transitions := by
  simp only [isDeterministic, List.all_eq_true, decide_eq_true_eq, getD_groupBy, List.mem_filter,
    List.mem_zipIdx_iff_getElem?] at h
  intro s mem
  have ⟨i, first⟩ := List.getElem?_of_mem mem
  refine ⟨(h (s, i) first).1, fun t mem letter source own other => ?_⟩
  have ⟨j, second⟩ := List.getElem?_of_mem mem
  have common := Label.has_meet.mpr ⟨own, other⟩
  rcases (h (s, i) first).2 (t, j) ⟨second, source.symm⟩ with same | disjoint <;> simp_all

end Sepcert
