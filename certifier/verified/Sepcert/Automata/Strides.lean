import Sepcert.Automata.Machine

/-!
# Two machines in step

In a *stride* both machines read a letter, or one takes a silent transition while the other stays. Chains of
strides are the pairs of runs on one word. `bundles` lists the strides from a pair of states, as the format
merges them into edges.
-/

namespace Sepcert

/-- The first or the second of two. -/
def pick {α : Type} (side : Bool) (pair : α × α) : α := if side then pair.2 else pair.1

/-- For each machine its effect, or `none` if it stays. -/
abbrev Effects := Option Effect × Option Effect

abbrev Stride := Option Nat × Effects

def Effects.next (effects : Effects) (pair : Nat × Nat) : Nat × Nat :=
  (effects.1.elim pair.1 (·.2), effects.2.elim pair.2 (·.2))

def Machine.Takes (m : Machine) (p : Nat) (letter : Option Nat) : Option Effect → Prop
  | none => letter = none
  | some effect => m.Step p (letter, effect) effect.2

def Strides (factors : Machine × Machine) (pair : Nat × Nat) (stride : Stride) (next : Nat × Nat) : Prop :=
  factors.1.Takes pair.1 stride.1 stride.2.1 ∧ factors.2.Takes pair.2 stride.1 stride.2.2 ∧
    (stride.1 = none → stride.2.1.isSome ≠ stride.2.2.isSome) ∧ next = stride.2.next pair

/-- The hop of one machine in a stride. -/
def Stride.hop (side : Bool) (stride : Stride) : Option Hop := (pick side stride.2).map (stride.1, ·)

variable {factors : Machine × Machine} {pair last : Nat × Nat}

theorem Machine.Step.destination {m : Machine} {p q : Nat} {hop : Hop} : m.Step p hop q → hop.2.2 = q
  | ⟨_, _, _, _, effect, destination⟩ => effect ▸ destination

theorem unzip_strides {strides : List Stride} (chain : Chain (Strides factors) pair strides last) (side : Bool) :
    Chain (pick side factors).Step (pick side pair) (strides.filterMap (Stride.hop side)) (pick side last) ∧
      spelled (strides.filterMap (Stride.hop side)) = strides.filterMap (·.1) := by
  induction chain with
  | nil => exact ⟨.nil, rfl⟩
  | @cons pair stride _ _ _ step _ ih =>
    obtain ⟨left, right, -, rfl⟩ := step
    have takes : (pick side factors).Takes (pick side pair) stride.1 (pick side stride.2) := by
      cases side <;> assumption
    have next : pick side (stride.2.next pair) = (pick side stride.2).elim (pick side pair) (·.2) := by
      cases side <;> rfl
    rw [next] at ih
    rw [List.filterMap_cons, List.filterMap_cons, Stride.hop, ← ih.2]
    cases effect : pick side stride.2 <;> rw [effect] at takes ih
    · exact ⟨ih.1, by rw [show stride.1 = none from takes]; rfl⟩
    · exact ⟨.cons takes ih.1, by cases stride.1 <;> rfl⟩

theorem zip_strides {left right : List Hop} {p q : Nat} (first : Chain factors.1.Step p left last.1)
    (second : Chain factors.2.Step q right last.2) (same : spelled left = spelled right) :
    ∃ strides, Chain (Strides factors) (p, q) strides last ∧
      strides.filterMap (Stride.hop false) = left ∧ strides.filterMap (Stride.hop true) = right := by
  match left, right with
  | [], [] => exact ⟨[], by simp_all, rfl, rfl⟩
  | (none, effect) :: left, right =>
    obtain ⟨_, step, first⟩ := chain_cons.mp first
    cases step.destination
    obtain ⟨strides, chain, rfl, rfl⟩ := zip_strides first second same
    exact ⟨(none, some effect, none) :: strides, .cons ⟨step, rfl, by simp, rfl⟩ chain, rfl, rfl⟩
  | left, (none, effect) :: right =>
    obtain ⟨_, step, second⟩ := chain_cons.mp second
    cases step.destination
    obtain ⟨strides, chain, rfl, rfl⟩ := zip_strides first second same
    exact ⟨(none, none, some effect) :: strides, .cons ⟨rfl, step, by simp, rfl⟩ chain, rfl, rfl⟩
  | (some a, own) :: left, (some b, other) :: right =>
    obtain ⟨_, step, first⟩ := chain_cons.mp first
    obtain ⟨_, step', second⟩ := chain_cons.mp second
    obtain ⟨rfl, later⟩ := List.cons.inj same
    cases step.destination
    cases step'.destination
    obtain ⟨strides, chain, rfl, rfl⟩ := zip_strides first second later
    exact ⟨(some a, some own, some other) :: strides, .cons ⟨step, step', by simp, rfl⟩ chain, rfl, rfl⟩
  | [], (some _, _) :: _ | (some _, _) :: _, [] => cases same
termination_by left.length + right.length

/-- The label on which two options make a move, if they do. -/
def common : Option Transition → Option Transition → Option Label
  | some s, some t => let label := s.label.meet t.label; if label = [] then none else some label
  | some t, none | none, some t => if t.label = [] then some [] else none
  | none, none => none

def options (leaving : List Transition) : List (Option Transition) := leaving.map some ++ [none]

/-- The moves of two states, from the transitions that leave them. -/
def moves (left right : List Transition) : List (Label × Effects) :=
  (options left).flatMap fun s => (options right).filterMap fun t =>
    (common s t).map (·, s.map (·.effect), t.map (·.effect))

/-- The moves, with those that have the same effects merged. -/
def bundles (left right : List Transition) : List (Label × Effects) :=
  let moves := moves left right
  (moves.map (·.2)).eraseDups.map fun effects => (Label.tidy ((moves.filter (·.2 = effects)).flatMap (·.1)), effects)

variable {left right : List Transition} {label : Label} {effects : Effects} {letter : Option Nat}

theorem mem_moves : (label, effects) ∈ moves left right ↔ ∃ s t : Option Transition, (∀ own ∈ s, own ∈ left) ∧
    (∀ own ∈ t, own ∈ right) ∧ common s t = some label ∧ effects = (s.map (·.effect), t.map (·.effect)) := by
  have options {leaving : List Transition} {s : Option Transition} :
      s ∈ options leaving ↔ ∀ own ∈ s, own ∈ leaving := by
    cases s <;> simp [options]
  simp only [moves, List.mem_flatMap, List.mem_filterMap, options, Option.map_eq_some_iff]
  grind

theorem common_reads {s t : Option Transition} : (∃ label, common s t = some label ∧ label.Reads letter) ↔
    s.elim (letter = none) (·.label.Reads letter) ∧ t.elim (letter = none) (·.label.Reads letter) ∧
      (letter = none → s.isSome ≠ t.isSome) := by
  have nonempty {a b : Label} {letter : Nat} (ha : a.has letter) (hb : b.has letter) : a.meet b ≠ [] :=
    fun h => by simpa [h] using Label.has_meet.mpr ⟨ha, hb⟩
  cases s <;> cases t <;> cases letter <;> simp [common, Label.Reads, and_assoc]
  all_goals first | exact nonempty | grind [Label.has_nil]

theorem bundles_read : (∃ label, (label, effects) ∈ bundles left right ∧ label.Reads letter) ↔
    ∃ label, (label, effects) ∈ moves left right ∧ label.Reads letter := by
  have silent {label : Label} (mem : (label, effects) ∈ moves left right) :
      label = [] ↔ effects.1.isSome ≠ effects.2.isSome := by
    obtain ⟨s, t, -, -, found, rfl⟩ := mem_moves.mp mem
    cases s <;> cases t <;> simp [common] at found ⊢ <;> grind
  have merged : (∃ label, (label, effects) ∈ bundles left right ∧ label.Reads letter) ↔
      (∃ label, (label, effects) ∈ moves left right) ∧
      (Label.tidy (((moves left right).filter (·.2 = effects)).flatMap (·.1))).Reads letter := by
    simp only [bundles, List.mem_map, List.mem_eraseDups]
    constructor
    · rintro ⟨_, ⟨_, ⟨move, mem, rfl⟩, ⟨⟩⟩, reads⟩; exact ⟨⟨move.1, mem⟩, reads⟩
    · exact fun ⟨⟨label, mem⟩, reads⟩ => ⟨_, ⟨_, ⟨_, mem, rfl⟩, rfl⟩, reads⟩
  rw [merged]
  cases letter with
  | none => simp only [Label.Reads, Label.tidy_eq_nil, List.flatMap_eq_nil_iff, List.mem_filter]; grind
  | some a =>
    simp only [Label.Reads, Label.has_tidy]
    simp only [Label.has_iff, List.mem_flatMap, List.mem_filter, decide_eq_true_eq]
    exact ⟨fun ⟨_, range, ⟨⟨label, _⟩, ⟨mem, same⟩, inLabel⟩, h⟩ => ⟨label, same ▸ mem, range, inLabel, h⟩,
      fun ⟨label, mem, range, inLabel, h⟩ => ⟨⟨label, mem⟩, range, ⟨_, ⟨mem, rfl⟩, inLabel⟩, h⟩⟩

theorem Machine.takes_iff {m : Machine} {p : Nat} {effect : Option Effect} : m.Takes p letter effect ↔
    ∃ s : Option Transition, (∀ own ∈ s, own ∈ m.transitions.filter (·.source = p)) ∧
      s.elim (letter = none) (·.label.Reads letter) ∧ s.map (·.effect) = effect := by
  cases effect with
  | none => simp [Takes]
  | some effect =>
    refine ⟨fun ⟨t, _, _, _, _, _⟩ => ⟨some t, by simp_all⟩, ?_⟩
    rintro ⟨_ | t, mem, reads, ⟨⟩⟩
    simp at mem
    exact ⟨t, mem.1, mem.2, reads, rfl, rfl⟩

/-- The bundles of a pair of states are exactly its strides. -/
theorem strides_iff {next : Nat × Nat} : Strides factors pair (letter, effects) next ↔ next = effects.next pair ∧
    ∃ label,
    (label, effects) ∈ bundles (factors.1.transitions.filter (·.source = pair.1))
    (factors.2.transitions.filter (·.source = pair.2)) ∧
      label.Reads letter := by
  obtain ⟨own, other⟩ := effects
  rw [bundles_read]
  simp only [Strides, Machine.takes_iff, mem_moves]
  constructor
  · rintro ⟨⟨s, hs, first, rfl⟩, ⟨t, ht, second, rfl⟩, one, same⟩
    have ⟨label, found, reads⟩ := common_reads.mpr ⟨first, second, by simpa using one⟩
    exact ⟨same, label, ⟨s, t, hs, ht, found, rfl⟩, reads⟩
  · rintro ⟨same, label, ⟨s, t, hs, ht, found, ⟨⟩⟩, reads⟩
    have ⟨first, second, one⟩ := common_reads.mp ⟨label, found, reads⟩
    exact ⟨⟨s, hs, first, rfl⟩, ⟨t, ht, second, rfl⟩, by simpa using one, same⟩

end Sepcert
