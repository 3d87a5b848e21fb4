import Sepcert.CycleWords.Verdicts
import Sepcert.Expressions.Closed
import Sepcert.Expressions.Unfolding

/-! # A description as a language: with an automaton for each test, or with the tests decided on one word -/

namespace Sepcert

variable {α : Type} {table : Table} {holds : Lit → Prop} {word : Word} {x : Assignment} {alphabet : Alphabet}
  {expressions : Array Expression} {description : Description}

theorem GroupReads.append_iff {first second : List Automaton} {updates : Terms} :
    GroupReads holds word (first ++ second) updates ↔
      ∃ a b, GroupReads holds word first a ∧ GroupReads holds word second b ∧ a ++ b = updates := by
  induction first generalizing updates with
  | nil => exact ⟨fun h => ⟨[], _, .none, h, rfl⟩, by rintro ⟨_, _, ⟨⟩, h, rfl⟩; exact h⟩
  | cons automaton rest ih =>
    constructor
    · rintro (_ | ⟨run, mem, target, reads⟩)
      obtain ⟨a, b, front, back, rfl⟩ := ih.mp reads
      exact ⟨_, b, .more run mem target front, back, List.append_assoc ..⟩
    · rintro ⟨_, b, _ | ⟨run, mem, target, front⟩, back, rfl⟩
      exact List.append_assoc .. ▸ .more run mem target (ih.mpr ⟨_, b, front, back, rfl⟩)

theorem GroupReads.leads {group : List Automaton} {updates : Terms} (reads : GroupReads holds word group updates) :
    ∀ automaton ∈ group, automaton.Leads automaton.initial word := by
  induction reads with
  | none => simp
  | more run mem _ _ ih => exact List.forall_mem_cons.mpr ⟨⟨_, _, mem, run⟩, ih⟩

theorem Table.words_of_group {counters : List Nat} {group : List Automaton} {constraint : Lit} :
    table.words ⟨counters, [group], constraint⟩ word x ↔
      ∃ ρ updates, table.Admits ρ ∧ table.point ρ = x ∧ GroupReads (table.Holds ρ) word group updates ∧
        (∀ counter ∈ counters, table.value ρ counter = total updates counter) ∧ table.Holds ρ constraint := by
  constructor
  · rintro ⟨ρ, _, _, admits, point, rfl, _ | ⟨reads, _ | _⟩, rest⟩
    exact ⟨ρ, _, admits, point, by simpa [List.intercalate] using reads, by simpa using rest⟩
  · exact fun ⟨ρ, updates, admits, point, reads, rest⟩ =>
      ⟨ρ, [word], _, admits, point, by simp [List.intercalate], .more reads .none, by simpa using rest⟩

section

variable {items : List α} {automaton : α → Automaton} {passes : α → Prop} {gain : α → Terms}

theorem reads_acting (top : holds .top) (acts : ∀ item ∈ items, (automaton item).Acts word (passes item) (gain item)) :
    ((∀ item ∈ items, passes item) → ∃ updates, GroupReads holds word (items.map automaton) updates) ∧
    ∀ updates, GroupReads holds word (items.map automaton) updates →
      (∀ item ∈ items, passes item) ∧ total updates = total (items.flatMap gain) := by
  induction items with
  | nil => exact ⟨fun _ => ⟨_, .none⟩, by rintro _ ⟨⟩; simp⟩
  | cons item rest ih =>
    have ⟨⟨plain, leads, only⟩, others⟩ := List.forall_mem_cons.mp acts
    simp only [List.forall_mem_cons]
    refine ⟨fun ⟨first, later⟩ => ?_, ?_⟩
    · have ⟨⟨_, entry, mem, run⟩, _, reads⟩ := And.intro (leads first) ((ih others).1 later)
      exact ⟨_, .more run mem (plain entry mem ▸ top) reads⟩
    · rintro _ (_ | ⟨run, mem, _, reads⟩)
      have ⟨⟨first, own⟩, later, sum⟩ := And.intro (only _ _ mem run) ((ih others).2 _ reads)
      exact ⟨⟨first, later⟩, by simp [own, sum]⟩

/-- The language that has `more` automata in the place of the tests. -/
def Description.language (description : Description) (more : List Automaton) : Language :=
  ⟨description.counters, [description.automata ++ more], description.constraint⟩

theorem Description.words_language (wf : table.WellFormed)
    (acts : ∀ item ∈ items, (automaton item).Acts word (passes item) (gain item))
    (same : (∀ item ∈ items, passes item) ↔ (∀ letter ∈ word, letter < alphabet.size) ∧
      ∀ test ∈ description.tests, test.counter = none → Matches expressions test.expression word)
    (gains : items.flatMap gain = description.tests.flatMap (·.update expressions word)) :
    table.words (description.language (items.map automaton)) word x ↔
      table.described alphabet expressions description word x := by
  have acting (ρ : Assignment) := reads_acting (holds := table.Holds ρ) (wf.truth_top _) acts
  rw [language, Table.words_of_group, Table.described, ← and_assoc, ← same, ← gains]
  constructor
  · rintro ⟨ρ, _, admits, point, reads, rest⟩
    obtain ⟨a, b, own, tests, rfl⟩ := GroupReads.append_iff.mp reads
    have ⟨passed, sum⟩ := (acting ρ).2 b tests
    exact ⟨passed, ρ, a, admits, point, own, by simpa only [total_append, sum] using rest⟩
  · rintro ⟨passed, ρ, a, admits, point, own, rest⟩
    have ⟨b, tests⟩ := (acting ρ).1 passed
    exact ⟨ρ, _, admits, point, GroupReads.append_iff.mpr ⟨a, b, own, tests, rfl⟩,
      by simpa only [total_append, ((acting ρ).2 b tests).2] using rest⟩

end

/-! ## Unfolding -/

/-- The rules of the format for a list of expressions, on which no proof depends. -/
def checkExpressions (table : Table) (alphabet : Alphabet) (expressions : Array Expression) : Check Unit := do
  require (alphabet ≠ .codes) "expressions are not over character codes"
  each expressions.toList fun
    | .letters label => require (label.isWellFormed alphabet.size) "the ranges of a label do not ascend"
    | .automaton automaton => do
      automaton.check table alphabet.size {}
      require (automaton.accept.all (·.2 = .top)) "the automaton of an expression has a target"
    | _ => pure ()

/-- The automaton that adds `gain` to the counters, and reads any word. -/
def Automaton.adding (gain : Terms) (size : Nat) : Automaton :=
  ⟨["start", "any"], 0, [⟨0, [], gain, 1⟩, ⟨1, .below size, [], 1⟩], [(1, .top)]⟩

def Description.checkForm (description : Description) (table : Table) (alphabet : Alphabet)
    (expressions : Array Expression) : Check Unit := do
  let c ← Context.build expressions []
  require (description.tests ≠ []) "a description has no test"
  each description.tests fun test => do
    require (test.expression < expressions.size) "an expression does not exist"
    require (∀ counter ∈ test.counter, counter ∈ description.counters) "a test updates what is not a counter"
    require (test.counter.isSome → !c.accepts (.node test.expression))
      "an expression with a counter matches the empty word"
  (description.language [.adding [] alphabet.size]).check table alphabet

def Description.unfold (description : Description) (alphabet : Alphabet) (expressions : Array Expression)
    (deterministic : Bool) : Check Language := do
  let c ← Context.build expressions []
  let classes ← c.classes alphabet.size
  require (description.tests ≠ []) "a description has no test"
  description.language <$> description.tests.mapM (·.automaton c classes deterministic)

theorem Description.unfold_words {deterministic : Bool} {language : Language} (wf : table.WellFormed)
    (h : description.unfold alphabet expressions deterministic = .ok language) :
    table.words language = table.described alphabet expressions description := by
  passed [unfold] at h
  obtain ⟨c, built, classes, split, some, _, unfolded, rfl⟩ := h
  obtain ⟨valid, rfl, -⟩ := Context.build_valid built
  have : Nonempty Automaton := ⟨.adding [] 0⟩
  obtain ⟨automaton, rfl, each⟩ := mapM_ok unfolded
  have ⟨_, exists'⟩ := List.exists_mem_of_ne_nil _ some
  exact funext fun word => funext fun x => propext <| words_language wf
    (fun test mem => Test.automaton_acts valid (valid.serves split) (each test mem) word)
    ⟨fun all => ⟨(all _ exists').1, fun test mem => (all test mem).2⟩, fun h test mem => ⟨h.1, h.2 test mem⟩⟩ rfl

/-! ## One word -/

/-- The derivatives of those in the list by a word. -/
def Context.after (c : Context) (classes : List LetterClass) (current : List Derivative) : Word → Check (List Derivative)
  | [] => pure current
  | letter :: rest => do
    let own ← expect (classes.find? (·.letters.has letter)) "a letter does not exist"
    c.after classes (Std.HashSet.ofList (current.flatMap (c.next own))).toList rest

theorem Context.after_words {c : Context} {classes : List LetterClass} {size : Nat} {current last : List Derivative}
    (serves : c.Serves classes size) (h : c.after classes current word = .ok last) :
    (∃ d ∈ current, c.Words d word) ↔ ∃ d ∈ last, c.Words d [] := by
  induction word generalizing current with
  | nil => cases h; rfl
  | cons letter rest ih =>
    passed [after] at h
    obtain ⟨own, found, later⟩ := h
    have derives := serves.derives own (List.mem_of_find?_eq_some found) letter (by simpa using List.find?_some found)
    simp only [← ih later, derives _ rest, Std.HashSet.mem_toList, Std.HashSet.mem_ofList, List.contains_iff_mem,
      List.mem_flatMap]
    grind

theorem Automaton.adding_acts {gain : Terms} {size : Nat} {passes : Prop} (h : passes)
    (letters : ∀ letter ∈ word, letter < size) : (adding gain size).Acts word passes gain := by
  refine ⟨by simp [adding], fun _ => ⟨gain ++ [], _, .head _, .silent (t := ⟨0, [], gain, 1⟩) (.head _) rfl ?_⟩, ?_⟩
  · induction word with
    | nil => exact .stop
    | cons letter rest ih =>
      have ⟨first, others⟩ := List.forall_mem_cons.mp letters
      exact .read (t := ⟨1, .below size, [], 1⟩) (.tail _ (.head _)) (Label.has_below.mpr first) (ih others)
  have sum {p word updates q} (run : Run (adding gain size).transitions p word updates q) :
      q = 1 → updates = if p = 1 then [] else gain := by
    induction run <;> simp_all [adding] <;> grind
  exact fun updates entry mem run => ⟨h, congrArg _ (sum run (by simp_all [adding]))⟩

/-- The language that agrees with the description on `word`, which must pass its tests. -/
def Description.decide (description : Description) (alphabet : Alphabet) (expressions : Array Expression) (word : Word) :
    Check Language := do
  let c ← Context.build expressions []
  let classes ← c.classes alphabet.size
  require (∀ letter ∈ word, letter < alphabet.size) "a letter does not exist"
  let gains ← description.tests.mapM fun test => do
    let matched := (← c.after classes [c.start test.expression] word).any c.accepts
    require (test.counter = none → matched) "the word does not match an expression"
    pure (if matched then test.counter.toList.map (·, 1) else [])
  pure (description.language [.adding gains.flatten alphabet.size])

theorem Description.decide_words {language : Language} (wf : table.WellFormed)
    (h : description.decide alphabet expressions word = .ok language) :
    table.words language word x ↔ table.described alphabet expressions description word x := by
  passed [decide] at h
  obtain ⟨c, built, classes, split, letters, _, decided, rfl⟩ := h
  obtain ⟨valid, rfl, -⟩ := Context.build_valid built
  obtain ⟨gain, rfl, each⟩ := mapM_ok decided
  have each : ∀ test ∈ description.tests, (test.counter = none → Matches c.expressions test.expression word) ∧
      gain test = test.update c.expressions word := fun test mem => by
    have h := each test mem
    passed [] at h
    obtain ⟨last, derived, passes, same⟩ := h
    have matched : last.any c.accepts ↔ Matches c.expressions test.expression word := by
      simpa [valid.start, valid.accepts] using (Context.after_words (valid.serves split) derived).symm
    exact ⟨matched.mp ∘ passes, by unfold Test.update; grind⟩
  refine words_language (items := [()]) (automaton := fun _ => .adding _ _) (passes := fun _ => True) wf
    (fun _ _ => Automaton.adding_acts trivial letters) (iff_of_true (by simp) ⟨letters, fun _ mem => (each _ mem).1⟩) ?_
  rw [List.flatMap_singleton, List.flatMap_def, List.map_congr_left fun test mem => (each test mem).2]

/-- The letters of a cycle word that has no cycle. -/
def CycleWord.spelling (word : CycleWord) : Word := wordOf (reading word.arrange 0 0)

def CycleWord.checkMember (word : CycleWord) (table : Table) (alphabet : Alphabet) (language : Language) : Check Unit := do
  language.check table alphabet
  require (!word.flattened ∧ word.arrange.all (· matches .once _)) "the word has a cycle, or is one of a product"
  word.checkNonempty table (language.system alphabet.size)

theorem CycleWord.member_sound {word : CycleWord} {language : Language} (plain : table.Plain)
    (h : word.checkMember table alphabet language = .ok ()) : ∃ x, table.words language word.spelling x := by
  passed [checkMember, checkNonempty] at h
  obtain ⟨formed, ⟨-, once⟩, pieces, arranged, checked⟩ := h
  have ⟨k, holds, follows⟩ := (Reader.check_sound plain (pieces_pump arranged) checked Nat.one_pos).witness
  have same : reading pieces 0 k = reading word.arrange 0 0 := by
    passed [CycleWord.pieces] at arranged
    rw [← arranged.2.2, reading, reading, List.flatMap_def, List.flatMap_def]
    refine congrArg _ (List.map_congr_left fun piece mem => ?_)
    have := List.all_eq_true.mp once piece mem
    cases piece <;> simp_all [Piece.reading]
  rw [← Language.system_words plain.toWellFormed formed, spelling, ← same]
  exact ⟨_, follows.inside holds⟩

theorem ClosedSet.not_described {set : ClosedSet}
    (h : set.check alphabet.size expressions description.automata description.tests = .ok ()) :
    ¬ table.described alphabet expressions description word x :=
  fun ⟨letters, passes, _, _, _, _, reads, _⟩ => set.sound h letters reads.leads passes

end Sepcert
