import Sepcert.Checker
import Sepcert.Read.Result

/-! # The command `sepcert-verified`. This file is trusted. -/

open Sepcert

/-- The claim of a file, if `check` accepts it. -/
def examine (text : ByteArray) : Check Claim := do
  let ron ← (Ron.parse text).mapError .rejected
  let version ← (Read.version ron).mapError .rejected
  unless 1 ≤ version ∧ version ≤ 3 do throw (.unsupported s!"format version {version}")
  let result ← (Read.result ron).mapError .rejected
  check result
  pure result.claim

def load (path : String) : IO ByteArray := do
  if path = "-" then (← IO.getStdin).readBinToEnd else IO.FS.readBinFile path

def usage : String := "\
Checks results of sepcert with a checker that is proved sound in Lean.

Usage: sepcert-verified RESULT...

Each result is a file, or - for standard input. The command prints one line for each.
The exit status is 0 if all are accepted, 1 if one is rejected, 2 if one cannot be opened,
and otherwise 3 if one is unsupported."

def main (paths : List String) : IO UInt32 := do
  if paths = ["--help"] ∨ paths = ["-h"] then IO.println usage; return 0
  if paths.isEmpty ∨ paths.any (·.startsWith "--") then IO.eprintln usage; return 2
  let statuses : List Nat ← paths.mapM fun path => do
    match ← (load path).toBaseIO with
    | .error error => IO.eprintln s!"error: {path}: {error}"; pure 2
    | .ok text =>
      let (line, status) := match examine text with
        | .ok claim => (s!"accepted: {claim.name}", 0)
        | .error (.rejected reason) => (s!"rejected: {reason}", 1)
        | .error (.unsupported what) => (s!"unsupported: {what}", 3)
      -- A reason may quote a name from the file, which must not be able to forge a line.
      let line := line.map fun c => if c < ' ' ∨ '\x7f' ≤ c ∧ c < '\xa0' then '?' else c
      IO.println (if paths.length = 1 then line else s!"{line} [{path}]")
      pure status
  return .ofNat (([2, 1, 3].find? (· ∈ statuses)).getD 0)
