import Sepcert.Expressions.Letters

/-!
# Closed sets

A state is a list of derivatives, and has the words that all of them match. If no state of a set has the empty word, and
each successor of one lies within another, then none has any word.
-/

namespace Sepcert

namespace Derivative

def alternatives : Derivative → List Derivative
  | .either first rest => first :: rest.alternatives
  | .nothing => []
  | other => [other]

/-- A complement shrinks as more is excluded. -/
def covers : Derivative → Derivative → Bool
  | .all, _ => true
  | .not few, .not many => few.alternatives.all many.alternatives.contains
  | larger, smaller => larger = smaller

/-- What a derivative has in common with all that may cover it. -/
def key : Derivative → Derivative
  | .not _ => .all
  | other => other

def coverAll : List Derivative → List Derivative → Bool
  | larger :: rest, smaller :: others => larger.covers smaller && coverAll rest others
  | rest, _ => rest.isEmpty

end Derivative

namespace Context

variable {c : Context} {word : Word} {size : Nat} {classes : List LetterClass}

theorem words_alternatives {d : Derivative} : c.Words d word ↔ ∃ part ∈ d.alternatives, c.Words part word := by
  fun_induction Derivative.alternatives d <;> simp_all [Words]

theorem words_covers {larger smaller : Derivative} (h : larger.covers smaller) (has : c.Words smaller word) :
    c.Words larger word := by
  unfold Derivative.covers at h
  split at h
  · trivial
  · simp only [Words] at has ⊢
    rw [words_alternatives] at has ⊢
    grind
  · simp_all

theorem words_coverAll {larger smaller : List Derivative} (h : Derivative.coverAll larger smaller)
    (has : ∀ d ∈ smaller, c.Words d word) : ∀ d ∈ larger, c.Words d word := by
  fun_induction Derivative.coverAll larger smaller <;> simp_all
  exact words_covers h.1 has.1

def successors (c : Context) (letters : LetterClass) : List Derivative → List (List Derivative)
  | [] => [[]]
  | d :: rest =>
    let firsts := (c.next letters d).eraseDups
    if firsts.isEmpty then [] else (c.successors letters rest).flatMap fun others => firsts.map (· :: others)

theorem Serves.successor (serves : c.Serves classes size) {own : LetterClass} {letter : Nat} {state : List Derivative}
    (mem : own ∈ classes) (has : own.letters.has letter) (h : ∀ d ∈ state, c.Words d (letter :: word)) :
    ∃ next ∈ c.successors own state, ∀ d ∈ next, c.Words d word := by
  induction state with
  | nil => simp [successors]
  | cons d rest ih =>
    have ⟨first, others⟩ := List.forall_mem_cons.mp h
    have ⟨e, listed, words⟩ := (serves.derives own mem letter has d word).mp first
    have ⟨next, among, later⟩ := ih others
    have listed := List.mem_eraseDups.mpr listed
    refine ⟨e :: next, ?_, List.forall_mem_cons.mpr ⟨words, later⟩⟩
    rw [successors, if_neg (by simpa using List.ne_nil_of_mem listed)]
    exact List.mem_flatMap.mpr ⟨next, among, List.mem_map_of_mem listed⟩

def checkClosed (c : Context) (classes : List LetterClass) (start : List Derivative) (states : List (List Derivative)) :
    Check Unit := do
  let key (state : List Derivative) := (hash (state.map (·.key))).toNat
  let (listed, alike) := (Std.HashSet.ofList states, groupBy key states)
  let covered (state : List Derivative) := state ∈ listed || (alike.getD (key state) []).any fun larger =>
    larger.map (·.key) = state.map (·.key) && Derivative.coverAll larger state
  require (covered start) "the closed set lacks the start"
  each states fun state => do
    require (!state.all c.accepts) "a state of the closed set accepts"
    require (classes.all fun letters => (c.successors letters state).all covered) "a letter leaves the closed set"

theorem closed_sound {start : List Derivative} {states : List (List Derivative)} (valid : c.Valid)
    (serves : c.Serves classes size) (h : c.checkClosed classes start states = .ok ())
    (letters : ∀ letter ∈ word, letter < size) : ¬ ∀ d ∈ start, c.Words d word := by
  passed [checkClosed, getD_groupBy] at h
  obtain ⟨covered, closed⟩ := h
  induction word generalizing start with
  | nil => ?_
  | cons letter rest ih => ?_
  all_goals
    intro has
    obtain ⟨state, listed, has⟩ : ∃ state ∈ states, ∀ d ∈ state, c.Words d _ := by
      obtain listed | larger := Bool.or_eq_true_iff.mp covered
      · exact ⟨start, by simpa using listed, has⟩
      have ⟨state, mem, covers⟩ := List.any_eq_true.mp larger
      exact ⟨state, (List.mem_filter.mp mem).1, words_coverAll (Bool.and_eq_true_iff.mp covers).2 has⟩
  · have := (closed state listed).1
    simp only [← valid.accepts] at has
    grind
  · have ⟨first, others⟩ := List.forall_mem_cons.mp letters
    have ⟨own, mem, inClass⟩ := (serves.covers letter).mp first
    have ⟨next, among, later⟩ := serves.successor mem inClass has
    exact ih others (List.all_eq_true.mp (List.all_eq_true.mp (closed state listed).2 own mem) next among) later

end Context

/-- What the derivative names exists. No proof depends on that. -/
def Context.has (c : Context) : Derivative → Bool
  | .node n | .repeats n .. => n < c.expressions.size
  | .state m q => c.automata[m]?.any (q < ·.states.length)
  | _ => true

/-- The members are positions among the automata and then the tests. -/
def ClosedSet.check (set : ClosedSet) (size : Nat) (expressions : Array Expression) (automata : List Automaton)
    (tests : List Test) : Check Unit := do
  let c ← Context.build expressions automata
  require (set.derivatives.all c.has) "a derivative names what does not exist"
  let start ← set.members.mapM fun member =>
    match automata[member]?, tests[member - automata.length]? with
    | some automaton, _ => pure (.state (expressions.size + member) automaton.initial)
    | none, some ⟨expression, none⟩ => pure (c.start expression)
    | _, _ => reject "a member of the closed set is no automaton and no test that must match"
  c.checkClosed (← c.classes size) start set.states

theorem ClosedSet.sound {set : ClosedSet} {size : Nat} {expressions : Array Expression} {automata : List Automaton}
    {tests : List Test} {word : Word} (h : set.check size expressions automata tests = .ok ())
    (letters : ∀ letter ∈ word, letter < size) (leads : ∀ automaton ∈ automata, automaton.Leads automaton.initial word)
    (passes : ∀ test ∈ tests, test.counter = none → Matches expressions test.expression word) : False := by
  passed [check] at h
  obtain ⟨c, built, -, _, started, classes, split, closed⟩ := h
  obtain ⟨valid, rfl, others⟩ := Context.build_valid built
  obtain ⟨start, rfl, each⟩ := mapM_ok started
  refine Context.closed_sound valid (valid.serves split) closed letters (List.forall_mem_map.mpr fun member mem => ?_)
  have found := each member mem
  split at found <;> passed [] at found <;> rw [← found]
  · exact ⟨_, (others _).trans ‹_›, leads _ (List.mem_of_getElem? ‹_›)⟩
  · exact valid.start.mpr (passes _ (List.mem_of_getElem? ‹_›) rfl)

end Sepcert
