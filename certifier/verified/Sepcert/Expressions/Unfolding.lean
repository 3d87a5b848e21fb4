import Sepcert.Expressions.Letters

/-!
# The automaton of a test

Its states are derivatives. Where it must be deterministic, each state is the union of all derivatives by a word. A test
with a counter keeps that at 1 in the states that match the empty word, and at 0 in the others.
-/

namespace Sepcert

structure Unfolder where
  context : Context
  classes : List LetterClass
  deterministic : Bool
  counter : Option Nat

namespace Unfolder

def maxStates : Nat := 2000000

def next (u : Unfolder) (letters : LetterClass) (d : Derivative) : List Derivative :=
  if u.deterministic then [.any (u.context.next letters d)] else u.context.next letters d

/-- The states in the order of the format, with their numbers. Nothing is proved about this. -/
def explore (u : Unfolder) (start : Derivative) : Array Derivative × Std.HashMap Derivative Nat := Id.run do
  let mut states := #[start]
  let mut numbers : Std.HashMap Derivative Nat := {(start, 0)}
  for source in [0:maxStates] do
    let some d := states[source]? | break
    for e in u.classes.flatMap (u.next · d) do
      unless e ∈ numbers do
        numbers := numbers.insert e states.size
        states := states.push e
  return (states, numbers)

/-- What the test has added to its counter in a state. -/
def level (u : Unfolder) (d : Derivative) : Terms := if u.context.accepts d then u.counter.toList.map (·, 1) else []

def update (u : Unfolder) (d e : Derivative) : Terms :=
  if u.context.accepts d = u.context.accepts e then []
  else u.counter.toList.map (·, if u.context.accepts e then 1 else -1)

/-- Each successor of `d`, with all the letters that lead to it. -/
def edges (u : Unfolder) (d : Derivative) : List (Derivative × Label) :=
  let steps := u.classes.flatMap fun letters => (u.next letters d).map (·, letters.letters)
  (steps.map (·.1)).eraseDups.map fun e => (e, .tidy ((steps.filter (·.1 = e)).flatMap (·.2)))

def graph (u : Unfolder) (states : List Derivative) (number : Derivative → Nat) : Automaton where
  states := (List.range states.length).map toString
  initial := 0
  transitions := states.zipIdx.flatMap fun state =>
    (u.edges state.1).map fun edge => ⟨state.2, edge.2, u.update state.1 edge.1, number edge.1⟩
  accept := (states.zipIdx.filter fun state => u.counter.isSome || u.context.accepts state.1).map (·.2, .top)

def automaton (u : Unfolder) (start : Derivative) : Check Automaton := do
  let found := u.explore start
  require (found.1.size ≤ maxStates) s!"the automaton of an expression is past the limit of {maxStates} states"
  require (found.1[0]? = some start ∧ ∀ d ∈ found.1.toList, ∀ edge ∈ u.edges d,
    edge.2 ≠ [] ∧ found.1[found.2.getD edge.1 0]? = some edge.1) "a derivative is no state"
  pure (u.graph found.1.toList (found.2.getD · 0))

variable {u : Unfolder} {d e : Derivative} {size letter : Nat} {word : Word} {states : List Derivative}
  {number : Derivative → Nat}

theorem has_edge : (∃ label, (e, label) ∈ u.edges d ∧ label.has letter) ↔
    ∃ own ∈ u.classes, own.letters.has letter ∧ e ∈ u.next own d := by
  simp only [edges, List.mem_map, List.mem_eraseDups, Prod.mk.injEq]
  constructor
  · rintro ⟨_, ⟨_, -, rfl, rfl⟩, has⟩
    rw [Label.has_tidy] at has
    simp only [Label.has_iff, List.mem_flatMap, List.mem_filter, List.mem_map] at has ⊢
    grind
  · intro ⟨own, mem, has, next⟩
    have step : (e, own.letters) ∈ u.classes.flatMap fun letters => (u.next letters d).map (·, letters.letters) :=
      List.mem_flatMap.mpr ⟨own, mem, List.mem_map_of_mem next⟩
    have ⟨range, inside, bounds⟩ := Label.has_iff.mp has
    exact ⟨_, ⟨e, ⟨_, step, rfl⟩, rfl, rfl⟩, Label.has_tidy.mpr (Label.has_iff.mpr
      ⟨range, List.mem_flatMap.mpr ⟨_, List.mem_filter.mpr ⟨step, by simp⟩, inside⟩, bounds⟩)⟩

theorem level_update : total (u.level d) + total (u.update d e) = total (u.level e) := by
  funext c
  unfold level update
  cases u.counter <;> cases u.context.accepts d <;> cases u.context.accepts e <;> simp
  simp [total, Terms.value]; split <;> rfl

theorem derives (serves : u.context.Serves u.classes size) {own : LetterClass} (mem : own ∈ u.classes)
    (has : own.letters.has letter) : u.context.Derives (u.context.Words d) letter (u.next own d) := by
  intro word
  rw [serves.derives own mem letter has d word, next]
  split <;> simp [Context.words_any]

theorem mem_graph {t : Transition} : t ∈ (u.graph states number).transitions ↔
    ∃ i d, states[i]? = some d ∧ ∃ edge ∈ u.edges d, ⟨i, edge.2, u.update d edge.1, number edge.1⟩ = t := by
  simp only [graph, List.mem_flatMap, List.mem_map, List.mem_zipIdx_iff_getElem?]
  exact ⟨fun ⟨state, h⟩ => ⟨state.2, state.1, h⟩, fun ⟨i, d, h⟩ => ⟨(d, i), h⟩⟩

section

variable (serves : u.context.Serves u.classes size)
  (closed : ∀ d ∈ states, ∀ edge ∈ u.edges d, edge.2 ≠ [] ∧ states[number edge.1]? = some edge.1)
include serves closed

theorem run_sound {i j : Nat} {updates : Terms} (run : Run (u.graph states number).transitions i word updates j)
    (found : states[i]? = some d) :
    ∃ e, states[j]? = some e ∧ (∀ letter ∈ word, letter < size) ∧ total (u.level d) + total updates = total (u.level e) ∧
      (u.context.Words e [] → u.context.Words d word) ∧
      (u.deterministic → u.context.Words d word → u.context.Words e []) := by
  induction run generalizing d with
  | stop => exact ⟨d, found, by simp⟩
  | silent mem silent =>
    obtain ⟨_, _, own, edge, listed, rfl⟩ := mem_graph.mp mem
    exact absurd silent (closed _ (List.mem_of_getElem? own) edge listed).1
  | @read _ letter word _ _ mem has _ ih =>
    obtain ⟨_, _, own, edge, listed, rfl⟩ := mem_graph.mp mem
    cases own.symm.trans found
    have ⟨e, last, letters, level, back, forth⟩ := ih (closed _ (List.mem_of_getElem? own) edge listed).2
    have ⟨own, mem, inClass, step⟩ := has_edge.mp ⟨edge.2, listed, has⟩
    have derives := derives (d := d) serves mem inClass word
    refine ⟨e, last, List.forall_mem_cons.mpr ⟨(serves.covers _).mpr ⟨own, mem, inClass⟩, letters⟩, ?_,
      fun h => derives.mpr ⟨_, step, back h⟩, fun only h => forth only ?_⟩
    · rw [total_append, ← add_assoc, level_update, level]
    · have := derives.mp h
      simp_all [next]

theorem run_exists {i : Nat} (found : states[i]? = some d) (letters : ∀ letter ∈ word, letter < size)
    (h : u.deterministic ∨ u.context.Words d word) :
    ∃ updates j e, Run (u.graph states number).transitions i word updates j ∧ states[j]? = some e ∧
      (u.context.Words d word → u.context.Words e []) := by
  induction word generalizing i d with
  | nil => exact ⟨_, _, d, .stop, found, id⟩
  | cons letter word ih =>
    have ⟨first, others⟩ := List.forall_mem_cons.mp letters
    have ⟨own, mem, inClass⟩ := (serves.covers letter).mp first
    have ⟨e, step, follows⟩ : ∃ e ∈ u.next own d, u.context.Words d (letter :: word) → u.context.Words e word := by
      by_cases has : u.context.Words d (letter :: word)
      · exact ((derives serves mem inClass word).mp has).imp fun _ h => ⟨h.1, fun _ => h.2⟩
      · simp [next, h.resolve_right has, has]
    have ⟨label, listed, has⟩ := has_edge.mpr ⟨own, mem, inClass, step⟩
    have ⟨_, j, last, run, ends, accepts⟩ :=
      ih (closed _ (List.mem_of_getElem? found) _ listed).2 others (h.imp_right follows)
    exact ⟨_, j, last, .read (t := ⟨i, label, u.update d e, number e⟩) (mem_graph.mpr ⟨i, d, found, _, listed, rfl⟩) has run,
      ends, accepts ∘ follows⟩

end

end Unfolder

/-- The automaton accepts `word` just if `passes`, and then adds `gain` to the counters. -/
def Automaton.Acts (automaton : Automaton) (word : Word) (passes : Prop) (gain : Terms) : Prop :=
  (∀ entry ∈ automaton.accept, entry.2 = .top) ∧ (passes → automaton.Leads automaton.initial word) ∧
  ∀ updates, ∀ entry ∈ automaton.accept, Run automaton.transitions automaton.initial word updates entry.1 →
    passes ∧ total updates = total gain

def Test.automaton (test : Test) (c : Context) (classes : List LetterClass) (deterministic : Bool) : Check Automaton := do
  let u : Unfolder := ⟨c, classes, deterministic || test.counter.isSome, test.counter⟩
  let start := if u.deterministic then .any [c.start test.expression] else c.start test.expression
  require (u.level start = []) "an expression with a counter matches the empty word"
  u.automaton start

theorem Test.automaton_acts {test : Test} {c : Context} {classes : List LetterClass} {deterministic : Bool} {size : Nat}
    {automaton : Automaton} (valid : c.Valid) (serves : c.Serves classes size)
    (h : test.automaton c classes deterministic = .ok automaton) (word : Word) :
    automaton.Acts word
      ((∀ letter ∈ word, letter < size) ∧ (test.counter = none → Matches c.expressions test.expression word))
      (test.update c.expressions word) := by
  passed [Test.automaton, Unfolder.automaton, ← Array.getElem?_toList] at h
  have same : c.Words (if deterministic || test.counter.isSome then .any [c.start test.expression]
      else c.start test.expression) word ↔ Matches c.expressions test.expression word := by
    split <;> simp [Context.words_any, valid.start]
  generalize (if deterministic || test.counter.isSome then Derivative.any _ else _) = start at h same
  generalize unfolder : Unfolder.mk .. = u at h
  obtain ⟨zero, -, ⟨first, closed⟩, rfl⟩ := h
  obtain ⟨rfl, rfl, counter, only⟩ : u.context = c ∧ u.classes = classes ∧ u.counter = test.counter ∧
      (test.counter.isSome → u.deterministic) := by subst unfolder; simp +contextual
  refine ⟨by simp +contextual [Unfolder.graph], fun ⟨letters, passes⟩ => ?_, fun updates entry listed run => ?_⟩
  · have ⟨_, j, e, run, last, accepts⟩ := Unfolder.run_exists (number := ((u.explore start).2.getD · 0)) serves closed
      first letters (by cases _ : test.counter <;> simp_all)
    refine ⟨_, (j, .top), List.mem_map.mpr ⟨(e, j), List.mem_filter.mpr
      ⟨List.mem_zipIdx_iff_getElem?.mpr last, ?_⟩, rfl⟩, run⟩
    cases found : test.counter <;> simp [counter, found]
    exact valid.accepts.mpr (accepts (same.mpr (passes found)))
  obtain ⟨state, kept, rfl⟩ := List.mem_map.mp listed
  have ⟨mem, accepts⟩ := List.mem_filter.mp kept
  have ⟨e, last, letters, level, back, forth⟩ := Unfolder.run_sound serves closed run first
  cases (List.mem_zipIdx_iff_getElem?.mp mem).symm.trans last
  rw [zero, total_nil, zero_add] at level
  rw [same, ← valid.accepts] at back forth
  refine ⟨⟨letters, fun none => back (by simpa [counter, none] using accepts)⟩, level.trans (congrArg _ ?_)⟩
  unfold Unfolder.level Test.update
  cases found : test.counter <;> grind

end Sepcert
