import Sepcert.Evidence
import Sepcert.Automata.Machine
import Sepcert.Basic.Check

/-! # What expressions, repeats and automata match, taken apart at the first letter -/

namespace Sepcert

def Expression.parts : Expression → List Nat
  | .concat first second => [first, second]
  | .union parts | .intersection parts => parts
  | .complement part | .repeats part .. => [part]
  | _ => []

/-- Each expression refers only to earlier ones. -/
def Ordered (expressions : Array Expression) : Prop :=
  ∀ entry ∈ expressions.toList.zipIdx, ∀ part ∈ entry.1.parts, part < entry.2
deriving Decidable

variable {expressions : Array Expression} {expression : Expression} {n letter least : Nat} {most : Option Nat}
  {word : Word} {piece : Word → Prop}

theorem Ordered.earlier (ordered : Ordered expressions) (found : expressions[n]? = some expression) :
    ∀ part ∈ expression.parts, part < n :=
  ordered (expression, n) (List.mem_zipIdx_iff_getElem?.mpr (by simpa using found))

theorem Ordered.matches (ordered : Ordered expressions) (found : expressions[n]? = some expression) :
    Matches expressions n word ↔ expression.Matches (Matches expressions) word := by
  have earlier := ordered.earlier found
  rw [Matches]
  simp only [found, Option.some.injEq, exists_eq_left']
  cases expression <;> simp_all [Expression.Matches, Expression.parts] <;> grind

theorem not_matches (beyond : expressions.size ≤ n) : ¬ Matches expressions n word := by
  rw [Matches]; simp [beyond]

theorem repeats_nil : Repeats piece least most [] ↔ (least = 0 ∨ piece []) ∧ ∀ bound ∈ most, least ≤ bound := by
  constructor
  · rintro ⟨pieces, empty, each, low, high⟩
    refine ⟨?_, fun bound mem => Nat.le_trans low (high bound mem)⟩
    cases pieces <;> simp_all
  · exact fun ⟨each, high⟩ => ⟨List.replicate least [], by simp, by grind, by simp, by simpa using high⟩

/-- The first letter belongs to the first piece that is not empty. The empty ones can come later. -/
theorem first_piece {pieces : List Word} (spells : pieces.flatten = letter :: word) (each : ∀ p ∈ pieces, piece p) :
    ∃ u, ∃ rest : List Word, word = u ++ rest.flatten ∧ piece (letter :: u) ∧ (∀ p ∈ rest, piece p) ∧
      rest.length + 1 = pieces.length := by
  induction pieces with
  | nil => contradiction
  | cons first later ih =>
    have ⟨own, others⟩ := List.forall_mem_cons.mp each
    cases first with
    | nil =>
      have ⟨u, rest, same, head, tail, length⟩ := ih spells others
      exact ⟨u, [] :: rest, same, head, List.forall_mem_cons.mpr ⟨own, tail⟩, by simp [length]⟩
    | cons a u => cases spells; exact ⟨u, later, rfl, own, others, rfl⟩

theorem repeats_cons : Repeats piece least most (letter :: word) ↔ most ≠ some 0 ∧
    ∃ u v, word = u ++ v ∧ piece (letter :: u) ∧ Repeats piece (least - 1) (most.map (· - 1)) v := by
  constructor
  · rintro ⟨pieces, spells, each, low, high⟩
    have ⟨u, rest, same, head, tail, length⟩ := first_piece spells each
    exact ⟨fun zero => by have := high 0 zero; omega, u, _, same, head, rest, rfl, tail, by omega, by cases most <;> simp_all; omega⟩
  · rintro ⟨some, u, _, rfl, head, rest, rfl, tail, low, high⟩
    exact ⟨(letter :: u) :: rest, rfl, List.forall_mem_cons.mpr ⟨head, tail⟩, by simp; omega,
      by cases most <;> simp_all; omega⟩

namespace Automaton

variable {automaton : Automaton} {state size : Nat}

theorem Leads.below (leads : automaton.Leads state word)
    (below : ∀ t ∈ automaton.transitions, ∀ range ∈ t.label, range.2 < size) : ∀ letter ∈ word, letter < size := by
  intro letter mem
  have ⟨_, _, _, run⟩ := leads
  have ⟨t, own, has⟩ := (Runs.iff_run.mpr ⟨_, run, rfl⟩).letters letter mem
  have ⟨range, inLabel, _⟩ := Label.has_iff.mp has
  have := below t own range inLabel
  omega

/-- What a state can do after silent moves. -/
structure Exits where
  accepts : Bool := false
  transitions : List Transition := []

structure Exits.Valid (exits : Exits) (words : Nat → Word → Prop) (state : Nat) : Prop where
  nil : words state [] ↔ exits.accepts
  cons : ∀ letter word, words state (letter :: word) ↔
    ∃ t ∈ exits.transitions, t.label.has letter ∧ words t.destination word

/-- The states that `next` reaches from those that are `pending`, as far as the fuel lasts. -/
def closure (next : Nat → List Nat) : (fuel : Nat) → (pending : List Nat) → Std.HashSet Nat → Std.HashSet Nat
  | fuel + 1, q :: pending, seen =>
    if q ∈ seen then closure next fuel pending seen else closure next fuel (next q ++ pending) (seen.insert q)
  | _, _, seen => seen

theorem closure_within {next : Nat → List Nat} {fuel : Nat} {pending : List Nat} {seen : Std.HashSet Nat}
    (P : Nat → Prop) (kept : ∀ p, P p → ∀ q ∈ next p, P q) (first : ∀ q ∈ pending, P q) (second : ∀ q ∈ seen, P q) :
    ∀ q ∈ closure next fuel pending seen, P q := by
  fun_induction closure next fuel pending seen <;> grind

def exitsOf (leaving : Nat → List Transition) (accepts : Nat → Bool) (fuel state : Nat) : Check Exits := do
  let next (p : Nat) := ((leaving p).filter (·.label = [])).map (·.destination)
  let reached := closure next fuel [state] {}
  let states := reached.toList.mergeSort
  require (state ∈ reached ∧ ∀ p ∈ states, ∀ q ∈ next p, q ∈ reached) "the silent moves lead too far"
  pure ⟨states.any accepts, states.flatMap leaving⟩

theorem exitsOf_valid {fuel : Nat} {exits : Exits}
    (h : exitsOf (fun p => automaton.transitions.filter (·.source = p)) (fun q => q ∈ automaton.accept.map (·.1)) fuel
      state = .ok exits) : exits.Valid automaton.Leads state := by
  passed [exitsOf, List.mem_mergeSort, Std.HashSet.mem_toList] at h
  obtain ⟨⟨start, closed⟩, rfl⟩ := h
  generalize found : closure _ fuel [state] {} = reached at start closed ⊢
  have back : ∀ q ∈ reached, ∀ word, automaton.Leads q word → automaton.Leads state word := by
    refine found ▸ closure_within _ (fun p within q mem word ⟨_, entry, listed, run⟩ => ?_) (by simp) (by simp)
    simp only [List.mem_map, List.mem_filter, decide_eq_true_eq] at mem
    obtain ⟨t, ⟨⟨own, rfl⟩, silent⟩, rfl⟩ := mem
    exact within word ⟨_, entry, listed, .silent own silent run⟩
  have forth {p word updates q} (run : Run automaton.transitions p word updates q) : p ∈ reached →
      word = [] ∧ q ∈ reached ∨ ∃ letter rest more, ∃ t ∈ automaton.transitions, word = letter :: rest ∧
        t.source ∈ reached ∧ t.label.has letter ∧ Run automaton.transitions t.destination rest more q := by
    induction run with
    | stop => exact fun mem => .inl ⟨rfl, mem⟩
    | @silent t _ _ _ own silent _ ih =>
      exact fun mem => ih (closed _ mem _ (List.mem_map.mpr ⟨t, by simp [own, silent], rfl⟩))
    | read own has run => exact fun mem => .inr ⟨_, _, _, _, own, rfl, mem, has, run⟩
  refine ⟨⟨fun ⟨_, entry, listed, run⟩ => ?_, fun h => ?_⟩, fun letter word => ⟨fun ⟨_, entry, listed, run⟩ => ?_, ?_⟩⟩
  · obtain ⟨-, mem⟩ | ⟨_, _, _, _, _, ⟨⟩, -⟩ := forth run start
    exact List.any_eq_true.mpr ⟨entry.1, by simpa using mem, decide_eq_true (List.mem_map_of_mem listed)⟩
  · obtain ⟨q, mem, accepts⟩ := List.any_eq_true.mp h
    obtain ⟨entry, listed, rfl⟩ := List.mem_map.mp (of_decide_eq_true accepts)
    exact back _ (by simpa using mem) _ ⟨_, entry, listed, .stop⟩
  · obtain ⟨⟨⟩, -⟩ | ⟨_, _, _, t, own, ⟨⟩, mem, has, later⟩ := forth run start
    exact ⟨t, by simp [own, mem], has, _, entry, listed, later⟩
  · rintro ⟨t, mem, has, _, entry, listed, run⟩
    have ⟨mem, own⟩ : t.source ∈ reached ∧ t ∈ automaton.transitions := by simpa using mem
    exact back _ mem _ ⟨_, entry, listed, .read own has run⟩

def exits (automaton : Automaton) : Check (Array Exits) := do
  let (count, leaving) := (automaton.states.length, groupBy (·.source) automaton.transitions)
  let accepting := Std.HashSet.ofList (automaton.accept.map (·.1))
  require ((∀ t ∈ automaton.transitions, t.source < count) ∧ ∀ entry ∈ automaton.accept, entry.1 < count)
    "a state does not exist"
  let fuel := automaton.transitions.length + 1
  List.toArray <$> (List.range count).mapM (exitsOf (leaving.getD · []) (· ∈ accepting) fuel)

theorem exits_valid {all : Array Exits} (h : automaton.exits = .ok all) (state : Nat) :
    (all[state]?.getD {}).Valid automaton.Leads state := by
  passed [exits, getD_groupBy] at h
  obtain ⟨⟨sources, targets⟩, _, built, rfl⟩ := h
  have : Nonempty Exits := ⟨{}⟩
  obtain ⟨f, rfl, each⟩ := mapM_ok built
  by_cases exists' : state < automaton.states.length
  · have found := each state (List.mem_range.mpr exists')
    simp only [Std.HashSet.mem_ofList, List.contains_iff_mem] at found
    simpa [exists'] using exitsOf_valid found
  have stuck (word : Word) : ¬ automaton.Leads state word := fun ⟨_, entry, listed, run⟩ => by
    generalize last : entry.1 = q at run
    cases run <;> grind
  constructor <;> simp [exists', stuck]

end Automaton

end Sepcert
