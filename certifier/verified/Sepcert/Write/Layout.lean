import Std.Data.HashSet

/-!
# Expressions as text

An expression is a list of parts, each with earlier parts as its operands. A large part that is used twice is bound by a
`let`, so the text is linear in the list. The loops have a stack of their own, and work at any depth.
-/

namespace Sepcert.Write

inductive Operator
  | ite | or | and | not
  | eq | ne | le | lt | ge | gt
  | add | sub | mul | div | mod
  deriving DecidableEq

inductive Part
  | word (text : String)
  /-- The finished text of a quantifier. -/
  | quantifier (text : String)
  /-- It is not negative. -/
  | numeral (value : Int)
  | apply (operator : Operator) (operands : List Nat)
  deriving Inhabited

def Part.operands : Part → List Nat
  | .apply _ operands => operands
  | _ => []

/-- The level of an operand that needs parentheses around any operator. -/
def tightest : Nat := 7

/-- The sign of an operator, how tightly it binds, and how tightly its first and its later operands must. -/
def Operator.spelling : Operator → String × Nat × Nat × Nat
  | .ite => ("", 0, 1, 1)
  | .or => ("||", 1, 1, 1)
  | .and => ("&&", 2, 2, 2)
  | .not => ("!", 3, tightest, tightest)
  | .eq => ("=", 4, 5, 5)
  | .ne => ("!=", 4, 5, 5)
  | .le => ("<=", 4, 5, 5)
  | .lt => ("<", 4, 5, 5)
  | .ge => (">=", 4, 5, 5)
  | .gt => (">", 4, 5, 5)
  | .add => ("+", 5, 5, 6)
  | .sub => ("-", 5, 5, 6)
  | .mul => ("*", 6, tightest, tightest)
  | .div => ("/", 6, tightest, tightest)
  | .mod => ("%", 6, tightest, tightest)

inductive Piece
  | text (text : String)
  /-- A part, in parentheses if it binds less tightly than `level`. -/
  | part (id level : Nat)

def Operator.pieces (operator : Operator) (operands : List Nat) (context : Nat) : List Piece :=
  let (sign, level, first, later) := operator.spelling
  let between := if operator = .mul then sign else s!" {sign} "
  let pieces : List Piece := match operator, operands with
    | .ite, [condition, yes, no] =>
      [.text "if ", .part condition first, .text " then ", .part yes later, .text " else ", .part no later]
    | _, [] => []
    | _, [only] => [.text sign, .part only tightest]
    | _, head :: rest => .part head first :: rest.flatMap fun operand => [.text between, .part operand later]
  if level < context then .text "(" :: pieces ++ [.text ")"] else pieces

/-- A part with more words than this is not repeated. -/
def longestRepeat : Nat := 12

/-- The parts that get a name, inner ones first. -/
def sharedParts (parts : Array Part) (root : Nat) : Array Nat := Id.run do
  let mut uses := (Array.replicate parts.size 0).set! root 1
  for id in (List.range parts.size).reverse do
    if uses[id]! > 0 then
      for operand in parts[id]!.operands do uses := uses.modify operand (· + 1)
  let mut lengths : Array Nat := #[]
  let mut shared := #[]
  for (part, id) in parts.zipIdx do
    let own := if part matches .quantifier _ then longestRepeat + 1 else 1
    let length := part.operands.foldl (· + lengths[·]!) own
    let named := uses[id]! > 1 ∧ length > longestRepeat
    if named then shared := shared.push id
    lengths := lengths.push (if named then 1 else min length (longestRepeat + 1))
  return shared

/-- Appends the part `id` to `text`. -/
def writePart (parts : Array Part) (id level : Nat) (text : String) : String := Id.run do
  let mut text := text
  let mut pending := [Piece.part id level]
  repeat
    let piece :: rest := pending | break
    pending := rest
    match piece with
    | .text piece => text := text ++ piece
    | .part id level =>
      match parts[id]! with
      | .word word | .quantifier word => text := text ++ word
      | .numeral value => text := text ++ toString value
      | .apply operator operands => pending := operator.pieces operands level ++ rest
  return text

def layout (parts : Array Part) (root : Nat) : String := Id.run do
  let words := Std.HashSet.ofArray (parts.filterMap fun part => if let .word word := part then some word else none)
  let mut parts := parts
  let mut text := ""
  let mut number := 0
  for id in sharedParts parts root do
    repeat number := number + 1 until s!"t{number}" ∉ words
    text := writePart parts id Operator.add.spelling.2.1 (text ++ s!"let t{number} = ") ++ " in "
    parts := parts.set! id (.word s!"t{number}")
  return writePart parts root 0 text

end Sepcert.Write
