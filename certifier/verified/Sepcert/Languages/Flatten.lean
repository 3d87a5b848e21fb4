import Sepcert.Automata.Complement
import Sepcert.Automata.Join
import Sepcert.Languages.System

/-! # One machine per language: flattening, and leaving automata out -/

namespace Sepcert

variable {table : Table} {I : Nat → Prop} {word : Word} {sum : Valuation} {system : System} {m : Machine}

def joinAll : List (List Machine) → Check Machine
  | [first :: others] => intersect first others
  | (first :: others) :: rest => do
    let head ← intersect first others
    require head.Joinable "an inner group has a target"
    head.join <$> joinAll rest
  | _ => reject "a group is empty"

theorem joinAll_sound {groups : List (List Machine)} (h : joinAll groups = .ok m) :
    m.Accepts I word sum ↔ Concat I groups word sum := by
  fun_induction joinAll groups generalizing m word sum with
  | case1 => exact intersect_sound h
  | case2 first others rest more ih =>
    passed [] at h
    obtain ⟨head, intersected, joinable, tail, joined, rfl⟩ := h
    rw [Machine.accepts_join joinable, Concat.eq_3 _ _ _ _ _ more]
    simp only [intersect_sound intersected, ih joined]
  | case3 => simp at h

def Machine.constrained (m : Machine) (constraint : Condition) : Machine :=
  { m with targets := m.targets.map (·.both constraint) }

theorem Machine.accepts_constrained {constraint : Condition} :
    (m.constrained constraint).Accepts I word sum ↔ m.Accepts I word sum ∧ constraint.Holds I := by
  have (q : Nat) : ((m.constrained constraint).target q).Holds I ↔ (m.target q).Holds I ∧ constraint.Holds I := by
    cases found : m.targets[q]? <;> simp [target, constrained, found]
  simp only [Accepts, this, ← and_assoc, exists_and_right]
  rfl

namespace System

/-- The system with these counters whose only machine is `m`. -/
def single (system : System) (m : Machine) : System := { system with groups := [[m]], constraint := .const true }

theorem single_words {x : Assignment} :
    (system.single m).words table word x ↔ (∀ letter ∈ word, letter < system.letters) ∧
    ∃ ρ sum, table.point ρ = x ∧ table.Admits ρ ∧ (∀ c ∈ system.counters, table.value ρ c = sum c) ∧
    m.Accepts (table.truth ρ) word sum :=
  and_congr_right' <| exists₂_congr fun _ _ => and_congr_right'
    ⟨fun ⟨fits, h⟩ => ⟨fits.admits, fits.counters, Adds.singleton.mp h⟩, fun ⟨admits, counters, h⟩ =>
      ⟨⟨admits, counters, rfl⟩, Adds.singleton.mpr h⟩⟩

def flatten (system : System) : Check Machine := (·.constrained system.constraint) <$> joinAll system.groups

theorem flatten_words (h : system.flatten = .ok m) : (system.single m).words table = system.words table := by
  passed [flatten] at h
  obtain ⟨_, joined, rfl⟩ := h
  funext word x
  simp only [single_words, Machine.accepts_constrained, joinAll_sound joined]
  exact propext <| and_congr_right' <| exists₂_congr fun _ _ => and_congr_right'
    ⟨fun ⟨admits, counters, h, constraint⟩ => ⟨⟨admits, counters, constraint⟩, h⟩, fun ⟨fits, h⟩ =>
      ⟨fits.admits, fits.counters, h, fits.constraint⟩⟩

/-- The counters that none of the machines updates. -/
def untouched (counters : List Nat) (machines : List Machine) : List Nat :=
  let updated := Std.HashSet.ofList (machines.flatMap (·.transitions.flatMap (·.update.map (·.1))))
  counters.filter (· ∉ updated)

theorem untouched_subset {counters : List Nat} {machines : List Machine} : untouched counters machines ⊆ counters :=
  fun _ mem => (List.mem_filter.mp mem).1

theorem untouched_zero {counters : List Nat} {machines : List Machine} (mem : m ∈ machines)
    (accepts : m.Accepts I word sum) :
    ∀ c ∈ untouched counters machines, sum c = 0 := by
  intro c kept
  refine accepts.choose_spec.1.untouched fun t ht term hterm same => ?_
  simp only [untouched, List.mem_filter, Std.HashSet.mem_ofList, List.contains_eq_mem, decide_eq_true_eq] at kept
  exact kept.2 (List.mem_flatMap.mpr ⟨m, mem, List.mem_flatMap.mpr ⟨t, ht, List.mem_map.mpr ⟨term, hterm, same⟩⟩⟩)

/-- Leaves out machine `j` of group `g` wherever `omitted g j`. -/
def leaveOut (system : System) (omitted : Nat → Nat → Bool) : Check System := do
  let size := readable system.letters
  let gone : List Machine :=
    system.groups.zipIdx.flatMap fun group => (group.1.zipIdx.filter (omitted group.2 ·.2)).map (·.1)
  require (gone.all (·.readsBelow size)) "an automaton reads the joint"
  pure { system with
    counters := untouched system.counters gone
    groups := system.groups.zipIdx.map fun group => group.1.zipIdx.map fun entry => if omitted group.2 entry.2 then
      .universal size else entry.1 }

theorem _root_.Sepcert.Concat.exchange {α : Type} {items : List α} {old new : α → List Machine} (kept : List Nat)
    (concat : Concat I (items.map old) word sum)
    (h : ∀ item ∈ items, ∀ word own, AllAccept I (old item) word own → ∃ other, AllAccept I (new item) word other ∧
    ∀ c ∈ kept, other c = own c) :
    ∃ other, Concat I (items.map new) word other ∧ ∀ c ∈ kept, other c = sum c := by
  induction items generalizing word sum with
  | nil => contradiction
  | cons item rest ih =>
    rcases rest with _ | ⟨second, rest⟩
    · exact h item List.mem_cons_self _ _ concat
    obtain ⟨u, v, a, b, first, later, rfl, rfl⟩ := concat
    have ⟨a', first, ha⟩ := h item List.mem_cons_self _ _ first
    have ⟨b', later, hb⟩ := ih later fun item mem => h item (.tail _ mem)
    exact ⟨_, ⟨u, v, a', b', first, later, rfl, rfl⟩, fun c mem => by simp [ha c mem, hb c mem]⟩

/-- Leaving automata out only adds words. -/
theorem leaveOut_words {omitted : Nat → Nat → Bool} {larger : System} {x : Assignment}
    (h : system.leaveOut omitted = .ok larger)
    (has : system.words table word x) : larger.words table word x := by
  passed [leaveOut, List.all_eq_true] at h
  obtain ⟨below, rfl⟩ := h
  obtain ⟨letters, ρ, sum, point, fits, concat⟩ := has
  rw [← List.zipIdx_map_fst 0 system.groups] at concat
  refine (fun ⟨other, concat, same⟩ => ⟨letters, ρ, other, point,
    ⟨fits.admits, fun c mem => (fits.counters c (untouched_subset mem)).trans (same c mem).symm, fits.constraint⟩,
      concat⟩)
    (concat.exchange _ fun group inGroups word own accept => ?_)
  simp only [AllAccept, Adds.map]
  refine (Adds.zipIdx.mpr accept).exchange _ fun entry inGroup own accepts => ?_
  split
  · have gone : entry.1 ∈ system.groups.zipIdx.flatMap fun group =>
      (group.1.zipIdx.filter (omitted group.2 ·.2)).map (·.1) :=
      List.mem_flatMap.mpr ⟨group, inGroups, List.mem_map_of_mem (List.mem_filter.mpr ⟨inGroup, ‹_›⟩)⟩
    exact ⟨0, Machine.accepts_universal.mpr ⟨accepts.below (below _ gone), rfl⟩, fun c mem =>
      (untouched_zero gone accepts c mem).symm⟩
  · exact ⟨own, accepts, fun _ _ => rfl⟩

end System

end Sepcert
