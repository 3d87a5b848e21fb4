import Std.Data.HashSet
import Sepcert.Basic.Check
import Sepcert.Evidence
import Sepcert.Table.Nodes

/-!
# The rules `gate`, `farkas` and `resolve`

These rules need only the proof's own nodes. Each accepts only clauses that hold in every model of the
nodes in which the earlier clauses hold. `Query.lean` checks the other steps, the premises.
-/

namespace Sepcert

variable {nodes : Array Node} {τ : Valuation} {I : Nat → Prop} {clause : List Lit}

def ClauseHolds (clause : List Lit) (I : Nat → Prop) : Prop := ∃ lit ∈ clause, lit.Holds I

/-- Each gate with each of its children. -/
def wires (nodes : Array Node) : Std.HashSet (Nat × Lit) :=
  .ofList (nodes.toList.zipIdx.flatMap fun (node, n) => node.children.map (n, ·))

def definesGate (nodes : Array Node) (wires : Std.HashSet (Nat × Lit)) : List Lit → Bool
  | [⟨gate, true⟩, child] => wires.contains (gate, child)
  | ⟨gate, false⟩ :: rest => nodes[gate]? = some (.and (rest.map Lit.not))
  | _ => false

theorem gate_sound (model : Model nodes τ I) (h : definesGate nodes (wires nodes) clause) : ClauseHolds clause I := by
  unfold definesGate at h
  split at h
  · rename_i gate child
    simp [wires, List.mem_zipIdx_iff_getElem?] at h
    obtain ⟨node, found, mem⟩ := h
    have := model _ _ found
    have : Lit.Holds ⟨gate, true⟩ I ↔ ¬ I gate := .rfl
    cases node <;> simp_all [Node.children, Node.Holds, ClauseHolds] <;> grind
  · rename_i gate rest
    have : Lit.Holds ⟨gate, false⟩ I ↔ _ := model _ _ (of_decide_eq_true h)
    simp [Node.Holds] at this
    grind [ClauseHolds]
  · contradiction

/-- Adds `multiplier` times the negation of `lit` to the inequality `row.1 ≤ row.2`. -/
def addRow (nodes : Array Node) (row : Terms × Int) : Lit × Int → Check (Terms × Int)
  | (lit, multiplier) =>
    match nodes[lit.node]? with
    | some (.atMost terms bound) => do
      require (0 ≤ multiplier) s!"the multiplier {multiplier} is negative"
      pure <| if lit.negated then (Terms.scale multiplier terms ++ row.1, row.2 + multiplier * bound)
        else (Terms.scale (-multiplier) terms ++ row.1, row.2 - multiplier * (bound + 1))
    | _ => reject s!"the literal {lit} is not an atom"

def checkFarkas (nodes : Array Node) (clause : List Lit) (multipliers : List Int) : Check Unit := do
  require (multipliers.length = clause.length) "there is not one multiplier for each literal"
  let row ← (clause.zip multipliers).foldlM (addRow nodes) ([], 0)
  require (Terms.collect row.1 = []) "a variable does not cancel"
  require (row.2 < 0) s!"the sum is 0 <= {row.2}, which is true"

theorem farkas_sound {multipliers : List Int} (model : Model nodes τ I)
    (h : checkFarkas nodes clause multipliers = .ok ()) : ClauseHolds clause I := by
  passed [checkFarkas] at h
  obtain ⟨-, row, summed, cancels, negative⟩ := h
  refine Classical.byContradiction fun fails => ?_
  have : Terms.value row.1 τ ≤ row.2 := by
    refine foldlM_invariant (fun row => Terms.value row.1 τ ≤ row.2) summed (by simp) ?_
    intro row ⟨lit, multiplier⟩ mem next before added
    have wrong : ¬ lit.Holds I := fun h => fails ⟨lit, (List.of_mem_zip mem).1, h⟩
    rw [addRow] at added
    split at added <;> passed [] at added
    rename_i terms bound found
    obtain ⟨nonnegative, rfl⟩ := added
    simp only [Lit.Holds, model _ _ found, Node.Holds] at wrong
    have := @Int.mul_le_mul_of_nonneg_left (Terms.value terms τ) bound multiplier
    have := @Int.mul_le_mul_of_nonneg_left (bound + 1) (Terms.value terms τ) multiplier
    split <;> simp [Int.neg_mul] <;> simp [*] at wrong <;> omega
  rw [← Terms.value_collect, cancels, Terms.value_nil] at this
  omega

/-- For some nodes, the sign of the literal that is false. -/
abbrev Falsified := Std.HashMap Nat Bool

def propagate (earlier : Array (List Lit)) (falsified : Falsified) : List Nat → Check Unit
  | [] => reject "the hints lead to no conflict"
  | hint :: hints => do
    let hinted ← expect earlier[hint]? s!"the hint {hint} is not an earlier step"
    match hinted.filter fun lit => falsified[lit.node]? != some lit.negated with
    | [] => pure ()
    | unit :: others =>
      require (∀ lit ∈ others, lit = unit) s!"the hint {hint} has two literals that are not false"
      propagate earlier (falsified.insert unit.node (!unit.negated)) hints

def Falsified.Right (falsified : Falsified) (I : Nat → Prop) : Prop :=
  ∀ lit : Lit, falsified[lit.node]? = some lit.negated → ¬ lit.Holds I

theorem Falsified.Right.insert {falsified : Falsified} (right : falsified.Right I) (lit : Lit) (h : ¬ lit.Holds I) :
    Falsified.Right (falsified.insert lit.node lit.negated) I := by
  intro other
  have := right other
  grind [Lit.Holds]

theorem propagate_sound {earlier : Array (List Lit)} (hold : ∀ clause ∈ earlier, ClauseHolds clause I)
    {hints : List Nat} {falsified : Falsified} (right : falsified.Right I) :
    propagate earlier falsified hints ≠ .ok () := by
  induction hints generalizing falsified with
  | nil => simp [propagate]
  | cons hint hints ih =>
    intro h
    passed [propagate] at h
    obtain ⟨hinted, found, h⟩ := h
    obtain ⟨lit, mem, holds⟩ := hold hinted (Array.mem_of_getElem? found)
    have left : lit ∈ hinted.filter fun lit => falsified[lit.node]? != some lit.negated :=
      List.mem_filter.mpr ⟨mem, by simpa using fun h => right lit h holds⟩
    split at h
    · simp_all
    · rename_i unit others filtered
      passed [] at h
      have : lit = unit := by grind
      exact ih (right.insert unit.not (by simpa [← this])) h.2

def checkResolve (earlier : Array (List Lit)) (clause : List Lit) (hints : List Nat) : Check Unit :=
  propagate earlier (clause.foldl (fun falsified lit => falsified.insert lit.node lit.negated) {}) hints

theorem resolve_sound {earlier : Array (List Lit)} {hints : List Nat} (hold : ∀ clause ∈ earlier, ClauseHolds clause I)
    (h : checkResolve earlier clause hints = .ok ()) : ClauseHolds clause I := by
  refine Classical.byContradiction fun fails => propagate_sound hold ?_ h
  exact foldl_invariant (Falsified.Right · I) (by simp [Falsified.Right])
    fun _ lit mem right => right.insert lit fun h => fails ⟨lit, mem, h⟩

def Rule.isPremise : Rule → Bool
  | .assume | .lemma .. => true
  | _ => false

def checkStep (nodes : Array Node) (wires : Std.HashSet (Nat × Lit)) (earlier : Array (List Lit)) (step : Step) :
    Check Unit :=
  match step.rule with
  | .gate => require (definesGate nodes wires step.clause) "the clause does not define a gate"
  | .farkas multipliers => checkFarkas nodes step.clause multipliers
  | .resolve hints => checkResolve earlier step.clause hints
  | _ => pure ()

/-- Accepts a proof if it derives the empty clause from its premises. -/
def Proof.checkRules (proof : Proof) : Check Unit := do
  let wires := wires proof.nodes
  let clauses ← proof.steps.foldlM (init := #[]) fun earlier step => do
    within s!"step {earlier.size}" do
      require (∀ lit ∈ step.clause, lit.node < proof.nodes.size) "a literal has no node"
      checkStep proof.nodes wires earlier step
    pure (earlier.push step.clause)
  require ([] ∈ clauses) "no step has the empty clause"

theorem Proof.rules_sound {proof : Proof} (h : proof.checkRules = .ok ()) (model : Model proof.nodes τ I) :
    ¬ ∀ step ∈ proof.steps, step.rule.isPremise → ClauseHolds step.clause I := by
  intro premises
  passed [checkRules] at h
  obtain ⟨clauses, checked, empty⟩ := h
  suffices ∀ clause ∈ clauses, ClauseHolds clause I by simpa [ClauseHolds] using this _ empty
  refine foldlM_invariant (fun clauses => ∀ clause ∈ clauses, ClauseHolds clause I) checked (by simp) ?_
  intro earlier step mem _ hold h
  passed [checkStep] at h
  obtain ⟨⟨-, h⟩, rfl⟩ := h
  refine Array.forall_mem_push.mpr ⟨?_, hold⟩
  split at h
  · exact gate_sound model (require_ok.mp h)
  · exact farkas_sound model h
  · exact resolve_sound hold h
  · exact premises step mem (by cases rule : step.rule <;> simp_all [Rule.isPremise])

end Sepcert
