import Sepcert.Table.Nodes

/-!
# The checker's own formulas

The checker states sides, definitions and lemmas as trees whose leaves are atoms, or literals of the
problem's table. A tree has its meaning by plain recursion, so only `Refutation/Store.lean` has to
deal with normal forms and sharing.
-/

namespace Sepcert

inductive Formula
  | lit (lit : Lit)
  | atMost (terms : Terms) (bound : Int)
  | not (f : Formula)
  | and (fs : List Formula)

namespace Formula

def Holds (τ : Valuation) (I : Nat → Prop) : Formula → Prop
  | lit l => l.Holds I
  | atMost terms bound => Terms.value terms τ ≤ bound
  | not f => ¬ f.Holds τ I
  | and fs => ∀ f ∈ fs, f.Holds τ I

attribute [simp] Holds

def or (fs : List Formula) : Formula := not (and (fs.map not))

def le (s t : Linear) : Formula := atMost (s.minus t).terms (-(s.minus t).constant)

def eq (s t : Linear) : Formula := and [le s t, le t s]

def ofNode : Node → Formula
  | .atMost terms bound => atMost terms bound
  | .and children => and (children.map lit)

def clause (lits : List Lit) : Formula := or (lits.map lit)

variable {τ : Valuation} {I : Nat → Prop} {s t : Linear}

@[simp] theorem holds_or {fs : List Formula} : (or fs).Holds τ I ↔ ∃ f ∈ fs, f.Holds τ I := by
  simp [or]

@[simp] theorem holds_le : (le s t).Holds τ I ↔ s.value τ ≤ t.value τ := by
  have := Linear.value_minus (s := s) (t := t) (ρ := τ)
  rw [Linear.value] at this
  simp only [le, Holds]; omega

@[simp] theorem holds_eq : (eq s t).Holds τ I ↔ s.value τ = t.value τ := by
  simp [eq]; omega

@[simp] theorem holds_ofNode {node : Node} : (ofNode node).Holds τ I ↔ node.Holds τ I := by
  cases node <;> simp [ofNode, Node.Holds]

@[simp] theorem holds_clause {lits : List Lit} : (clause lits).Holds τ I ↔ ∃ l ∈ lits, l.Holds I := by
  simp only [clause, or]; simp

/-- The nodes and the variables at the leaves, in front of those in `found`. -/
def leaves (found : List Item) : Formula → List Item
  | lit l => .node l.node :: found
  | atMost terms _ => terms.map (.var ·.1) ++ found
  | not f => leaves found f
  | and fs => fs.foldl (fun found f => leaves found f) found

end Formula

/-- A Boolean combination of literals of a table. -/
inductive Condition
  | const (value : Bool)
  | lit (lit : Lit)
  | not (c : Condition)
  | and (c d : Condition)
  deriving DecidableEq

namespace Condition

@[simp] def Holds (I : Nat → Prop) : Condition → Prop
  | const value => value
  | lit l => l.Holds I
  | not c => ¬ c.Holds I
  | and c d => c.Holds I ∧ d.Holds I

def formula : Condition → Formula
  | const value => if value then .and [] else .not (.and [])
  | lit l => .lit l
  | not c => .not c.formula
  | and c d => .and [c.formula, d.formula]

def lits : Condition → List Lit
  | const _ => []
  | lit l => [l]
  | not c => c.lits
  | and c d => d.lits ++ c.lits

/-! The format simplifies as it builds, and that decides which states can accept. -/

def ofLit (l : Lit) : Condition := if l.node = 0 then const !l.negated else lit l

def negation : Condition → Condition
  | const value => const !value
  | lit l => lit l.not
  | not c => c
  | c => not c

def both (c d : Condition) : Condition :=
  if c = const true ∨ c = d then d
  else if d = const true then c
  else if c = const false ∨ d = const false ∨ c = d.negation then const false
  else and c d

def all (cs : List Condition) : Condition := cs.foldl both (const true)

variable {τ : Valuation} {I J : Nat → Prop} {c d : Condition}

@[simp] theorem holds_formula : c.formula.Holds τ I ↔ c.Holds I := by
  induction c with
  | const value => cases value <;> simp [formula]
  | _ => simp_all [formula]

theorem holds_congr (h : ∀ l ∈ c.lits, l.Holds I ↔ l.Holds J) : c.Holds I ↔ c.Holds J := by
  induction c <;> simp_all [lits]

theorem holds_ofLit {l : Lit} (top : I 0) : (ofLit l).Holds I ↔ l.Holds I := by
  unfold ofLit; split <;> simp_all [Lit.Holds]

@[simp] theorem holds_negation : c.negation.Holds I ↔ ¬ c.Holds I := by
  cases c <;> simp [negation]

@[simp] theorem holds_both : (c.both d).Holds I ↔ c.Holds I ∧ d.Holds I := by
  fun_cases both c d
  · rcases ‹_ ∨ _› with rfl | rfl <;> simp
  · simp [*]
  · rcases ‹_ ∨ _› with rfl | rfl | rfl <;> simp
  · simp

@[simp] theorem holds_all {cs : List Condition} : (all cs).Holds I ↔ ∀ c ∈ cs, c.Holds I := by
  suffices ∀ first, (cs.foldl both first).Holds I ↔ first.Holds I ∧ ∀ c ∈ cs, c.Holds I by simp [all, this]
  induction cs <;> simp_all [and_assoc]

end Condition

end Sepcert
