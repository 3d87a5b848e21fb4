import Sepcert.Refutation.NormalForm
import Sepcert.Table.Values

/-!
# Importing one table into another

This builds the table that the format prescribes for a projection or an explicit separator, and says where each variable
and node went. Nothing is proved about it. `Embedding.lean` tests what it returns.
-/

namespace Sepcert

/-- The images of the variables and nodes of one table in another. -/
structure Mapping where
  variables : Array Nat := #[]
  nodes : Array Lit := #[]

/-- A position at which no table has a variable. -/
def nowhere : Nat := 2 ^ 60

namespace Mapping

def identity (table : Table) : Mapping :=
  ⟨Array.range table.variables.size, (Array.range table.nodes.size).map (⟨·, false⟩)⟩

def var (map : Mapping) (v : Nat) : Nat := map.variables[v]?.getD nowhere

def lit (map : Mapping) (l : Lit) : Lit :=
  let image := map.nodes[l.node]?.getD .bottom
  if l.negated then image.not else image

def linear (map : Mapping) (sum : Linear) : Linear := ⟨Terms.rename map.var sum.terms, sum.constant⟩

def node (map : Mapping) : Node → Node
  | .atMost terms bound => .atMost (Terms.rename map.var terms) bound
  | .and children => .and (children.map map.lit)

def definition (map : Mapping) : Variable → Variable
  | .quotient dividend divisor => .quotient (map.linear dividend) divisor
  | .choice condition yes no => .choice (map.lit condition) (map.linear yes) (map.linear no)
  | other => other

end Mapping

def Linear.normal (sum : Linear) : Linear := ⟨Terms.collect sum.terms, sum.constant⟩

/-- With its sums added up and sorted, and a condition that is not negated. -/
def Variable.normal : Variable → Variable
  | .quotient dividend divisor => .quotient dividend.normal divisor
  | .choice condition yes no =>
    if condition.negated then .choice condition.not no.normal yes.normal else .choice condition yes.normal no.normal
  | other => other

/-- The quantifier of which `node` says that it is false, if it is such a node. -/
def Table.flag (table : Table) : Node → Option Nat
  | .atMost [(q, 1)] 0 => if table.isQuantifier q then some q else none
  | _ => none

/-- A table with indices of its variables and nodes. -/
structure Builder where
  variables : Array Variable
  positions : Std.HashMap Variable Nat
  store : Store

namespace Builder

def of (table : Table) : Builder :=
  ⟨table.variables, .ofList table.variables.toList.zipIdx, table.nodes, .ofList table.nodes.toList.zipIdx⟩

def table (builder : Builder) : Table := ⟨builder.variables, builder.store.nodes⟩

/-- The literal of a formula over the store's own nodes. -/
def build (f : Formula) : Build Lit := Build.formula id (some ⟨·, false⟩) f

def add (f : Formula) : StateT Builder Check Lit := fun ⟨variables, positions, store⟩ => do
  let (lit, store) ← (build f).run store
  pure (lit, ⟨variables, positions, store⟩)

def declare (definition : Variable) : StateT Builder Check Nat := modifyGet fun builder =>
  match builder.positions[definition]? with
  | some v => (v, builder)
  | none =>
    let v := builder.variables.size
    (v, ⟨builder.variables.push definition, builder.positions.insert definition v, builder.store⟩)

/-- Imports `source`, with the `replacement` of each quantifier in its place. -/
def «import» (source : Table) (replacement : Nat → Lit := fun _ => .bottom) : StateT Builder Check Mapping := do
  let nodesBefore (count : Nat) (map : Mapping) : StateT Builder Check Mapping :=
    (source.nodes.extract map.nodes.size count).foldlM (init := map) fun map node => do
      let image ← match source.flag node with
        | some q => pure (replacement q).not
        | none => add (.ofNode (map.node node))
      pure { map with nodes := map.nodes.push image }
  let map ← source.variables.foldlM (init := {}) fun map definition => do
    let map ← match definition with
      | .choice lit .. | .exists _ lit => nodesBefore (lit.node + 1) map
      | _ => pure map
    let image ← if definition matches .exists .. then pure nowhere else declare (map.definition definition).normal
    pure { map with variables := map.variables.push image }
  nodesBefore source.nodes.size map

end Builder

end Sepcert
