import Sepcert.CycleWords.Pattern
import Sepcert.Languages.System

/-! # Each automaton follows the moves by itself, and so has a run on the part of its group -/

namespace Sepcert

def Move.isJoint (move : Move) : Bool := move.transitions.isEmpty

/-- The letter that the move adds to the part of group `g`. -/
def Move.letterIn (move : Move) (g : Nat) : Option Nat := if move.group = g ∧ ¬ move.isJoint then move.letter else none

/-- The group after a move in group `g`, over the letters below `letters`. -/
def nextGroup (letters last g : Nat) (move : Move) : Option Nat :=
  if move.group = g ∧ (∀ letter ∈ move.letter, letter < letters) ∧ (move.isJoint ↔ move.letter = some joint ∧ g < last)
  then some (if move.isJoint then g + 1 else g) else none

theorem parts_of_moves {letters last current final : Nat} {moves : List Move}
    (chain : Chain (nextGroup letters last · · = some ·) current moves final) (h : current ≤ last) :
    (∀ letter ∈ wordOf moves, letter < letters) ∧ reached last current (wordOf moves) = final ∧
      ∀ g, part last g current (wordOf moves) = moves.filterMap (·.letterIn g) := by
  induction chain with
  | nil => simp [wordOf, reached, part, h]
  | @cons current move _ _ _ step _ ih =>
    simp only [nextGroup, Option.ite_none_right_eq_some, Option.some.injEq] at step
    obtain ⟨⟨group, below, joins⟩, rfl⟩ := step
    have ⟨letters, ends, parts⟩ := ih (by grind)
    simp only [wordOf, List.filterMap_cons, reached] at letters ends parts ⊢
    cases letter : move.letter with
    | none => simp_all [Move.letterIn]; assumption
    | some a =>
      refine ⟨by grind, by grind, fun g => ?_⟩
      rw [← parts g, part, Move.letterIn]
      grind

/-- An automaton, with its group and its position in the moves of that group. -/
structure Member where
  group : Nat
  position : Nat
  machine : Machine
  transitions : Array Transition := machine.transitions.toArray
  same : transitions = machine.transitions.toArray := by rfl

namespace Member

def transition (member : Member) (move : Move) : Option Transition :=
  if move.group = member.group then move.transitions[member.position]?.join.bind (member.transitions[·]?) else none

def update (member : Member) (move : Move) : Terms := (member.transition move).elim [] (·.update)

def next (member : Member) (state : Nat) (move : Move) : Option Nat :=
  match member.transition move with
  | some t => if t.source = state ∧ t.label.Reads (move.letterIn member.group) then some t.destination else none
  | none => if move.letterIn member.group = none then some state else none

def gains (member : Member) (moves : List Move) : Valuation := total (moves.flatMap member.update)

theorem runs {member : Member} {moves : List Move} {p q : Nat} (chain : Chain (member.next · · = some ·) p moves q) :
    Runs member.machine.transitions p (moves.filterMap (·.letterIn member.group)) (member.gains moves) q := by
  induction chain with
  | nil => exact .stop
  | @cons _ move _ _ _ step _ ih =>
    rw [gains, List.flatMap_cons, total_append, update, List.filterMap_cons]
    cases found :
      member.transition move <;> simp only [next, found, Option.ite_none_right_eq_some, Option.some.injEq] at step
    · simpa [step.1, step.2, gains] using ih
    obtain ⟨⟨rfl, reads⟩, rfl⟩ := step
    simp only [transition, Option.ite_none_right_eq_some, Option.bind_eq_some_iff, member.same,
      List.getElem?_toArray] at found
    have := Runs.step (List.mem_of_getElem? found.2.choose_spec.2) reads ih
    cases letter : move.letterIn member.group <;> rwa [letter] at this

/-- The state after the pieces. -/
def last (member : Member) (pieces : List Piece) : Option Nat := follow member.next member.machine.initial pieces

end Member

/-- The automata of a system. `offset g` automata of the other language come before them in group `g`. -/
def System.members (system : System) (offset : Nat → Nat) : List Member :=
  (List.range system.groups.length).flatMap fun g =>
    (system.groups[g]?.getD []).zipIdx.map fun entry =>
      { group := g, position := offset g + entry.2, machine := entry.1 }

theorem System.members_accept {system : System} {offset : Nat → Nat} {I : Nat → Prop} {parts : Nat → Word}
    {sum : Valuation} :
    GroupsAccept I system.groups system.groups.length parts sum ↔
      Adds (fun member => member.machine.Accepts I (parts member.group)) (system.members offset) sum := by
  rw [members, Adds.flatMap]
  exact Adds.congr fun g _ _ => by rw [Adds.map]; exact Adds.zipIdx.symm

end Sepcert
