import Sepcert.Languages.Finite

/-! # The verdicts on languages: which check serves which question and certificate -/

namespace Sepcert

variable {table : Table} {system left right : System} {certificate : Certificate} {answer : Bool}

namespace Certificate

/-- Whether the certificate is about the flattened languages. -/
def flattens : Certificate → Bool
  | .refutation _ plan _ => plan.isNone
  | .cycleWord witness => witness.flattened
  | _ => false

/-- The system that the certificate is about. -/
def view (certificate : Certificate) (system : System) : Check System :=
  if certificate.flattens then system.single <$> system.flatten else pure system

theorem view_words {seen : System} (h : certificate.view system = .ok seen) :
    seen.words table = system.words table ∧ seen.others table = system.others table := by
  unfold view at h
  split at h <;> passed [] at h
  · obtain ⟨m, flat, rfl⟩ := h
    unfold System.others
    rw [System.flatten_words flat]
    exact ⟨rfl, rfl⟩
  · simp [h]

def checkEmpty (certificate : Certificate) (table : Table) (system : System) : Check Bool := do
  let system ← certificate.view system
  match certificate with
  | .refutation separator plan proof =>
    system.refuteEmpty table (plan.getD [⟨[[0]], []⟩]) separator proof >>= fun _ => pure true
  | .cycleWord witness => witness.checkNonempty table system >>= fun _ => pure false
  | _ => reject "the certificate is not one for languages"

theorem empty_sound (plain : table.Plain) (h : certificate.checkEmpty table system = .ok answer) :
    answer ↔ ∀ word x, ¬ system.words table word x := by
  passed [checkEmpty] at h
  obtain ⟨seen, viewed, h⟩ := h
  rw [← (view_words viewed).1]
  split at h <;> passed [] at h <;> obtain ⟨h, rfl⟩ := h
  · exact iff_of_true rfl fun _ _ => System.empty_sound plain.toWellFormed h
  · simpa using CycleWord.nonempty_sound plain h

def checkPair (certificate : Certificate) (table : Table) (left right : System) : Check Bool := do
  let (left, right) := (← certificate.view left, ← certificate.view right)
  match certificate with
  | .refutation separator plan proof =>
    left.refutePair right table (plan.getD [⟨[[0, 1]], []⟩]) separator proof >>= fun _ => pure true
  | .cycleWord witness => witness.checkPair table left right >>= fun _ => pure false
  | _ => reject "the certificate is not one for languages"

theorem pair_sound (plain : table.Plain) (h : certificate.checkPair table left right = .ok answer) :
    answer ↔ ∃ dfa : Dfa, Separates dfa.words (left.words table) (right.words table) := by
  passed [checkPair] at h
  obtain ⟨_, first, _, second, h⟩ := h
  rw [← (view_words first).1, ← (view_words second).1]
  split at h <;> passed [] at h <;> obtain ⟨h, rfl⟩ := h
  · exact iff_of_true rfl (System.pair_sound plain.toWellFormed h)
  · exact iff_of_false Bool.false_ne_true (CycleWord.pair_sound plain h)

def checkRegular (certificate : Certificate) (table : Table) (system : System) : Check Bool :=
  match certificate with
  | .refutation separator (some plan) proof => system.refuteRegular table plan separator proof >>= fun _ => pure true
  | .refutation separator none proof => do
    let m ← system.flatten
    require m.Bounded "a state does not exist"
    (system.single m).refutePair (system.single (m.complement system.letters)) table [⟨[[0, 1]], []⟩] separator proof
    pure true
  | .cycleWord witness => do witness.checkNotRegular table (← certificate.view system); pure false
  | _ => reject "the certificate is not one for languages"

theorem regular_sound (plain : table.Plain) (regular : system.checkRegular table = .ok ())
    (h : certificate.checkRegular table system = .ok answer) :
    answer ↔ ∃ dfa : Dfa, Separates dfa.words (system.words table) (system.others table) := by
  have wf := plain.toWellFormed
  unfold checkRegular at h
  split at h <;> passed [] at h
  · exact iff_of_true h.2.symm (System.regular_sound wf regular h.1)
  · obtain ⟨m, flat, bounded, refuted, rfl⟩ := h
    refine iff_of_true rfl ((System.pair_sound wf refuted).imp fun dfa separates word x => ?_)
    exact ⟨System.flatten_words flat ▸ (separates word x).1,
      (separates word x).2 ∘ System.others_in_complement wf regular flat bounded⟩
  · obtain ⟨_, viewed, checked, rfl⟩ := h
    rw [← (view_words viewed).1, ← (view_words viewed).2]
    exact iff_of_false Bool.false_ne_true (CycleWord.not_regular_sound plain checked)

end Certificate

/-- The format's conditions for `Regular` on which no proof depends. -/
def Language.checkComplement (language : Language) (table : Table) (certificate : Certificate) : Check Unit := do
  let automata := language.groups.flatten
  let ofProduct := if let .cycleWord word := certificate then word.flattened else false
  require (automata.all fun automaton => isDeterministic automaton.transitions || !ofProduct && automaton.machine.isUnambiguous)
    "an automaton is ambiguous, or the word is one of a product and an automaton is not deterministic"
  table.checkMentions (language.constraint :: automata.flatMap (·.accept.map (·.2))) language.counters.contains

/-- Accepts a certificate about languages, and returns the answer that it proves. -/
def Table.checkLanguages (table : Table) (alphabet : Alphabet) (question : Question) (languages : List Language)
    (certificate : Certificate) : Check Bool := do
  each languages (·.check table alphabet)
  match certificate, question, languages with
  | .closed set, _, _ => set.checkLanguages alphabet.size question languages >>= fun _ => pure true
  | .finite, _, _ =>
    each languages (·.checkComplement table certificate)
    table.checkFinite question languages
    pure true
  | _, .empty, [language] => certificate.checkEmpty table (language.system alphabet.size)
  | _, .separate, [left, right] => certificate.checkPair table (left.system alphabet.size) (right.system alphabet.size)
  | _, .regular, [language] =>
    language.checkComplement table certificate
    (language.system alphabet.size).checkRegular table
    certificate.checkRegular table (language.system alphabet.size)
  | _, _, _ => reject "the question cannot be asked of these languages"

theorem Language.system_others {language : Language} {alphabet : Alphabet} (wf : table.WellFormed)
    (h : language.check table alphabet = .ok ()) :
    (language.system alphabet.size).others table = complement table.space alphabet (table.words language) := by
  rw [← system_words wf h]; rfl

theorem Table.checkLanguages_sound {alphabet : Alphabet} {question : Question} {languages : List Language}
    (plain : table.Plain)
    (h : table.checkLanguages alphabet question languages certificate = .ok answer) :
    (Meaning.languages table.space alphabet (languages.map table.words)).Answers answer question := by
  have wf := plain.toWellFormed
  passed [checkLanguages] at h
  obtain ⟨formed, h⟩ := h
  split at h
  · passed [] at h
    exact h.2 ▸ ClosedSet.languages_sound h.1
  · passed [] at h
    exact h.2.2 ▸ finite_sound h.2.1
  · simpa only [Language.system_words wf (formed _ (.head _))] using! Certificate.empty_sound plain h
  · simpa only [Language.system_words wf (formed _ (.head _)), Language.system_words wf (formed _ (.tail _ (.head _)))]
      using! Certificate.pair_sound plain h
  · passed [] at h
    simpa only [Language.system_words wf (formed _ (.head _)), Language.system_others wf (formed _ (.head _))]
      using! Certificate.regular_sound plain h.2.1 h.2.2
  · simp at h

end Sepcert
