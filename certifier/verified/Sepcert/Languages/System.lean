import Sepcert.Languages.Parts
import Sepcert.Table.Values

/-! # Systems: languages with machines in the place of their automata -/

namespace Sepcert

structure System where
  /-- The size of the alphabet. -/
  letters : Nat
  counters : List Nat
  groups : List (List Machine)
  constraint : Condition

/-- The named variables have values that fit the counters `sum` and the constraint. -/
structure System.Fits (system : System) (table : Table) (ρ : Assignment) (sum : Valuation) : Prop where
  admits : table.Admits ρ
  counters : ∀ c ∈ system.counters, table.value ρ c = sum c
  constraint : system.constraint.Holds (table.truth ρ)

def System.words (system : System) (table : Table) : Words := fun word x =>
  (∀ letter ∈ word, letter < system.letters) ∧
    ∃ ρ sum, table.point ρ = x ∧ system.Fits table ρ sum ∧ Concat (table.truth ρ) system.groups word sum

/-- The words over the alphabet that are not in the system. -/
def System.others (system : System) (table : Table) : Words := fun word x =>
  (∀ letter ∈ word, letter < system.letters) ∧ table.space x ∧ ¬ system.words table word x

def Automaton.machine (automaton : Automaton) : Machine :=
  let accept := groupBy (·.1) automaton.accept
  let target (q : Nat) :=
    (Condition.all ((accept.getD q []).map fun entry => (Condition.ofLit entry.2).negation)).negation
  ⟨automaton.initial, automaton.transitions, (Array.range automaton.states.length).map target⟩

def Language.system (language : Language) (letters : Nat) : System where
  letters
  counters := language.counters
  groups := if language.groups = [] then [[.universal 0]] else language.groups.map (·.map (·.machine))
  constraint := .ofLit language.constraint

/-- Accepts an automaton over the letters below `letters`, if its states, letters and targets exist. -/
def Automaton.check (automaton : Automaton) (table : Table) (letters : Nat) (counters : Std.HashSet Nat) :
    Check Unit := do
  let states := automaton.states.length
  require (∀ entry ∈ automaton.accept, entry.1 < states) "a state with a target does not exist"
  require (automaton.machine.readsBelow letters) "an automaton reads a letter that it may not"
  require automaton.machine.Bounded "a state does not exist"
  each automaton.accept fun entry => table.hasLit entry.2
  each automaton.transitions fun t => do
    require (t.label.isWellFormed letters) "the ranges of a label do not ascend"
    require (t.update.all (·.1 ∈ counters)) "a transition updates what is not a counter"

/-- The automata of a language read the letters below this: all but the joint of `Alphabet.codes`. -/
def readable (letters : Nat) : Nat := if letters = joint + 1 then joint else letters

theorem readable_le {letters : Nat} : readable letters ≤ letters := by unfold readable; split <;> omega

def Table.isInteger (table : Table) (v : Nat) : Bool := table.variables[v]? matches some (.named _ .int _)

/-- The rules of the format on which no proof depends. -/
def Language.checkForm (language : Language) (table : Table) (alphabet : Alphabet) : Check Unit := do
  table.hasLit language.constraint
  require (distinct language.counters) "a counter is listed twice"
  require (∀ v ∈ List.range table.variables.size, table.isShared v → v ∈ language.counters)
    "a shared variable is no counter"
  require (language.groups.flatten.all (distinct ·.states)) "two states have the same name"
  require (language.groups.dropLast.flatten.all (·.accept.all (·.2 = .top))) "an inner group has a target"
  require (language.groups.length ≤ 1 ∨ alphabet = .codes) "no letter joins the groups"
  if let .named letters := alphabet then
    require (distinct letters) "two letters have the same name"
    require (letters.length ≤ joint) s!"an alphabet has more than {joint} letters"

def Language.check (language : Language) (table : Table) (alphabet : Alphabet) : Check Unit := do
  require (language.counters.all table.isInteger) "a counter is not a named integer"
  require (2 ≤ language.groups.length → joint < alphabet.size) "no letter joins the groups"
  let counters := Std.HashSet.ofList language.counters
  each language.groups fun group => do
    require (group ≠ []) "a group is empty"
    each group (·.check table (readable alphabet.size) counters)
  language.checkForm table alphabet

variable {table : Table} {I : Nat → Prop} {word : Word} {sum : Valuation}

theorem Automaton.holds_target {automaton : Automaton} {q : Nat} (top : I 0)
    (listed : ∀ entry ∈ automaton.accept, entry.1 < automaton.states.length) :
    (automaton.machine.target q).Holds I ↔ ∃ lit, (q, lit) ∈ automaton.accept ∧ lit.Holds I := by
  by_cases exists' : q < automaton.states.length
  · simp only [machine, Machine.target, Array.getElem?_map, Array.getElem?_range, exists', if_true, Option.map_some,
      Option.getD_some,
      Condition.holds_negation, Condition.holds_all, List.forall_mem_map, Condition.holds_ofLit top, getD_groupBy]
    simp; grind
  · simp [machine, Machine.target, exists']; grind

theorem allAccept_iff {group : List Automaton} (top : I 0)
    (listed : ∀ automaton ∈ group, ∀ entry ∈ automaton.accept, entry.1 < automaton.states.length) :
    AllAccept I (group.map (·.machine)) word sum ↔ ∃ updates, GroupReads (·.Holds I) word group updates ∧
    total updates = sum := by
  induction group generalizing sum with
  | nil => exact ⟨fun h => ⟨[], .none, h.symm⟩, fun ⟨_, .none, h⟩ => h.symm⟩
  | cons automaton rest ih =>
    have ⟨own, others⟩ := List.forall_mem_cons.mp listed
    constructor
    · rintro ⟨_, _, ⟨q, runs, holds⟩, later, rfl⟩
      obtain ⟨_, run, rfl⟩ := Runs.iff_run.mp runs
      obtain ⟨_, reads, rfl⟩ := (ih others).mp later
      obtain ⟨_, mem, holds⟩ := (Automaton.holds_target top own).mp holds
      exact ⟨_, .more run mem holds reads, total_append⟩
    · rintro ⟨_, _ | ⟨run, mem, holds, reads⟩, rfl⟩
      exact ⟨_, _, ⟨_, Runs.iff_run.mpr ⟨_, run, rfl⟩, (Automaton.holds_target top own).mpr ⟨_, mem, holds⟩⟩,
        (ih others).mpr ⟨_, reads, rfl⟩, total_append⟩

theorem concat_iff {group : List Automaton} {groups : List (List Automaton)} (top : I 0)
    (listed : ∀ members ∈ group :: groups, ∀ automaton ∈ members, ∀ entry ∈ automaton.accept,
    entry.1 < automaton.states.length) :
    Concat I ((group :: groups).map (·.map (·.machine))) word sum ↔
      ∃ parts updates, word = List.intercalate [joint] parts ∧ GroupsRead (·.Holds I) (group :: groups) parts updates ∧
        total updates = sum := by
  induction groups generalizing group word sum with
  | nil =>
    refine (allAccept_iff top (listed _ List.mem_cons_self)).trans ⟨?_, ?_⟩
    · exact fun ⟨_, reads, same⟩ => ⟨[word], _, by simp [List.intercalate], .more reads .none, by simpa⟩
    · rintro ⟨_, _, rfl, _ | ⟨reads, _ | _⟩, rfl⟩
      exact ⟨_, by simpa [List.intercalate] using reads, by simp⟩
  | cons second rest ih =>
    have ⟨own, others⟩ := List.forall_mem_cons.mp listed
    constructor
    · rintro ⟨u, _, _, _, accept, concat, rfl, rfl⟩
      obtain ⟨_, first, rfl⟩ := (allAccept_iff top own).mp accept
      obtain ⟨parts, _, rfl, later, rfl⟩ := (ih others).mp concat
      exact ⟨u :: parts, _, by cases later; simp [List.intercalate], .more first later, total_append⟩
    · rintro ⟨_, _, rfl, _ | ⟨first, later⟩, rfl⟩
      exact ⟨_, _, _, _, (allAccept_iff top own).mpr ⟨_, first, rfl⟩, (ih others).mpr ⟨_, _, rfl, later, rfl⟩,
        by cases later; simp [List.intercalate], total_append⟩

theorem Concat.below {groups : List (List Machine)} {letters : Nat} (h : Concat I groups word sum)
    (joins : 2 ≤ groups.length → joint < letters) (below : ∀ group ∈ groups, ∃ m ∈ group.head?,
    m.readsBelow (readable letters)) :
    ∀ letter ∈ word, letter < letters := by
  have one {group word sum} (mem : group ∈ groups) (h : AllAccept I group word sum) :
      ∀ letter ∈ word, letter < letters := by
    obtain ⟨m, first, below⟩ := below group mem
    obtain ⟨_, rfl⟩ := List.head?_eq_some_iff.mp first
    obtain ⟨_, _, accepts, -⟩ := h
    exact fun letter mem => Nat.lt_of_lt_of_le (accepts.below below letter mem) readable_le
  clear below
  induction groups generalizing word sum with
  | nil => contradiction
  | cons group rest ih =>
    rcases rest with _ | ⟨second, rest⟩
    · exact one List.mem_cons_self h
    obtain ⟨u, v, _, _, first, later, rfl, -⟩ := h
    exact List.forall_mem_append.mpr ⟨one List.mem_cons_self first, List.forall_mem_cons.mpr
      ⟨joins (by simp), ih later (fun _ => joins (by simp)) fun mem => one (.tail _ mem)⟩⟩

/-- The system of a language has the words that the statement gives to the language. -/
theorem Language.system_words {language : Language} {alphabet : Alphabet} (wf : table.WellFormed)
    (h : language.check table alphabet = .ok ()) :
    (language.system alphabet.size).words table = table.words language := by
  passed [check, Automaton.check] at h
  obtain ⟨-, joins, groups, -⟩ := h
  have reads (ρ word sum) : Concat (table.truth ρ) (language.system alphabet.size).groups word sum ↔ ∃ parts updates,
      word = List.intercalate [joint] parts ∧ GroupsRead (table.Holds ρ) language.groups parts updates ∧
        total updates = sum := by
    simp only [system]
    cases found : language.groups with
    | cons =>
      exact concat_iff (wf.truth_top _) fun group mem automaton h => ((groups group (found ▸ mem)).2 automaton h).1
    | nil =>
      refine (Adds.singleton.trans Machine.accepts_universal).trans ⟨fun ⟨empty, zero⟩ =>
        ⟨[], [], ?_, .none, zero.symm⟩, ?_⟩
      · exact List.eq_nil_iff_forall_not_mem.mpr (by simpa using empty)
      · rintro ⟨_, _, rfl, _ | _, rfl⟩; simp [List.intercalate]
  funext word x
  refine propext ⟨?_, ?_⟩
  · rintro ⟨-, ρ, _, point, ⟨admits, counters, constraint⟩, concat⟩
    obtain ⟨parts, updates, same, read, rfl⟩ := (reads ..).mp concat
    exact ⟨ρ, parts, updates, admits, point, same, read, counters,
      (Condition.holds_ofLit (wf.truth_top _)).mp constraint⟩
  · intro ⟨ρ, parts, updates, admits, point, same, read, counters, constraint⟩
    have concat := (reads ..).mpr ⟨parts, updates, same, read, rfl⟩
    refine ⟨concat.below ?_ ?_, ρ, _, point,
        ⟨admits, counters, (Condition.holds_ofLit (wf.truth_top _)).mpr constraint⟩, concat⟩ <;>
      simp only [system] <;> split
    · simp
    · simpa using joins
    · simp [Machine.universal, Machine.readsBelow]
    · refine List.forall_mem_map.mpr fun group mem => ?_
      obtain ⟨automaton, _, rfl⟩ := List.exists_cons_of_ne_nil (groups group mem).1
      exact ⟨_, rfl, ((groups _ mem).2 automaton List.mem_cons_self).2.1⟩

theorem Table.integer_named {c : Nat} (h : table.isInteger c) :
    ∃ shared, table.variables[c]? = some (.named (table.name c) .int shared) := by
  unfold isInteger at h
  split at h <;> simp_all [name]

/-- Counters may have any values. -/
theorem Table.exists_counters (wf : table.WellFormed) {counters : List Nat} (integers : counters.all table.isInteger)
    (sum : Valuation) :
    ∃ ρ, table.Admits ρ ∧ ∀ c ∈ counters, table.value ρ c = sum c := by
  refine ⟨table.assignment fun v => if table.isInteger v then sum v else 0, fun name domain shared mem => ?_,
    fun c mem => ?_⟩
  · have ⟨v, found⟩ := Array.mem_iff_getElem?.mp mem
    cases domain <;> simp [wf.assignment_name found, Domain.Has, isInteger, found]
  · have integer := List.all_eq_true.mp integers c mem
    have ⟨_, found⟩ := integer_named integer
    rw [value_named found, wf.assignment_name found, if_pos integer]

end Sepcert
