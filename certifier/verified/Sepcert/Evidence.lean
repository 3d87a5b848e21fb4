import Std.Data.HashMap
import Std.Data.HashSet
import Sepcert.Statement

/-!
# Evidence

These are the certificates of `docs/certificates.md`. The checker trusts nothing in them, so neither
these types nor the part of the reader that fills them bear on the theorem.
-/

namespace Sepcert

structure Observation where
  modulus : Int
  thresholds : Option (Int × Int)

abbrev Separator := Std.HashMap Nat Observation

/-- The automata of a group that are multiplied out, and the classes of letters by which the blocks are compared. -/
structure GroupPlan where
  blocks : List (List Nat)
  classes : List Label

structure Prefix where
  states : List Nat
  leaving : Bool

/-- A fact about the counts of every run, which a proof may cite. -/
inductive Lemma
  | connect (states : List Nat)
  | prefixes (shorter longer : Prefix) (letters : Nat)

inductive Rule
  | assume
  | gate
  | farkas (multipliers : List Int)
  | lemma (side : Nat) (lemma : Lemma)
  | resolve (hints : List Nat)

structure Step where
  clause : List Lit
  rule : Rule

structure Proof where
  nodes : Array Node
  steps : List Step

/-- The entries that are left out are 0. -/
abbrev Sparse := Std.HashMap Nat Int

structure Ray where
  clause : List Lit := []
  locals : Sparse := {}
  direction : Sparse := {}

structure Rays where
  origin : Sparse
  sides : Array Ray

structure Move where
  group : Nat
  letter : Option Nat
  transitions : Array (Option Nat)

structure Cycle where
  after : Nat
  moves : List Nat
  exponent : Int
  rates : List Int

structure CycleWord where
  /-- Whether the moves are those of the flattened languages. -/
  flattened : Bool
  moves : Array Move
  skeleton : List Nat
  cycles : List Cycle
  biCancelable : List Nat
  flows : List (List Int)
  targets : Rays

/-- A clause with values for the named variables that it mentions, and the earlier inferences that derive its body. -/
structure Inference where
  clause : Nat
  premises : List Nat
  values : List Int

/-- What is left of an expression after some letters. -/
inductive Derivative
  | done
  | all
  | nothing
  | node (n : Nat)
  | repeats (part least : Nat) (most : Option Nat)
  | state (automaton state : Nat)
  | concat (first second : Derivative)
  | both (first second : Derivative)
  | either (first second : Derivative)
  | not (inner : Derivative)
  deriving DecidableEq, Hashable, Inhabited

/-- The union, in a form that does not depend on the order of the list. If two hashes collide, it only costs a state. -/
def Derivative.any (parts : List Derivative) : Derivative :=
  ((Std.HashSet.ofList parts).toList.mergeSort (hash · ≤ hash ·)).foldr .either .nothing

/-- States of the product of some automata and tests, which no word leaves and none of which accepts. -/
structure ClosedSet where
  group : Nat
  members : List Nat
  /-- All that the file lists, whether a state has it or not. -/
  derivatives : List Derivative
  states : List (List Derivative)

inductive Certificate
  | refutation (separator : Separator) (plan : Option (List GroupPlan)) (proof : Proof)
  | rays (rays : Rays)
  | cycleWord (word : CycleWord)
  /-- One word of a language with expressions. -/
  | word (word : CycleWord)
  | closed (set : ClosedSet)
  /-- Nothing is counted. -/
  | finite
  /-- The explicit separator is the whole evidence. -/
  | interpolants
  | eliminated
  /-- The formulas of an invariant are part of the claim. There is one proof for each clause. -/
  | invariant (own : Table) (formulas : List Lit) (monadic : Bool) (proofs : List Proof)
  | derivation (inferences : List Inference)

def Certificate.proofs : Certificate → List Proof
  | .invariant _ _ _ proofs => proofs
  | _ => []

def Certificate.inferences : Certificate → List Inference
  | .derivation inferences => inferences
  | _ => []

structure Case where
  guard : Lit
  witnesses : List Linear
  proof : Proof

inductive Elimination
  | exact (cases : List Case) (proof : Proof)
  | lower (cases : List Case)
  | upper (replacement : Lit) (proof : Proof)

/-- The formulas whose disjunction replaces the quantifier. -/
def Elimination.guards : Elimination → List Lit
  | .exact cases _ | .lower cases => cases.map (·.guard)
  | .upper replacement _ => [replacement]

structure Projection where
  table : Table
  eliminations : List Elimination

structure Gauge where
  terms : Terms
  modulus : Int

/-- The least and the greatest value. A missing end is infinite. -/
abbrev Range := Option Int × Option Int

/-- A range for each gauge. -/
abbrev Cell := Array Range

structure Induction where
  gauges : List Gauge
  cells : Array Cell
  /-- For each state, the cells that it holds, and cells around those in which its target is false. -/
  states : Array (List Nat × List Nat)

structure Evidence where
  projection : Option Projection
  certificate : Certificate
  /-- For an explicit separator, the automata that its claims leave out. -/
  omitted : List (List Nat)
  /-- For each side of a DFA, the induction that its refutation completes. -/
  inductions : List (Option Induction)
  /-- A refutation of each claim of an explicit separator. -/
  proofs : List Proof

structure Result where
  problem : Problem
  claim : Claim
  evidence : Evidence

end Sepcert
