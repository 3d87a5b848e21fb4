import Std.Data.HashMap

/-!
# Names for a person

A result may be forged, so each name is written in a way that cannot pass for another name, or for a part of the
statement. Letters outside Latin-1 are always escaped, since some of them look like others.
-/

namespace Sepcert.Write

def escaped (c : Char) : String :=
  match c with
  | '\n' => "\\n"
  | '\r' => "\\r"
  | '\t' => "\\t"
  | '\\' | '"' | '\'' => s!"\\{c}"
  | _ => if ' ' ≤ c ∧ c ≤ '~' then c.toString else "\\u{" ++ String.ofList (Nat.toDigits 16 c.toNat) ++ "}"

/-- Whether `c` is a control character, or a mark that reorders or breaks a line. -/
def isControl (c : Char) : Bool :=
  [(0, 0x1f), (0x7f, 0x9f), (0x61c, 0x61c), (0x200e, 0x200f), (0x2028, 0x202e), (0x2066, 0x2069)].any
    fun (first, last) => first ≤ c.toNat && c.toNat ≤ last

/-- A text that stays on its line. -/
def printable (text : String) : String :=
  text.foldl (fun line c => if isControl c then line ++ escaped c else line.push c) ""

def isLetter (c : Char) : Bool := c.isAlpha || 'À' ≤ c && c ≤ 'ÿ' && c ≠ '×' && c ≠ '÷'

def isWord (name : String) : Bool :=
  !name.isEmpty && name.all fun c => isLetter c || c.isDigit || c = '_' || c = '\''

/-- The name with escapes, if it has a character that needs one. -/
def unmistakable (name : String) : String :=
  if name.all fun c => isLetter c || ' ' ≤ c && c ≤ '~' && c ≠ '\\' && c ≠ '"' then name
  else name.foldl (· ++ escaped ·) ""

/-- The name of a variable: in backticks unless it is a plain word. -/
def variableName (name : String) : String :=
  let name := unmistakable name
  let isKeyword := name ∈ ["true", "false", "exists", "forall", "if", "let"]
  if isWord name ∧ ¬ name.front.isDigit ∧ name.front ≠ '\'' ∧ ¬ isKeyword then name
  else "`" ++ name.replace "`" "``" ++ "`"

/-- The names of states, letters or sets. One that is not a plain word is in double quotes, and one that occurs
twice is followed by its position. -/
def labels (names : List String) : Array String :=
  let uses : Std.HashMap String Nat := names.foldl (fun uses name => uses.insert name (uses.getD name 0 + 1)) {}
  names.toArray.mapIdx fun position name =>
    let spelling := unmistakable name
    let label := if isWord spelling then spelling else s!"\"{spelling}\""
    if uses.getD name 0 > 1 then s!"{label}#{position}" else label

end Sepcert.Write
