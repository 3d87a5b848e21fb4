import Sepcert.Import.Embedding
import Sepcert.Languages.System

/-! # A problem, moved to another table with the same names, keeps its meaning -/

namespace Sepcert

variable {source target : Table} {map : Mapping}

/-- Each named variable of `table` is one of `other`, with the same name, domain and kind. -/
def Table.namedIn (table other : Table) : Bool :=
  let known := Std.HashSet.ofList other.variables.toList
  table.variables.toList.all fun definition => definition.name?.isNone || definition ∈ known

theorem Table.same_names (h : source.namedIn target ∧ target.namedIn source) :
    target.Admits = source.Admits ∧ target.point = source.point := by
  have same (name domain shared) : Variable.named name domain shared ∈ target.variables ↔
      .named name domain shared ∈ source.variables := by
    simp only [namedIn, List.all_eq_true, Array.mem_toList_iff] at h
    exact ⟨fun mem => by simpa [Variable.name?] using h.2 _ mem, fun mem => by simpa [Variable.name?] using h.1 _ mem⟩
  unfold Admits point
  exact ⟨by simp only [same], funext fun ρ => funext fun name => by rw [propext (exists_congr (same name · true))]⟩

namespace Mapping

def transition (map : Mapping) (t : Transition) : Transition := { t with update := Terms.rename map.var t.update }

def automaton (map : Mapping) (a : Automaton) : Automaton :=
  { a with
    transitions := a.transitions.map map.transition
    accept := a.accept.map fun entry => (entry.1, map.lit entry.2) }

def language (map : Mapping) (l : Language) : Language :=
  ⟨l.counters.map map.var, l.groups.map (·.map map.automaton), map.lit l.constraint⟩

def problem (map : Mapping) (target : Table) (p : Problem) : Problem where
  table := target
  parameters := p.parameters.map map.var
  subject := match p.subject with
    | .sets sets => .sets (sets.map fun set => { set with holds := map.lit set.holds })
    | .languages alphabet languages => .languages alphabet (languages.map map.language)
    | .patterns alphabet expressions languages => .patterns alphabet expressions languages
    | .clauses system => .clauses system

variable {word : Word} {image : Terms} {holds holds' : Lit → Prop}

theorem rename_append {f : Nat → Nat} {s t : Terms} : Terms.rename f (s ++ t) = Terms.rename f s ++ Terms.rename f t :=
  List.map_append

theorem run_iff {transitions : List Transition} {p q : Nat} :
    Run (transitions.map map.transition) p word image q ↔ ∃ updates, Run transitions p word updates q ∧
    Terms.rename map.var updates = image := by
  constructor
  · intro run
    induction run with
    | stop => exact ⟨[], .stop, rfl⟩
    | silent mem silent _ ih =>
      obtain ⟨t, own, rfl⟩ := List.mem_map.mp mem
      obtain ⟨_, later, rfl⟩ := ih
      exact ⟨_, Run.silent (t := t) own silent later, rename_append⟩
    | read mem has _ ih =>
      obtain ⟨t, own, rfl⟩ := List.mem_map.mp mem
      obtain ⟨_, later, rfl⟩ := ih
      exact ⟨_, Run.read (t := t) own has later, rename_append⟩
  · rintro ⟨_, run, rfl⟩
    induction run with
    | stop => exact .stop
    | silent mem silent _ ih =>
      exact rename_append ▸ Run.silent (t := map.transition _) (List.mem_map_of_mem mem) silent ih
    | read mem has _ ih => exact rename_append ▸ Run.read (t := map.transition _) (List.mem_map_of_mem mem) has ih

theorem groupReads_iff {group : List Automaton} (same : ∀ a ∈ group, ∀ entry ∈ a.accept, holds' (map.lit entry.2) ↔
    holds entry.2) :
    GroupReads holds' word (group.map map.automaton) image ↔ ∃ updates, GroupReads holds word group updates ∧
    Terms.rename map.var updates = image := by
  induction group generalizing image with
  | nil => exact ⟨fun .none => ⟨[], .none, rfl⟩, fun ⟨_, .none, h⟩ => h ▸ .none⟩
  | cons a rest ih =>
    have ⟨own, others⟩ := List.forall_mem_cons.mp same
    constructor
    · rintro (_ | ⟨run, mem, target, reads⟩)
      obtain ⟨_, first, rfl⟩ := run_iff.mp run
      obtain ⟨_, later, rfl⟩ := (ih others).mp reads
      obtain ⟨entry, listed, ⟨⟩⟩ := List.mem_map.mp mem
      exact ⟨_, .more first listed ((own entry listed).mp target) later, rename_append⟩
    · rintro ⟨_, _ | ⟨run, mem, target, reads⟩, rfl⟩
      exact rename_append ▸ .more (run_iff.mpr ⟨_, run, rfl⟩) (List.mem_map.mpr ⟨_, mem, rfl⟩) ((own _ mem).mpr target)
        ((ih others).mpr ⟨_, reads, rfl⟩)

theorem groupsRead_iff {groups : List (List Automaton)} {parts : List Word} (same : ∀ l, holds' (map.lit l) ↔ holds l) :
    GroupsRead holds' (groups.map (·.map map.automaton)) parts image ↔ ∃ updates,
    GroupsRead holds groups parts updates ∧ Terms.rename map.var updates = image := by
  induction groups generalizing parts image with
  | nil => exact ⟨by rintro ⟨⟩; exact ⟨[], .none, rfl⟩, by rintro ⟨_, ⟨⟩, rfl⟩; exact .none⟩
  | cons group rest ih =>
    constructor
    · rintro (_ | ⟨reads, read⟩)
      obtain ⟨_, first, rfl⟩ := (groupReads_iff fun _ _ _ _ => same _).mp reads
      obtain ⟨_, later, rfl⟩ := ih.mp read
      exact ⟨_, .more first later, rename_append⟩
    · rintro ⟨_, _ | ⟨first, later⟩, rfl⟩
      exact rename_append ▸ .more ((groupReads_iff fun _ _ _ _ => same _).mpr ⟨_, first, rfl⟩) (ih.mpr ⟨_, later, rfl⟩)

/-- The image of the counter has its name, and is the image of no other variable. -/
def KeepsCounter (map : Mapping) (source target : Table) (c : Nat) : Prop :=
  source.isInteger c ∧ target.isInteger (map.var c) ∧ target.name (map.var c) = source.name c ∧ map.var c ≠ nowhere ∧
    ∀ v ∈ List.range map.variables.size, map.var v = map.var c → v = c
deriving Decidable

theorem KeepsCounter.iff {c : Nat} {ρ : Assignment} {updates : Terms} (h : map.KeepsCounter source target c) :
    target.value ρ (map.var c) = total (Terms.rename map.var updates) (map.var c) ↔
    source.value ρ c = total updates c := by
  obtain ⟨integer, image, name, somewhere, injective⟩ := h
  have injective (v : Nat) : map.var v = map.var c ↔ v = c := by have := injective v; grind [var]
  rw [Table.value_named (Table.integer_named integer).choose_spec,
    Table.value_named (Table.integer_named image).choose_spec, name]
  simp only [total, Terms.value_rename, injective]

/-- Accepts the image of a problem if names, parameters and counters are kept. -/
def checkProblem (map : Mapping) (target : Table) (p : Problem) : Check Unit := do
  require (p.table.namedIn target ∧ target.namedIn p.table) "a named variable is not one of the problem's"
  require ((p.parameters.map map.var).map target.name = p.parameters.map p.table.name) "a parameter has a wrong image"
  match p.subject with
  | .sets _ => pure ()
  | .patterns .. => reject "expressions are unfolded before a problem is moved"
  | .clauses _ => reject "Horn clauses have no projection"
  | .languages _ languages =>
    require (∀ l ∈ languages, ∀ c ∈ l.counters, map.KeepsCounter p.table target c) "a counter has a wrong image"

theorem checkProblem_names {p : Problem} (h : map.checkProblem target p = .ok ()) :
    target.Admits = p.table.Admits ∧ target.point = p.table.point := by
  passed [checkProblem] at h; exact Table.same_names h.1

theorem same_meaning {p : Problem} (h : map.checkProblem target p = .ok ())
    (same : ∀ ρ, p.table.Admits ρ → ∀ l, target.Holds ρ (map.lit l) ↔ p.table.Holds ρ l) :
    (map.problem target p).meaning = p.meaning := by
  have ⟨admits, point⟩ := checkProblem_names h
  passed [checkProblem] at h
  obtain ⟨-, parameters, counters⟩ := h
  have space : target.space = p.table.space := by unfold Table.space; rw [admits, point]
  obtain ⟨source, _, sets | ⟨alphabet, languages⟩ | _ | _⟩ := p
  case patterns | clauses => exact (reject_ok.mp counters).elim
  all_goals simp only [problem, Problem.meaning] at *; rw [space]
  · rw [parameters, List.map_map]
    refine congrArg _ (List.map_congr_left fun set _ => funext fun x => propext ?_)
    simp only [Function.comp, Table.set, admits, point]
    exact exists_congr fun ρ => and_congr_right fun h => and_congr_right' (same ρ h _)
  rw [List.map_map]
  refine congrArg _ (List.map_congr_left fun l mem => funext fun word => funext fun x => propext ?_)
  have keeps := require_ok.mp counters l mem
  simp only [Function.comp, Table.words, admits, point, language, List.forall_mem_map]
  refine exists₂_congr fun ρ parts => ⟨?_, ?_⟩
  · intro ⟨_, h, atPoint, spells, read, totals, constraint⟩
    obtain ⟨updates, original, rfl⟩ := (groupsRead_iff (same ρ h)).mp read
    exact ⟨updates, h, atPoint, spells, original, fun c mem => (keeps c mem).iff.mp (totals c mem),
      (same ρ h _).mp constraint⟩
  · intro ⟨_, h, atPoint, spells, read, totals, constraint⟩
    exact ⟨_, h, atPoint, spells, (groupsRead_iff (same ρ h)).mpr ⟨_, read, rfl⟩, fun c mem =>
      (keeps c mem).iff.mpr (totals c mem), (same ρ h _).mpr constraint⟩

end Mapping

end Sepcert
