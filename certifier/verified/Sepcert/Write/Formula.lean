import Std.Data.HashMap
import Std.Data.TreeMap
import Sepcert.Statement
import Sepcert.Write.Layout
import Sepcert.Write.Names

/-!
# The formulas of a table, in the operators that people write

A table knows only `≤`, `and` and negation. Here `x - 2*q ≤ 0 and not x - 2*q ≤ -1`, where `q` is `x / 2`, becomes
`x % 2 = 0`. The table must be one that the checker has accepted.
-/

namespace Sepcert.Write

/-- The variables and the nodes that `roots` mention, ascending. -/
def below (table : Table) (roots : List Item) : Array Nat × Array Nat := Id.run do
  let mut seen : Std.HashSet Item := {}
  let mut pending := roots
  repeat
    let item :: rest := pending | break
    pending := if item ∈ seen then rest else table.parts item ++ rest
    seen := seen.insert item
  let variables := seen.toArray.filterMap fun item => if let .var v := item then some v else none
  let nodes := seen.toArray.filterMap fun item => if let .node n := item then some n else none
  return (variables.qsort, nodes.qsort)

def support (table : Table) (roots : List Lit) : Array Nat × Array Nat := below table (roots.map (.node ·.node))

/-- The coefficient of each variable, unless it is 0. -/
def coefficients (terms : Terms) : Std.TreeMap Nat Int :=
  let sums := terms.foldl (init := (∅ : Std.TreeMap Nat Int)) fun sums (v, c) => sums.insert v (sums.getD v 0 + c)
  sums.filter fun _ c => c ≠ 0

/-- The parts so far, and which of them stands for each variable, remainder and literal. -/
structure Outline where
  parts : Array Part := #[]
  variables : Std.HashMap Nat Nat := {}
  /-- For each quotient, the remainder of the same division. -/
  remainders : Std.HashMap Nat Nat := {}
  lits : Std.HashMap Lit Nat := {}

abbrev Sketch := ReaderT Table (StateM Outline)

/-- Parts with positive coefficients. -/
abbrev Summands := List (Nat × Int)

namespace Sketch

def add (part : Part) : Sketch Nat :=
  modifyGet fun outline => (outline.parts.size, { outline with parts := outline.parts.push part })

def apply : Operator → List Nat → Sketch Nat
  | .and, [only] | .or, [only] | .add, [only] => pure only
  | .and, [] => add (.word "true")
  | .or, [] => add (.word "false")
  | .add, [] => add (.numeral 0)
  | operator, operands => add (.apply operator operands)

def ofLit (lit : Lit) : Sketch Nat := return (← get).lits[lit]!

def ofVariable (v : Nat) : Sketch Nat := return (← get).variables[v]!

/-- A sum as what is added, what is subtracted and a constant, with `t - m * (t / m)` as `t % m`. -/
def split (terms : Terms) : Sketch (Summands × Summands × Int) := do
  let mut rest := coefficients terms
  let mut summands : Summands := []
  let mut constant : Int := 0
  repeat
    let some (v, coefficient) := rest.maxEntry? | break
    rest := rest.erase v
    if let some (.quotient dividend divisor) := (← read).variables[v]? then
      let factor := -(coefficient / divisor)
      let divided := (coefficients dividend.terms).toList
      if coefficient % divisor = 0 ∧ divided.all fun (u, inner) => rest[u]? = some (inner * factor) then
        rest := divided.foldl (·.erase ·.1) rest
        constant := constant - dividend.constant * factor
        summands := ((← get).remainders[v]!, factor) :: summands
        continue
    summands := (← ofVariable v, coefficient) :: summands
  let (added, subtracted) := summands.partition (0 < ·.2)
  return (added, subtracted.map fun (part, coefficient) => (part, -coefficient), constant)

def product : Nat × Int → Sketch Nat
  | (part, 1) => pure part
  | (part, coefficient) => do apply .mul [← add (.numeral coefficient), part]

def total (added subtracted : Summands) (constant : Int) : Sketch Nat := do
  let mut added ← added.mapM product
  let mut subtracted ← subtracted.mapM product
  if 0 < constant then added := added ++ [← add (.numeral constant)]
  if constant < 0 then subtracted := subtracted ++ [← add (.numeral (-constant))]
  match added, subtracted with
  | _, [] => apply .add added
  | [], [only] => apply .sub [only]
  | [], first :: rest => apply .sub ((← apply .sub [first]) :: rest)
  | _, _ => apply .sub ((← apply .add added) :: subtracted)

def sum (sum : Linear) : Sketch Nat := do
  let (added, subtracted, constant) ← split sum.terms
  total added subtracted (constant + sum.constant)

/-- A bound that leaves a remainder one value, or all values but 0, reads better as an equation. -/
def onRemainder (divisor : Int) : Operator × Int → Operator × Int
  | (.le, 0) => (.eq, 0)
  | (.ne, bound) => if divisor = 2 ∧ (bound = 0 ∨ bound = 1) then (.eq, 1 - bound) else (.ne, bound)
  | (.ge, bound) => if bound = divisor - 1 then (.eq, bound) else if bound = 1 then (.ne, 0) else (.ge, bound)
  | other => other

/-- The divisor of a remainder that stands by itself. -/
def divisorOf (left right : Summands) : Sketch (Option Int) := do
  let ([(part, 1)], []) := (left, right) | return none
  let .apply .mod [_, divisor] := (← get).parts[part]! | return none
  let .numeral divisor := (← get).parts[divisor]! | return none
  return some divisor

def compare (terms : Terms) (operator : Operator) (bound : Int) : Sketch Nat := do
  let (left, right, constant) ← split terms
  let mirrored := match operator with | .le => .ge | .ge => .le | symmetric => symmetric
  let (left, right, relation) :=
    if left.isEmpty then (right, left, mirrored, constant - bound) else (left, right, operator, bound - constant)
  let relation := (← divisorOf left right).elim relation (onRemainder · relation)
  let (operator, bound) : Operator × Int :=
    if relation = (.le, -1) then (.lt, 0) else if relation = (.ge, 1) ∧ right ≠ [] then (.gt, 0) else relation
  apply operator [← total left [] 0, ← total right [] bound]

/-- A conjunction and its negation, in which two bounds that meet are an equation. -/
def gate (children : List Lit) : Sketch (Nat × Nat) := do
  let table ← read
  -- The sum of an atom, and the last value that it allows.
  let edge (child : Lit) : Option (Terms × Int) := do
    let .atMost terms bound ← table.nodes[child.node]? | none
    return (terms, if child.negated then bound + 1 else bound)
  let edges := Std.HashSet.ofList (children.map fun child => (edge child, child.negated))
  let mut conjuncts := #[]
  let mut disjuncts := #[]
  for child in children do
    if let some (terms, value) := (edge child).filter fun _ => (edge child, !child.negated) ∈ edges then
      if child.negated then continue
      conjuncts := conjuncts.push (← compare terms .eq value)
      disjuncts := disjuncts.push (← compare terms .ne value)
    else
      conjuncts := conjuncts.push (← ofLit child)
      disjuncts := disjuncts.push (← ofLit ⟨child.node, !child.negated⟩)
  return (← apply .and conjuncts.toList, ← apply .or disjuncts.toList)

/-- An atom and its negation. -/
def atom (terms : Terms) (bound : Int) : Sketch (Nat × Nat) := do
  if let ([(v, 1)], 0) := (terms, bound) then
    if (← read).variables[v]? matches some (.named _ .bool _) | some (.exists ..) then
      return (← apply .not [← ofVariable v], ← ofVariable v)
  return (← compare terms .le bound, ← compare terms .ge (bound + 1))

def addNode (n : Nat) : Sketch Unit := do
  let (holds, fails) ← match (← read).nodes[n]?.getD (.and []) with
    | .atMost terms bound => atom terms bound
    | .and children => gate children
  modify fun outline => { outline with lits := outline.lits.insert ⟨n, false⟩ holds |>.insert ⟨n, true⟩ fails }

/-- Adds all that `roots` mention. `quantifier` gives the text of each quantifier. -/
def addAll (quantifier : Nat → String) (roots : List Item) : Sketch Unit := do
  let table ← read
  let (variables, nodes) := below table roots
  let mut nodes := nodes.toList
  for v in variables do
    let part ← match table.variables[v]? with
      | some (.quotient dividend divisor) => do
        let operands := [← sum dividend, ← add (.numeral divisor)]
        let remainder ← apply .mod operands
        modify fun outline => { outline with remainders := outline.remainders.insert v remainder }
        apply .div operands
      | some (.choice condition yes no) => do
        let (earlier, later) := nodes.span (· ≤ condition.node)
        earlier.forM addNode
        nodes := later
        apply .ite [← ofLit condition, ← sum yes, ← sum no]
      | some (.exists ..) => add (.quantifier (quantifier v))
      | _ => add (.word (variableName (table.name v)))
    modify fun outline => { outline with variables := outline.variables.insert v part }
  nodes.forM addNode

end Sketch

/-- The text of a formula, with the given text for each quantifier. -/
def formulaWith (table : Table) (quantifier : Nat → String) (lit : Lit) : String :=
  let (root, outline) := (Sketch.addAll quantifier [.node lit.node] *> Sketch.ofLit lit).run table |>.run {}
  layout outline.parts root

/-- The text of a sum that has no quantifier. -/
def term (table : Table) (sum : Linear) : String :=
  let (root, outline) := (Sketch.addAll (fun _ => "") (sum.terms.map (.var ·.1)) *> Sketch.sum sum).run table |>.run {}
  layout outline.parts root

def variableNames (table : Table) (variables : List Nat) : String :=
  ", ".intercalate (variables.map fun v => variableName (table.name v))

/-- A `let` must not move a term out of its quantifier. So each body is written by itself, innermost first. -/
def formula (table : Table) (lit : Lit) : String := Id.run do
  let mut texts : Std.HashMap Nat String := {}
  for v in (support table [lit]).1 do
    if let some (.exists bound body) := table.variables[v]? then
      let binder := if bound.isEmpty then "" else s!"exists {variableNames table bound}. "
      texts := texts.insert v s!"({binder}{formulaWith table (texts[·]!) body})"
  return formulaWith table (texts[·]!) lit

end Sepcert.Write
