import Sepcert.Automata.Complement

/-!
# Unambiguous machines

Two runs on one word are followed side by side, each by what it does next. A set of such pairs that has the first ones and
is closed under steps has all of them. If no pair in it has parted and then stopped, a word has at most one run.
-/

namespace Sepcert

deriving instance Hashable for Transition

/-- What a run does next: it takes a transition, or stops in a state that may accept. -/
inductive Choice
  | stop (state : Nat)
  | take (transition : Transition)
  deriving DecidableEq, Hashable

/-- The choices of two runs, and whether these have parted, now or earlier. -/
structure Rivals where
  first : Choice
  second : Choice
  parted : Bool
  deriving DecidableEq, Hashable

namespace Rivals

def at' (choices : Nat → List Choice) (p q : Nat) (parted : Bool) : List Rivals :=
  (choices p).flatMap fun s => (choices q).map fun t => ⟨s, t, parted || s ≠ t⟩

def next (choices : Nat → List Choice) : Rivals → List Rivals
  | ⟨.take s, _, false⟩ => at' choices s.destination s.destination false
  | ⟨.take s, second, true⟩ =>
    if s.label = [] then (choices s.destination).map (⟨·, second, true⟩) else
    match second with
    | .stop _ => []
    | .take t =>
      if t.label = [] then [⟨second, .take s, true⟩]
      else if s.label.meet t.label = [] then [] else at' choices s.destination t.destination true
  | ⟨.stop p, .take t, true⟩ => if t.label = [] then [⟨.take t, .stop p, true⟩] else []
  | _ => []

def isClash (rivals : Rivals) : Bool := rivals matches ⟨.stop _, .stop _, true⟩

def maxPairs : Nat := 16000000

/-- The pairs that the `first` ones lead to. Nothing is proved about this. -/
def explore (choices : Nat → List Choice) (first : List Rivals) : Std.HashSet Rivals := Id.run do
  let mut seen : Std.HashSet Rivals := {}
  let mut pending := first
  for _ in [0:maxPairs] do
    let rivals :: rest := pending | break
    pending := if rivals ∈ seen then rest else rivals.next choices ++ rest
    seen := seen.insert rivals
  return seen

end Rivals

/-- A run of `length` steps that begins with a choice, and stops in a state that may accept. -/
inductive Ends (choices : Nat → List Choice) : (length : Nat) → Choice → Word → Valuation → Nat → Prop
  | stop {q} : Ends choices 0 (.stop q) [] 0 q
  | take {n t letter next word sum q} : t.label.Reads letter → next ∈ choices t.destination →
      Ends choices n next word sum q → Ends choices (n + 1) (.take t) (letter.toList ++ word) (total t.update + sum) q

namespace Ends

variable {choices : Nat → List Choice} {pairs : Rivals → Prop} {n k q r : Nat} {s t : Choice} {word other : Word}
  {sum more : Valuation}
  (closed : ∀ rivals, pairs rivals → rivals.isClash = false ∧ ∀ next ∈ rivals.next choices, pairs next)
include closed

theorem apart (first : Ends choices n s word sum q) (second : Ends choices k t other more r) (same : word = other) :
    ¬ pairs ⟨s, t, true⟩ := by
  induction total : n + k using Nat.strongRecOn generalizing n k s t word other sum more q r with | _ _ ih
  subst total
  have silent {n k t choice word other sum more q r} (less : n + k ≤ _) (first : Ends choices n (.take t) word sum q)
      (second : Ends choices k choice other more r) (same : word = other) (empty : t.label = []) :
      ¬ pairs ⟨.take t, choice, true⟩ := fun h => by
    rcases first with _ | @⟨_, _, _ | _, _, _, _, _, reads, mem, later⟩
    · exact ih _ (Nat.lt_of_lt_of_le (by omega) less) later second same rfl
        ((closed _ h).2 _ (by simpa [Rivals.next, empty] using mem))
    · simp [Label.Reads, empty] at reads
  intro h
  have ⟨fine, next⟩ := closed _ h
  by_cases left : ∃ u, s = .take u ∧ u.label = []
  · obtain ⟨u, rfl, empty⟩ := left
    exact silent (Nat.le_refl _) first second same empty h
  by_cases right : ∃ u, t = .take u ∧ u.label = []
  · obtain ⟨u, rfl, empty⟩ := right
    exact silent (by omega) second first same.symm empty (next _ (by cases s <;> simp_all [Rivals.next]))
  clear silent
  rcases first with _ | @⟨_, u, _ | a, s', _, _, _, reads, mem, later⟩ <;>
    rcases second with _ | @⟨_, v, _ | b, t', _, _, _, reads', mem', later'⟩ <;>
    try (simp_all [Rivals.isClash, Label.Reads]; done)
  cases same
  have common : u.label.meet v.label ≠ [] := fun empty => by
    simpa [empty] using Label.has_meet.mpr ⟨reads, reads'⟩
  refine ih _ (by omega) later later' rfl rfl (next _ ?_)
  simp only [Choice.take.injEq, exists_eq_left'] at left right
  simp [Rivals.next, Rivals.at', left, right, common, mem, mem']

theorem unique (first : Ends choices n s word sum q) (second : Ends choices k t other more r) (same : word = other)
    (h : pairs ⟨s, t, s ≠ t⟩) : sum = more ∧ q = r := by
  induction n using Nat.strongRecOn generalizing k s t word other sum more with | _ _ ih
  obtain rfl : s = t := Decidable.byContradiction fun different =>
    apart closed first second same (by simpa [different] using h)
  rcases first with _ | @⟨_, u, a, s', rest, _, _, reads, mem, later⟩ <;>
    rcases second with _ | @⟨_, _, b, t', rest', _, _, reads', mem', later'⟩
  · exact ⟨rfl, rfl⟩
  have same : rest = rest' := by cases a <;> cases b <;> simp_all [Label.Reads]
  obtain ⟨rfl, rfl⟩ := ih _ (Nat.lt_succ_self _) later later' same ((closed _ h).2 _ (by
    simp only [Rivals.next, ne_eq, not_true_eq_false, decide_false, Rivals.at']
    exact List.mem_flatMap.mpr ⟨s', mem, List.mem_map.mpr ⟨t', mem', rfl⟩⟩))
  exact ⟨rfl, rfl⟩

end Ends

namespace Machine

def mayAccept (m : Machine) (q : Nat) : Bool := m.target q ≠ .const false

def choices (m : Machine) (leaving : Std.HashMap Nat (List Transition)) (p : Nat) : List Choice :=
  (if m.mayAccept p then [.stop p] else []) ++ (leaving.getD p []).map .take

def isUnambiguous (m : Machine) : Bool :=
  let choices := m.choices (groupBy (·.source) m.transitions)
  let first := Rivals.at' choices m.initial m.initial false
  let pairs := Rivals.explore choices first
  first.all (· ∈ pairs) && pairs.toList.all fun rivals => !rivals.isClash && (rivals.next choices).all (· ∈ pairs)

/-- A word has at most one run that ends where the machine may accept. -/
theorem unique_of_unambiguous {m : Machine} {word : Word} {sum more : Valuation} {q r : Nat} (h : m.isUnambiguous)
    (first : Runs m.transitions m.initial word sum q) (second : Runs m.transitions m.initial word more r)
    (ends : m.mayAccept q ∧ m.mayAccept r) : sum = more ∧ q = r := by
  let choices := m.choices (groupBy (·.source) m.transitions)
  have begins {p word sum q} (runs : Runs m.transitions p word sum q) (last : m.mayAccept q) :
      ∃ n, ∃ choice ∈ choices p, Ends choices n choice word sum q := by
    induction runs with
    | stop => exact ⟨_, _, by simp [choices, Machine.choices, last], .stop⟩
    | step mem reads _ ih =>
      have ⟨_, _, next, later⟩ := ih last
      exact ⟨_, _, by simp [choices, Machine.choices, mem], .take reads next later⟩
  have ⟨⟨_, s, mem, first⟩, _, t, mem', second⟩ := And.intro (begins first ends.1) (begins second ends.2)
  simp only [isUnambiguous, Bool.and_eq_true, List.all_eq_true, decide_eq_true_eq, Std.HashSet.mem_toList,
    Bool.not_eq_true'] at h
  exact first.unique h.2 second rfl (h.1 _ (List.mem_flatMap.mpr ⟨s, mem, List.mem_map.mpr ⟨t, mem', rfl⟩⟩))

/-- A word with a run to `last` has no other that the machine accepts. -/
def hasOneRun (m : Machine) (last : Nat) : Bool := isDeterministic m.transitions || m.mayAccept last && m.isUnambiguous

theorem one_run {m : Machine} {I : Nat → Prop} {word : Word} {sum more : Valuation} {q last : Nat} (h : m.hasOneRun last)
    (first : Runs m.transitions m.initial word sum q) (holds : (m.target q).Holds I)
    (second : Runs m.transitions m.initial word more last) : sum = more ∧ q = last := by
  simp only [hasOneRun, Bool.or_eq_true, Bool.and_eq_true] at h
  obtain deterministic | ⟨ends, unambiguous⟩ := h
  · exact first.unique (deterministic_of_test deterministic) second
  · exact unique_of_unambiguous unambiguous first second ⟨decide_eq_true fun never => by simp [never] at holds, ends⟩

end Machine

end Sepcert
