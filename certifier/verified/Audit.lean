import Lean
import Sepcert.Checker
import Sepcert.Examples

/-!
# What the theorem rests on

`lake env lean Audit.lean` prints the axioms of the theorem and of the examples. It fails if there is any but Lean's
three, or if a definition of this package under `check` could run as anything but what the theorem is about.
-/

open Lean

def theorems : List Name := [``Sepcert.sound, ``Sepcert.Examples.separable,
    ``Sepcert.Examples.not_separable_from_itself, ``Sepcert.Examples.counts]

/-- The constants of this package that `name` rests on, added to `found`. -/
partial def ownConstants (env : Environment) (found : NameSet) (name : Name) : NameSet :=
  let own := (env.getModuleIdxFor? name).any (env.header.moduleNames[·.toNat]!.getRoot == `Sepcert)
  if !own || found.contains name then found
  else (env.find? name).get!.getUsedConstantsAsSet.foldl (ownConstants env) (found.insert name)

run_cmd do
  for name in theorems do
    let axioms ← collectAxioms name
    logInfo m!"{name} uses the axioms {axioms}"
    unless axioms.all ([``propext, ``Classical.choice, ``Quot.sound].contains ·) do
      throwError "{name} uses another axiom"
  let env ← getEnv
  for name in ownConstants env {} ``Sepcert.check do
    let info ← getConstInfo name
    if info.isUnsafe || info.isPartial || info matches .opaqueInfo _ || isExtern env name ||
        (Compiler.getImplementedBy? env name).isSome then
      throwError "{name} is unsafe, partial, opaque, external or implemented by something else"
