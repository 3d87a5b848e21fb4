import Sepcert.Counts.Verdicts
import Sepcert.Expressions.Verdicts

/-! # The verdicts on languages that need no counting: closed sets, and automata without updates -/

namespace Sepcert

variable {table : Table} {alphabet : Alphabet} {question : Question} {languages : List Language} {group : List Automaton}
  {holds : Lit → Prop} {u v word : Word} {updates : Terms}

theorem run_append {ts : List Transition} {p q : Nat} :
    (∃ updates, Run ts p (u ++ v) updates q) ↔ ∃ r, (∃ a, Run ts p u a r) ∧ ∃ b, Run ts r v b q := by
  constructor
  · rintro ⟨_, run⟩
    generalize whole : u ++ v = word at run
    induction run generalizing u with
    | stop => obtain ⟨rfl, rfl⟩ := List.append_eq_nil_iff.mp whole; exact ⟨_, ⟨_, .stop⟩, _, .stop⟩
    | silent mem silent _ ih =>
      have ⟨r, ⟨_, first⟩, later⟩ := ih whole
      exact ⟨r, ⟨_, .silent mem silent first⟩, later⟩
    | read mem has run ih =>
      cases u <;> cases whole
      · exact ⟨_, ⟨_, .stop⟩, _, .read mem has run⟩
      have ⟨r, ⟨_, first⟩, later⟩ := ih rfl
      exact ⟨r, ⟨_, .read mem has first⟩, later⟩
  · intro ⟨_, ⟨_, first⟩, _, second⟩
    exact (Runs.iff_run.mp ((Runs.iff_run.mpr ⟨_, first, rfl⟩).append (Runs.iff_run.mpr ⟨_, second, rfl⟩))).imp
      fun _ h => h.1

/-- The two words lead each automaton to the same states. -/
def SameStates (group : List Automaton) (u v : Word) : Prop := ∀ a ∈ group, ∀ q,
  (∃ updates, Run a.transitions a.initial u updates q) ↔ ∃ updates, Run a.transitions a.initial v updates q

theorem SameStates.trackable : Trackable (SameStates group) := .all group fun a _ => by
  have reachable {p word updates q} (run : Run a.transitions p word updates q) :
      q ∈ p :: a.transitions.map (·.destination) := by induction run <;> grind
  refine ⟨(FiniteIndex.all (a.initial :: a.transitions.map (·.destination)) fun q _ =>
    .iff fun word => ∃ updates, Run a.transitions a.initial word updates q).congr fun u v => ?_,
    by simp +contextual only [run_append, implies_true]⟩
  exact ⟨fun same q => ⟨fun h => (same q (reachable h.choose_spec)).mp h,
    fun h => (same q (reachable h.choose_spec)).mpr h⟩, fun same q _ => same q⟩

theorem SameStates.reads (same : SameStates group u v) (reads : GroupReads holds u group updates) :
    ∃ updates, GroupReads holds v group updates := by
  induction reads with
  | none => exact ⟨_, .none⟩
  | more run mem target _ ih =>
    have ⟨⟨_, run⟩, _, others⟩ := And.intro ((same _ (.head _) _).mp ⟨_, run⟩) (ih fun a mem => same a (.tail _ mem))
    exact ⟨_, .more run mem target others⟩

theorem GroupsRead.of_group {groups : List (List Automaton)} {parts : List Word} (read : GroupsRead holds groups parts updates)
    (mem : group ∈ groups) : ∃ part own, GroupReads holds part group own := by
  induction read <;> grind

def ClosedSet.checkGroup (set : ClosedSet) (size : Nat) (group : List Automaton) : Check Unit := do
  require (∃ a ∈ group, ∀ t ∈ a.transitions, ∀ range ∈ t.label, range.2 < size) "a group is empty"
  set.check size #[] group []

theorem ClosedSet.group_sound {set : ClosedSet} {size : Nat} (h : set.checkGroup size group = .ok ()) :
    ¬ ∀ a ∈ group, a.Leads a.initial word := fun leads => by
  passed [checkGroup] at h
  have ⟨⟨a, mem, below⟩, closed⟩ := h
  exact set.sound closed ((leads a mem).below below) leads (by simp)

def ClosedSet.checkLanguages (set : ClosedSet) (size : Nat) : Question → List Language → Check Unit
  | .empty, [language] => do set.checkGroup size (← expect language.groups[set.group]? "a group does not exist")
  | .separate, [⟨_, [left], _⟩, ⟨_, [right], _⟩] => do
    require (set.group = 0) "a group does not exist"
    set.checkGroup size (left ++ right)
  | _, _ => reject "a closed set does not answer this question"

theorem ClosedSet.languages_sound {set : ClosedSet} (h : set.checkLanguages alphabet.size question languages = .ok ()) :
    (Meaning.languages table.space alphabet (languages.map table.words)).Answers (true = true) question := by
  unfold checkLanguages at h
  split at h <;> passed [] at h <;> refine iff_of_true rfl ?_
  · obtain ⟨group, found, closed⟩ := h
    intro _ _ ⟨_, _, _, _, _, _, read, _⟩
    have ⟨_, _, reads⟩ := read.of_group (List.mem_of_getElem? found)
    exact group_sound closed reads.leads
  · rename_i left _ _ _ _
    refine (SameStates.trackable (group := left)).separates (observations := []) (by simp)
      fun u v _ _ same first second _ => ?_
    have ⟨_, _, _, _, first, _⟩ := Table.words_of_group.mp first
    have ⟨_, _, _, _, second, _⟩ := Table.words_of_group.mp second
    exact group_sound h.2 (List.forall_mem_append.mpr ⟨(same.reads first).choose_spec.leads, second.leads⟩)

/-- Accepts a language as regular if it is one group that counts nothing. -/
def Table.checkFinite (table : Table) : Question → List Language → Check Unit
  | .regular, [⟨_, [group], _⟩] => do
    require (∀ v ∈ List.range table.variables.size, ¬ table.isShared v) "`Regular` takes no shared variable"
    require (∀ a ∈ group, ∀ t ∈ a.transitions, t.update = []) "an automaton has an update"
  | _, _ => reject "the evidence is for the regularity of one group"

theorem GroupReads.still (reads : GroupReads holds word group updates)
    (still : ∀ a ∈ group, ∀ t ∈ a.transitions, t.update = []) : updates = [] := by
  induction reads with
  | none => rfl
  | more run _ _ _ ih =>
    have ⟨own, others⟩ := List.forall_mem_cons.mp still
    refine List.append_eq_nil_iff.mpr ⟨?_, ih others⟩
    generalize Automaton.initial _ = p at run
    clear ih still others
    rename_i listed _ reads
    clear listed reads
    induction run <;> simp_all

theorem Table.finite_sound (h : table.checkFinite question languages = .ok ()) :
    (Meaning.languages table.space alphabet (languages.map table.words)).Answers (true = true) question := by
  unfold checkFinite at h
  split at h <;> passed [] at h
  rename_i group _
  refine iff_of_true rfl ((SameStates.trackable (group := group)).separates (observations := []) (by simp)
    fun u v _ y same has ⟨_, inSpace, missing⟩ _ => missing ?_)
  have ⟨ρ, _, admits, _, reads, rest⟩ := Table.words_of_group.mp has
  have ⟨_, other⟩ := same.reads reads
  cases reads.still h.2
  cases other.still h.2
  refine Table.words_of_group.mpr ⟨ρ, _, admits, inSpace.2 ▸ funext fun name => ?_, other, rest⟩
  have none : ¬ ∃ domain, .named name domain true ∈ table.variables := fun ⟨_, mem⟩ => by
    have ⟨v, found⟩ := Array.mem_iff_getElem?.mp mem
    exact h.1 v (by grind) (Table.isShared_iff.mpr ⟨_, _, found⟩)
  simp only [Table.point, if_neg none]

end Sepcert
