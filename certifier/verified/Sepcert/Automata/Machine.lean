import Sepcert.Automata.Label
import Sepcert.Basic.Chain
import Sepcert.Basic.Sums
import Sepcert.Table.Formula

/-!
# Machines

A machine is an automaton as the checker builds it: each state has a condition as its target. A run is either
summed up by its word and its counters (`Runs`), or given hop by hop (`Step`), which products need.
-/

namespace Sepcert

deriving instance DecidableEq for Transition

structure Machine where
  initial : Nat
  transitions : List Transition
  targets : Array Condition
  deriving Inhabited

/-- Like `Run`, with the updates added up. -/
inductive Runs (transitions : List Transition) : Nat → Word → Valuation → Nat → Prop
  | stop {p} : Runs transitions p [] 0 p
  | step {t letter word sum q} : t ∈ transitions → t.label.Reads letter → Runs transitions t.destination word sum q →
      Runs transitions t.source (letter.toList ++ word) (total t.update + sum) q

namespace Runs

variable {ts ts' : List Transition} {p q r : Nat} {word rest : Word} {sum more : Valuation}

theorem iff_run : Runs ts p word sum q ↔ ∃ updates, Run ts p word updates q ∧ total updates = sum := by
  constructor
  · intro runs
    induction runs with
    | stop => exact ⟨[], .stop, rfl⟩
    | @step t letter _ _ _ mem reads _ ih =>
      obtain ⟨updates, run, rfl⟩ := ih
      cases letter
      · exact ⟨_, .silent mem reads run, total_append⟩
      · exact ⟨_, .read mem reads run, total_append⟩
  · rintro ⟨updates, run, rfl⟩
    induction run with
    | stop => exact .stop
    | silent mem silent _ ih => exact total_append ▸ .step (letter := none) mem silent ih
    | read mem has _ ih => exact total_append ▸ .step (letter := some _) mem has ih

theorem mono (runs : Runs ts p word sum q) (h : ts ⊆ ts') : Runs ts' p word sum q := by
  induction runs with
  | stop => exact .stop
  | step mem reads _ ih => exact .step (h mem) reads ih

theorem append (first : Runs ts p word sum q) (second : Runs ts q rest more r) :
    Runs ts p (word ++ rest) (sum + more) r := by
  induction first with
  | stop => simpa
  | step mem reads _ ih => rw [List.append_assoc, add_assoc]; exact .step mem reads (ih second)

theorem letters (runs : Runs ts p word sum q) : ∀ letter ∈ word, ∃ t ∈ ts, t.label.has letter := by
  induction runs with
  | stop => simp
  | @step t letter _ _ _ mem reads _ ih => cases letter <;> grind [Label.Reads]

theorem untouched (runs : Runs ts p word sum q) {c : Nat} (h : ∀ t ∈ ts, ∀ term ∈ t.update, term.1 ≠ c) :
    sum c = 0 := by
  induction runs with
  | stop => rfl
  | step mem _ _ ih =>
    rw [add_apply, ih, Int.add_zero]
    exact sumOf_zero fun term hterm => by simp [h _ mem term hterm]

/-- A deterministic automaton has at most one run on a word. -/
theorem unique (deterministic : Deterministic ts) (runs : Runs ts p word sum q) (other : Runs ts p word more r) :
    sum = more ∧ q = r := by
  have lettered {t letter} (mem : t ∈ ts) (reads : t.label.Reads letter) : ∃ a, letter = some a :=
    Option.ne_none_iff_exists'.mp fun h => (deterministic t mem).1 (by subst h; exact reads)
  suffices ∀ p' word', Runs ts p' word' more r → p = p' → word = word' → sum = more ∧ q = r from this _ _ other rfl rfl
  clear other
  induction runs generalizing more with
  | stop =>
    rintro _ _ (_ | ⟨mem, reads, _⟩) same empty
    · exact ⟨rfl, same⟩
    · obtain ⟨_, rfl⟩ := lettered mem reads; contradiction
  | step mem reads _ ih =>
    obtain ⟨a, rfl⟩ := lettered mem reads
    rintro _ _ (_ | ⟨mem', reads', later⟩) same words
    · contradiction
    obtain ⟨_, rfl⟩ := lettered mem' reads'
    cases words
    cases (deterministic _ mem).2 _ mem' a same reads reads'
    obtain ⟨rfl, rfl⟩ := ih _ _ later rfl rfl
    exact ⟨rfl, rfl⟩

end Runs

/-- What a transition does: its update and its destination. -/
abbrev Effect := Terms × Nat

def Transition.effect (t : Transition) : Effect := (t.update, t.destination)

/-- One step of a run: the letter, if there is one, and the effect. -/
abbrev Hop := Option Nat × Effect

def spelled (hops : List Hop) : Word := hops.filterMap (·.1)

def gained (hops : List Hop) : Valuation := total (hops.flatMap (·.2.1))

namespace Machine

def target (m : Machine) (q : Nat) : Condition := m.targets[q]?.getD (.const false)

/-- The machine accepts `word` with the counters `sum`, when the nodes have the truth values `I`. -/
def Accepts (m : Machine) (I : Nat → Prop) (word : Word) (sum : Valuation) : Prop :=
  ∃ q, Runs m.transitions m.initial word sum q ∧ (m.target q).Holds I

def Step (m : Machine) (p : Nat) (hop : Hop) (q : Nat) : Prop :=
  ∃ t ∈ m.transitions, t.source = p ∧ t.label.Reads hop.1 ∧ t.effect = hop.2 ∧ t.destination = q

variable {m : Machine} {I : Nat → Prop} {word : Word} {sum : Valuation}

theorem runs_iff_chain {p q : Nat} :
    Runs m.transitions p word sum q ↔ ∃ hops, Chain m.Step p hops q ∧ spelled hops = word ∧ gained hops = sum := by
  constructor
  · intro runs
    induction runs with
    | stop => exact ⟨[], .nil, rfl, rfl⟩
    | @step t letter _ _ _ mem reads _ ih =>
      obtain ⟨hops, chain, rfl, rfl⟩ := ih
      exact ⟨(letter, t.effect) :: hops,
        .cons ⟨t, mem, rfl, reads, rfl, rfl⟩ chain, by cases letter <;> rfl, total_append⟩
  · rintro ⟨hops, chain, rfl, rfl⟩
    induction chain with
    | nil => exact .stop
    | @cons _ hop _ _ _ step _ ih =>
      obtain ⟨letter, _⟩ := hop
      obtain ⟨t, mem, rfl, reads, rfl, rfl⟩ := step
      cases letter <;> simpa [spelled, gained, Transition.effect] using Runs.step mem reads ih

/-- The machine reads only letters below `size`. -/
def readsBelow (m : Machine) (size : Nat) : Bool := m.transitions.all (·.label.all (·.2 < size))

theorem Accepts.below {size : Nat} (accepts : m.Accepts I word sum) (h : m.readsBelow size) :
    ∀ letter ∈ word, letter < size := by
  intro letter mem
  have ⟨_, runs, _⟩ := accepts
  have ⟨t, mem, has⟩ := runs.letters letter mem
  have ⟨range, inLabel, _⟩ := Label.has_iff.mp has
  simp only [readsBelow, List.all_eq_true, decide_eq_true_eq] at h
  have := h t mem range inLabel
  omega

/-- All states that the machine can reach have a place in `targets`. -/
def Bounded (m : Machine) : Prop :=
  m.initial < m.targets.size ∧ ∀ t ∈ m.transitions, t.source < m.targets.size ∧ t.destination < m.targets.size
deriving Decidable

/-- The machine that accepts all words over the letters below `size`. -/
def universal (size : Nat) : Machine :=
  ⟨0, if size = 0 then [] else [⟨0, .below size, [], 0⟩], #[.const true]⟩

theorem accepts_universal {size : Nat} : (universal size).Accepts I word sum ↔ (∀ letter ∈ word, letter < size) ∧
    sum = 0 := by
  constructor
  · refine fun accepts => ⟨accepts.below ?_, funext fun c => ?_⟩
    · by_cases h : size = 0 <;> simp [universal, readsBelow, Label.below, h]; omega
    · exact accepts.choose_spec.1.untouched (by simp +contextual [universal])
  · rintro ⟨letters, rfl⟩
    refine ⟨0, show Runs _ 0 _ _ _ from ?_, rfl⟩
    induction word with
    | nil => exact .stop
    | cons letter rest ih =>
      have ⟨first, others⟩ := List.forall_mem_cons.mp letters
      exact Runs.step (t := ⟨0, .below size, [], 0⟩) (letter := some letter)
        (by simp [universal]; omega) (Label.has_below.mpr first) (ih others)

end Machine

end Sepcert
