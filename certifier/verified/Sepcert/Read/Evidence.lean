import Sepcert.Evidence
import Sepcert.Read.Problem

/-!
# The evidence of a result, from its tree

The guards of a projection and the formulas of an invariant are claims, so their decoders are trusted. A mistake in any
other can only make the checker reject.
-/

namespace Sepcert.Read

open Ron

def absent : Ron := .tuple "None" #[]

def wordPrefix : Decoder Prefix := fun ron => do
  let field ← ron.fields ["states", "leaving"]
  return ⟨← toList toNat (field "states"), ← toBool (field "leaving")⟩

def step : Decoder Step
  | .tuple "Resolve" #[clause, hints] => return ⟨← toList lit clause, .resolve (← toList toNat hints)⟩
  | .tuple "Farkas" #[clause, multipliers] => return ⟨← toList lit clause, .farkas (← toList toInt multipliers)⟩
  | .tuple "Assume" #[clause] => return ⟨← toList lit clause, .assume⟩
  | .tuple "Gate" #[clause] => return ⟨← toList lit clause, .gate⟩
  | .tuple "Connect" #[clause, side, states] =>
    return ⟨← toList lit clause, .lemma (← toNat side) (.connect (← toList toNat states))⟩
  | .tuple "Prefix" #[clause, side, .tuple "" #[shorter, longer], letters] =>
    return ⟨← toList lit clause,
      .lemma (← toNat side) (.prefixes (← wordPrefix shorter) (← wordPrefix longer) (← toNat letters))⟩
  | _ => throw "expected a step"

def proof : Decoder Proof := fun ron => do
  let field ← ron.fields ["nodes", "steps"]
  return ⟨← toArray node (field "nodes"), ← toList step (field "steps")⟩

def observation : Decoder Observation := fun ron => do
  let field ← ron.fields ["modulus", "thresholds"] [("thresholds", absent)]
  return ⟨← toInt (field "modulus"), ← toOption (toPair toInt toInt) (field "thresholds")⟩

def groupPlan : Decoder GroupPlan := fun ron => do
  let field ← ron.fields ["blocks", "classes"]
  return ⟨← toList (toList toNat) (field "blocks"), ← toList label (field "classes")⟩

def gauge : Decoder Gauge := fun ron => do
  let field ← ron.fields ["terms", "modulus"]
  return ⟨← toList (toPair toNat toInt) (field "terms"), ← toInt (field "modulus")⟩

def induction : Decoder Induction := fun ron => do
  let field ← ron.fields ["gauges", "cells", "states"]
  return ⟨← toList gauge (field "gauges"), ← toArray (toArray (toPair (toOption toInt) (toOption toInt))) (field "cells"),
    ← toArray (toPair (toList toNat) (toList toNat)) (field "states")⟩

def ray : Decoder Ray := fun ron => do
  let field ← ron.fields ["clause", "locals", "direction"]
  return ⟨← toList lit (field "clause"), ← map toInt (field "locals"), ← map toInt (field "direction")⟩

def rays : Decoder Rays := fun ron => do
  let field ← ron.fields ["origin", "sides"]
  return ⟨← map toInt (field "origin"), ← toArray ray (field "sides")⟩

def move : Decoder Move := fun ron => do
  let field ← ron.fields ["group", "letter", "transitions"] [("group", .int 0), ("letter", absent)]
  return ⟨← toNat (field "group"), ← toOption toNat (field "letter"), ← toArray (toOption toNat) (field "transitions")⟩

def cycle : Decoder Cycle := fun ron => do
  let field ← ron.fields ["after", "moves", "exponent", "rates"]
  return ⟨← toNat (field "after"), ← toList toNat (field "moves"), ← toInt (field "exponent"), ←
    toList toInt (field "rates")⟩

def cycleWord : Decoder CycleWord := fun ron => do
  let field ← ron.fields ["runs", "moves", "skeleton", "cycles", "bi_cancelable", "flows", "targets"]
    [("runs", .tuple "Product" #[])]
  let flattened ← match field "runs" with
    | .tuple "Product" #[] => pure true
    | .tuple "Each" #[] => pure false
    | _ => throw "expected `Product` or `Each`"
  return ⟨flattened, ← toArray move (field "moves"), ← toList toNat (field "skeleton"), ← toList cycle (field "cycles"),
    ← toList toNat (field "bi_cancelable"), ← toList (toList toInt) (field "flows"), ← rays (field "targets")⟩

def inference : Decoder Inference := fun ron => do
  let field ← ron.fields ["clause", "premises", "values"]
  return ⟨← toNat (field "clause"), ← toList toNat (field "premises"), ← toList toInt (field "values")⟩

def reference (known : Array Derivative) : Decoder Derivative := fun ron => do
  known[← toNat ron]?.elim (throw "a derivative does not exist") pure

def derivative (earlier : Array Derivative) : Decoder Derivative
  | .tuple "Done" #[] => pure .done
  | .tuple "All" #[] => pure .all
  | .tuple "Expression" #[n] => .node <$> toNat n
  | .tuple "Repeat" #[part, least, most] => return .repeats (← toNat part) (← toNat least) (← toOption toNat most)
  | .tuple "State" #[automaton, state] => return .state (← toNat automaton) (← toNat state)
  | .tuple "Concat" #[first, second] => return .concat (← reference earlier first) (← reference earlier second)
  | .tuple "Both" #[first, second] => return .both (← reference earlier first) (← reference earlier second)
  | .tuple "AnyOf" #[parts] => .any <$> toList (reference earlier) parts
  | .tuple "NoneOf" #[parts] => return .not (.any (← toList (reference earlier) parts))
  | _ => throw "expected a derivative"

def closedSet : Decoder ClosedSet := fun ron => do
  let field ← ron.fields ["group", "members", "derivatives", "states"]
  let derivatives ← (← toList pure (field "derivatives")).foldlM (fun known ron => known.push <$> derivative known ron) #[]
  return ⟨← toNat (field "group"), ← toList toNat (field "members"), derivatives.toList,
    ← toList (toList (reference derivatives)) (field "states")⟩

def certificate : Decoder Certificate
  | .record "Refutation" entries => do
    let field ← (Ron.record "" entries).fields ["separator", "plan", "proof"] [("plan", absent)]
    return .refutation (← map observation (field "separator")) (← toOption (toList groupPlan) (field "plan"))
      (← proof (field "proof"))
  | .tuple "Rays" #[ron] => .rays <$> rays ron
  | .tuple "CycleWord" #[ron] => .cycleWord <$> cycleWord ron
  | .tuple "Word" #[ron] => .word <$> cycleWord ron
  | .tuple "Closed" #[ron] => .closed <$> closedSet ron
  | .tuple "Finite" #[] => pure .finite
  | .tuple "Interpolants" #[] => pure .interpolants
  | .tuple "Eliminated" #[] => pure .eliminated
  | .tuple "Invariant" #[ron] => do
    let field ← ron.fields ["formulas", "holds", "monadic", "proofs"]
    return .invariant (← table (field "formulas")) (← toList lit (field "holds")) (← toBool (field "monadic"))
      (← toList proof (field "proofs"))
  | .tuple "Derivation" #[inferences] => .derivation <$> toList inference inferences
  | _ => throw "expected a certificate"

def case : Decoder Case := fun ron => do
  let field ← ron.fields ["guard", "witnesses", "proof"]
  return ⟨← lit (field "guard"), ← toList linear (field "witnesses"), ← proof (field "proof")⟩

def elimination : Decoder Elimination
  | .tuple "Exact" #[cases, covers] => return .exact (← toList case cases) (← proof covers)
  | .tuple "Lower" #[cases] => .lower <$> toList case cases
  | .tuple "Upper" #[replacement, covers] => return .upper (← lit replacement) (← proof covers)
  | _ => throw "expected an elimination"

def projection : Decoder Projection := fun ron => do
  let field ← ron.fields ["formulas", "eliminations"]
  return ⟨← table (field "formulas"), ← toList elimination (field "eliminations")⟩

end Sepcert.Read
