import Sepcert.Basic.Terms

/-!
# Lists of nodes, and their models

`Truth` is a recursion. Proofs use only its outcome: it is a *model* of the list, an assignment of truth
values in which each node has the value that its content dictates.
-/

namespace Sepcert

variable {nodes : Array Node} {τ σ : Valuation} {I J : Nat → Prop}

def Lit.not (lit : Lit) : Lit := ⟨lit.node, !lit.negated⟩

/-- The first node of a table is the empty conjunction. -/
def Lit.top : Lit := ⟨0, false⟩

def Lit.bottom : Lit := ⟨0, true⟩

/-- As in a file, where nodes count from 1. -/
instance : ToString Lit := ⟨fun lit => s!"{if lit.negated then "-" else ""}{lit.node + 1}"⟩

@[simp] theorem Lit.holds_not {lit : Lit} : lit.not.Holds I ↔ ¬ lit.Holds I := by
  cases h : lit.negated <;> simp [Lit.not, Holds, h]

theorem Lit.holds_congr {lit : Lit} (h : I lit.node ↔ J lit.node) : lit.Holds I ↔ lit.Holds J := by
  simp [Holds, h]

def Node.children : Node → List Lit
  | .atMost .. => []
  | .and children => children

def Node.terms : Node → Terms
  | .atMost terms _ => terms
  | .and _ => []

theorem Node.holds_congr {node : Node} (values : ∀ term ∈ node.terms, τ term.1 = σ term.1)
    (truths : ∀ child ∈ node.children, I child.node ↔ J child.node) : node.Holds τ I ↔ node.Holds σ J := by
  cases node with
  | atMost terms bound => simp only [Holds, Terms.value_congr (t := terms) values]
  | and children => exact forall₂_congr fun child mem => Lit.holds_congr (truths child mem)

def Model (nodes : Array Node) (τ : Valuation) (I : Nat → Prop) : Prop :=
  ∀ n node, nodes[n]? = some node → (I n ↔ node.Holds τ I)

/-- The children of each gate are earlier nodes. -/
def ordered (nodes : Array Node) : Bool :=
  nodes.zipIdx.all fun (node, n) => node.children.all (·.node < n)

theorem ordered_child (h : ordered nodes) {n : Nat} {node : Node} (found : nodes[n]? = some node) :
    ∀ child ∈ node.children, child.node < n := by
  rw [ordered, Array.all_eq_true_iff_forall_mem] at h
  simpa using h (node, n) (Array.mem_zipIdx_iff_getElem?.mpr found)

theorem truth_model (h : ordered nodes) (τ : Valuation) : Model nodes τ (Truth nodes τ) := by
  intro n node found
  rw [Truth]
  simp only [found, Option.some.injEq, exists_eq_left']
  exact Node.holds_congr (fun _ _ => rfl) fun child mem => by simp [ordered_child h found child mem]

/-- A set of nodes that is closed under children sees only the variables of its atoms. -/
theorem truth_congr (inside : Nat → Prop)
    (closed : ∀ n node, inside n → nodes[n]? = some node →
      (∀ term ∈ node.terms, τ term.1 = σ term.1) ∧ ∀ child ∈ node.children, inside child.node)
    (n : Nat) (h : inside n) : Truth nodes τ n ↔ Truth nodes σ n := by
  induction n using Nat.strongRecOn with
  | ind n ih =>
    rw [Truth, Truth]
    refine exists_congr fun node => and_congr_right fun found => ?_
    have ⟨values, children⟩ := closed n node h found
    refine Node.holds_congr values fun child mem => ?_
    split
    · exact ih _ ‹_› (children child mem)
    · rfl

end Sepcert
