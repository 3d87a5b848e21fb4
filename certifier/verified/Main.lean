import Sepcert.Checker
import Sepcert.Read.Result
import Sepcert.Write.Result

/-! # The command `sepcert-verified`. This file is trusted. -/

open Sepcert System

/-- The lines that accept a file, if `check` does. -/
def examine (text : ByteArray) (withStatement : Bool) : Check (String × List String) := do
  let ron ← (Ron.parse text).mapError .rejected
  let version ← (Read.version ron).mapError .rejected
  unless 1 ≤ version ∧ version ≤ 3 do throw (.unsupported s!"format version {version}")
  let captions := Read.captions ron
  let result ← (Read.result ron).mapError .rejected
  check result
  let statement := if withStatement then Write.statement result.problem result.claim captions else []
  return (s!"accepted: {result.claim.name}{Write.proviso result.problem}", statement)

def load (path : FilePath) : IO ByteArray := do
  if path = "-" then (← IO.getStdin).readBinToEnd else IO.FS.readBinFile path

/-- The `.ron` files below `folder` that are neither problems nor suites, in order. Links to folders are not followed. -/
partial def resultsBelow (folder : FilePath) : IO (List FilePath) := do
  let entries := (← folder.readDir).qsort (·.fileName < ·.fileName)
  entries.toList.flatMapM fun entry => do
    if (← entry.path.symlinkMetadata).type == .dir then resultsBelow entry.path
    else if entry.path.extension.map String.toLower != some "ron" || (← entry.path.isDir) then pure []
    else if (← (load entry.path).toBaseIO).toOption.any Read.isInput then pure []
    else pure [entry.path]

def results (path : FilePath) : IO (List FilePath) := do
  unless ← path.isDir do return [path]
  let found ← resultsBelow path
  if found.isEmpty then throw (.userError "the folder has no result") else return found

/-- Prints the judgement of a file, and returns its status. -/
def judge (path : FilePath) (named withStatement : Bool) : IO Nat := do
  let (line, statement, status) := match examine (← load path) withStatement with
    | .ok (line, statement) => (line, statement, 0)
    | .error (.rejected reason) => (s!"rejected: {reason}", [], 1)
    | .error (.unsupported what) => (s!"unsupported: {what}", [], 3)
  -- Neither the name of the file nor a name in it must be able to forge a line.
  for line in (if named then s!"{line} [{path}]" else line) :: statement do IO.println (Write.printable line)
  return status

/-- The statuses of `work` on `path`, or 2 if it fails. -/
def attempt (path : FilePath) (work : IO (List Nat)) : IO (List Nat) := do
  try work catch error => IO.eprintln (Write.printable s!"error: {path}: {error}"); pure [2]

def usage : String := "\
Checks results of sepcert with a checker that is proved sound in Lean.

Usage: sepcert-verified [--statement] RESULT...

Each result is a file, a folder to search for .ron files, or - for standard input. The command prints
one line for each. With --statement it also prints the problem, the claim and the explicit separator.
The exit status is 0 if all are accepted, 1 if one is rejected, 2 if one cannot be opened,
and otherwise 3 if one is unsupported."

def main (arguments : List String) : IO UInt32 := do
  if arguments = ["--help"] ∨ arguments = ["-h"] then IO.println usage; return 0
  let paths := arguments.filter (· ≠ "--statement")
  if paths.isEmpty ∨ paths.any (·.startsWith "--") then IO.eprintln usage; return 2
  let statuses ← (paths.map FilePath.mk).flatMapM fun path => attempt path do
    (← results path).flatMapM fun file => attempt file do
      return [← judge file (paths.length > 1 ∨ file ≠ path) ("--statement" ∈ arguments)]
  return .ofNat (([2, 1, 3].find? (· ∈ statuses)).getD 0)
