import Sepcert.Explicit.Extension
import Sepcert.Explicit.Induction
import Sepcert.Languages.Verdicts

/-! # An explicit DFA: the left language misses its complement, and the right language misses it -/

namespace Sepcert

variable {table own : Table} {system : System} {word : Word} {x : Assignment}

/-- Accepts a refutation of the words of `system` that `other` accepts too. -/
def System.refuteWith (system : System) (table : Table) (other : Machine) (induction : Option Induction)
    (proof : Proof) : Check Unit := do
  let graph ← product (← system.flatten, other)
  induction.elim ((system.single graph.machine).refuteEmpty table [⟨[[0]], []⟩] {} proof)
    (·.check table system.counters graph.machine proof)

theorem System.refuteWith_sound {other : Machine} {induction : Option Induction} {proof : Proof} (wf : table.WellFormed)
    (h : system.refuteWith table other induction proof = .ok ())
    (has : system.words table word x) :
    ∃ ρ, table.Admits ρ ∧ table.point ρ = x ∧ ¬ other.Accepts (table.truth ρ) word 0 := by
  passed [refuteWith] at h
  obtain ⟨m, flat, graph, built, refuted⟩ := h
  have ⟨factors, is⟩ := Graph.product_sound built
  have ⟨letters, ρ, sum, point, admits, counters, accepts⟩ := single_words.mp (flatten_words flat ▸ has)
  refine ⟨ρ, admits, point, fun also => ?_⟩
  have both : graph.machine.Accepts (table.truth ρ) word sum :=
    is.accepts.mpr ⟨sum, 0, factors ▸ accepts, factors ▸ also, add_zero.symm⟩
  cases induction with
  | none => exact empty_sound wf refuted (single_words.mpr ⟨letters, ρ, sum, point, admits, counters, both⟩)
  | some _ => exact Induction.check_sound wf refuted admits counters both

/-- The two systems that the DFA must separate. They may have more words than the problem's. -/
def Table.rivals (table : Table) (alphabet : Alphabet) (omitted : List (List Nat)) :
    List Language → Check (System × System)
  | [left, right] => do
    let (left, right) := (left.system alphabet.size, right.system alphabet.size)
    let (count, listed) :=
      (fun (system : System) g => (system.groups.getD g []).length, fun g j => (omitted.getD g []).contains j)
    require (omitted.length ≤ max left.groups.length right.groups.length ∧ omitted.zipIdx.all fun (list, g) =>
        list.all (· < count left g + count right g))
      "an automaton that is left out does not exist"
    return (← left.leaveOut listed, ← right.leaveOut fun g j => listed g (count left g + j))
  | [language] => do
    let system := language.system alphabet.size
    require (omitted.all (·.isEmpty)) "for `Regular`, no automaton may be left out"
    system.checkRegular table
    let m ← system.flatten
    require m.Bounded "a state does not exist"
    return (system, system.single (m.complement alphabet.size))
  | _ => reject "a DFA separates two languages"

/-- The two sides of a question on one language or two. -/
def rivalWords (space : Points) (alphabet : Alphabet) : List Words → Option (Words × Words)
  | [left, right] => some (left, right)
  | [language] => some (language, complement space alphabet language)
  | _ => none

theorem Table.rivals_sound {alphabet : Alphabet} {omitted : List (List Nat)} {languages : List Language}
    {systems : System × System} (wf : table.WellFormed)
    (formed : ∀ language ∈ languages, language.check table alphabet = .ok ())
    (h : table.rivals alphabet omitted languages = .ok systems) :
    systems.1.letters = alphabet.size ∧ ∃ sides, rivalWords table.space alphabet (languages.map table.words) =
    some sides ∧
      ∀ word x, (sides.1 word x → systems.1.words table word x) ∧ (sides.2 word x → systems.2.words table word x) := by
  unfold rivals at h
  split at h <;> passed [] at h
  · obtain ⟨-, _, left, _, right, rfl⟩ := h
    refine ⟨by passed [System.leaveOut] at left; exact left.2 ▸ rfl, _, rfl, fun word x => ?_⟩
    refine ⟨fun has => System.leaveOut_words left ?_, fun has => System.leaveOut_words right ?_⟩
    · rwa [Language.system_words wf (formed _ (.head _))]
    · rwa [Language.system_words wf (formed _ (.tail _ (.head _)))]
  · obtain ⟨-, regular, m, flat, bounded, rfl⟩ := h
    refine ⟨rfl, _, rfl, fun word x =>
      ⟨fun has => ?_, fun has => System.others_in_complement wf regular flat bounded ?_⟩⟩
    · rwa [Language.system_words wf (formed _ (.head _))]
    · rwa [Language.system_others wf (formed _ (.head _))]

def Automaton.checkSeparator (dfa : Automaton) (table own : Table) (alphabet : Alphabet) (languages : List Language)
    (omitted : List (List Nat)) (inductions : List (Option Induction)) :
    List Proof → Check Unit
  | [first, second] => do
    require (inductions.length ∈ [0, 2]) "a DFA has two inductions or none"
    let extension ← Extension.build table own fun _ => []
    let (merged, targets) := (extension.table, dfa.accept.map (·.2))
    extension.check table own targets
    merged.checkMonadic [] (targets.map extension.own.lit)
    require (isDeterministic dfa.transitions) "the DFA is not deterministic"
    dfa.check own alphabet.size {}
    extension.kept.checkProblem merged ⟨table, [], .languages alphabet languages⟩
    let (languages, m) := (languages.map extension.kept.language, (extension.own.automaton dfa).machine)
    each languages (·.check merged alphabet)
    require (m.Bounded ∧ ∀ t ∈ m.transitions, t.update = []) "the DFA has an update"
    let systems ← merged.rivals alphabet omitted languages
    within "side 0" (systems.1.refuteWith merged (m.complement alphabet.size) inductions[0]?.join first)
    within "side 1" (systems.2.refuteWith merged m inductions[1]?.join second)
  | _ => reject "a DFA needs two proofs"

theorem Automaton.separator_sound {dfa : Automaton} {alphabet : Alphabet} {languages : List Language}
    {omitted : List (List Nat)} {inductions : List (Option Induction)} {proofs : List Proof}
    (plain : table.Plain) (h : dfa.checkSeparator table own alphabet languages omitted inductions proofs = .ok ())
    {problem : Problem}
    (meaning : problem.meaning = .languages table.space alphabet (languages.map table.words)) :
    (Shape.dfa dfa).Separates own problem := by
  unfold checkSeparator at h
  split at h <;> passed [Automaton.check] at h
  obtain ⟨-, extension, -, checked, monadic, deterministic, ⟨listed, -⟩, moved, formed, ⟨bounded, still⟩, systems, rivals,
    first, second⟩ := h
  have valid := Extension.check_sound plain checked
  have wf := valid.plain.toWellFormed
  have ⟨letters, sides, asked, within⟩ := Table.rivals_sound wf formed rivals
  have same := (Meaning.languages.inj (Mapping.same_meaning moved fun ρ _ => valid.kept ρ)).2.2
  rw [valid.space, same] at asked
  have accepts {ρ : Assignment} (word : Word) (admits : extension.table.Admits ρ) :
      (extension.own.automaton dfa).machine.Accepts (extension.table.truth ρ) word 0 ↔
      ∃ updates, GroupReads (own.Holds (extension.table.point ρ)) word [dfa] updates := by
    have all {sum} :=
        Adds.singleton.symm.trans (allAccept_iff (group := [extension.own.automaton dfa]) (word := word) (sum := sum)
      (wf.truth_top (extension.table.value ρ)) (List.forall_mem_singleton.mpr (List.forall_mem_map.mpr listed)))
    have moved {image} :=
        Mapping.groupReads_iff (group := [dfa]) (word := word) (image := image) (List.forall_mem_singleton.mpr
      fun entry mem => valid.point ▸ valid.atPoint ρ (valid.admits ▸ admits) _ (List.mem_map_of_mem mem))
    refine ⟨fun h => ?_, fun ⟨updates, reads⟩ => ?_⟩
    · have ⟨_, reads, _⟩ := all.mp h
      exact (moved.mp reads).imp fun _ h => h.1
    have accepts := all.mpr ⟨_, moved.mpr ⟨_, reads, rfl⟩, rfl⟩
    rwa [show total _ = 0 from funext fun c =>
      accepts.choose_spec.1.untouched fun t mem => by simp [still t mem]] at accepts
  have separates :
      Separates (fun word x => ∃ updates, GroupReads (own.Holds x) word [dfa] updates) sides.1 sides.2 := by
    refine fun word x => ⟨fun has => ?_, fun has => ?_⟩
    · have has := (within word x).1 has
      obtain ⟨ρ, admits, rfl, missed⟩ := System.refuteWith_sound wf first has
      obtain ⟨_, zero, covers⟩ := Machine.complement_covers bounded (letters ▸ has.1)
      cases zero still
      exact (accepts word admits).mp ((covers _).resolve_right missed)
    · obtain ⟨ρ, admits, rfl, missed⟩ := System.refuteWith_sound wf second ((within word x).2 has)
      exact mt (accepts word admits).mpr missed
  refine ⟨deterministic_of_test deterministic, _, _, _, meaning, fun entry mem =>
    valid.monadic monadic _ (List.mem_map_of_mem mem), ?_⟩
  generalize languages.map table.words = all at asked
  unfold rivalWords at asked
  split at asked <;> cases asked <;> exact separates

end Sepcert
