import Sepcert.Refutation.NormalForm
import Sepcert.Refutation.Query
import Sepcert.Refutation.Rules

/-!
# The premises of a proof, and the soundness of refutations

An assumption must match a conjunct of the query, and a lemma must match its formula. A collision would
then make all premises true, which `Rules.lean` has ruled out.
-/

namespace Sepcert

open Build

variable {world : World} {I : Nat → Prop} {τ : Nat → Valuation} {query : Query}

/-- The roots and, from the last node down, the children of each gate that is found. -/
def conjuncts (roots : List Lit) (nodes : Array Node) : Std.HashSet Lit :=
  nodes.toList.zipIdx.reverse.foldl (init := .ofList roots) fun found (node, n) =>
    if ⟨n, false⟩ ∈ found then found.insertMany node.children else found

theorem conjuncts_hold {roots : List Lit} {nodes : Array Node} {values : Valuation} (model : Model nodes values I)
    (hold : ∀ root ∈ roots, root.Holds I) : ∀ lit ∈ conjuncts roots nodes, lit.Holds I := by
  refine foldl_invariant (fun found : Std.HashSet Lit => ∀ lit ∈ found, lit.Holds I) (by simpa) ?_
  intro found ⟨node, n⟩ mem before
  dsimp only
  split
  · have := (model n node (by simpa [List.mem_zipIdx_iff_getElem?] using mem)).mp (before ⟨n, false⟩ ‹_›)
    cases node <;> simp [Node.children, Std.HashSet.mem_insertMany_list, Node.Holds] at this ⊢ <;> grind
  · exact before

namespace Query

/-- The literals of the instances of the sides. -/
def buildSides (query : Query) (supports : List Support) : Build (List Lit) :=
  (query.sides.toList.zipIdx.zip supports).foldlM (init := []) fun roots ((side, i), support) =>
    images (query.copy i) query.table.nodes support.nodes >>= fun images =>
    formula (query.copy i) (images[·]?) (query.instanceOf side support) >>= fun root => pure (root :: roots)

theorem ensures_sides (ordered : ordered query.table.nodes) (collision : query.Collision τ)
    (values : world.values = query.decode τ) {supports : List Support} :
    (query.buildSides supports).Ensures world fun roots => ∀ root ∈ roots, root.Holds world.truth := by
  refine ensures_foldlM (fun _ roots => ∀ root ∈ roots, Lit.Holds root world.truth) (by simp) ?_
  intro _ roots ⟨⟨side, i⟩, support⟩ mem before
  have found : query.sides[i]? = some side := by simpa [List.mem_zipIdx_iff_getElem?] using (List.of_mem_zip mem).1
  have copies := values ▸ decode_copy collision (i := i) (by grind)
  refine (ensures_images (I := Truth query.table.nodes (τ i)) (copies ▸ truth_model ordered _)).bind fun images right =>
    ?_
  refine (ensures_formula right _).bind fun root h => ensures_pure (List.forall_mem_cons.mpr ⟨?_, before⟩)
  rw [h, copies]
  exact instance_holds collision found support

/-- Adds the literals of the separator's roots and of the equations to `sides`. -/
def buildRoots (query : Query) (links : List Link) (sides : List Lit) : Build (List Lit) :=
  (links.flatMap query.roots ++ query.stated).foldlM (init := sides) fun roots f =>
    formula id (fun _ => none) f >>= fun root => pure (root :: roots)

theorem ensures_roots (collision : query.Collision τ) (values : world.values = query.decode τ) {links : List Link}
    {sides : List Lit} (hold : ∀ root ∈ sides, root.Holds world.truth) :
    (query.buildRoots links sides).Ensures world fun roots => ∀ root ∈ roots, root.Holds world.truth := by
  refine ensures_foldlM (fun _ roots => ∀ root ∈ roots, Lit.Holds root world.truth) hold fun _ roots f mem before => ?_
  have holds : f.Holds (query.decode τ) fun _ => True := (List.mem_append.mp mem).elim
    (fun mem => have ⟨link, _, mem⟩ := List.mem_flatMap.mp mem; roots_hold collision link _ f mem)
    (stated_hold collision _ f)
  refine (ensures_formula (I := fun _ => True) (by simp [World.Images]) f).bind fun root h => ?_
  exact ensures_pure (List.forall_mem_cons.mpr ⟨h.mpr (values ▸ holds), before⟩)

def checkPremise (query : Query) (conjuncts : Std.HashSet Lit) (images : Nat → Option Lit) (step : Step)
    (position : Nat) :
    Build Unit :=
  match step.rule with
  | .assume =>
    formula id images (.clause step.clause) >>= fun image =>
    lift (require (image ∈ conjuncts) s!"step {position}: the clause is no conjunct of the query")
  | .lemma side lemma =>
    lift (within s!"step {position}" do
      require (side < query.sides.size) s!"there is no side {side}"
      require (!query.sides[side]? matches some (.lit ⟨0, true⟩)) "a side that is false has no lemmas"
      query.lemma lemma) >>= fun f =>
    formula (query.copy side) (fun _ => none) f >>= fun stated =>
    formula id images (.clause step.clause) >>= fun image =>
    lift (require (image = stated) s!"step {position}: the clause is not the lemma")
  | _ => pure ()

theorem ensures_premise (collision : query.Collision τ) (values : world.values = query.decode τ)
    {conjuncts : Std.HashSet Lit} (hold : ∀ lit ∈ conjuncts, lit.Holds world.truth)
    {images : Nat → Option Lit} (right : world.Images images I) {step : Step} {position : Nat} :
    (query.checkPremise conjuncts images step position).Ensures world fun _ =>
      step.rule.isPremise → ClauseHolds step.clause I := by
  unfold checkPremise
  split
  · refine (ensures_formula right _).bind fun image h => ensures_lift fun _ mem _ => ?_
    exact Formula.holds_clause.mp (h.mp (hold _ (require_ok.mp mem)))
  · rename_i side lemma _
    refine (ensures_lift (P := fun f => side < query.sides.size ∧ query.lemma lemma = .ok f) ?_).bind ?_
    · intro f h; passed [] at h; exact ⟨h.1, h.2.2⟩
    intro f ⟨exists', cited⟩
    refine (ensures_formula (I := I) (by simp [World.Images]) f).bind fun stated meaning => ?_
    refine (ensures_formula right _).bind fun image h => ensures_lift fun _ same _ => ?_
    rw [values, decode_copy collision exists', ← require_ok.mp same] at meaning
    exact Formula.holds_clause.mp (h.mp (meaning.mpr (collision.lemmas _ _ cited _ exists' _)))
  · exact ensures_pure (by cases rule : step.rule <;> simp_all [Rule.isPremise])

/-- Accepts `proof` if it refutes the query. -/
def refute (query : Query) (proof : Proof) : Check Unit := do
  query.checkSeparator
  let supports := query.sides.toList.map query.table.support
  let numbering := query.numbering supports
  require (ordered proof.nodes) "a gate of the proof has a child that is not an earlier node"
  require (proof.nodes.all (·.terms.all (·.1 < numbering.1.size))) "the proof has a variable that the query does not"
  proof.checkRules
  Build.start <|
    query.buildSides supports >>= query.buildRoots numbering.2.toList >>= fun roots =>
    inspect (conjuncts roots) >>= fun conjuncts =>
    images (numbering.1.getD · 0) proof.nodes (List.range proof.nodes.size) >>= fun images =>
    proof.steps.zipIdx.foldlM (fun _ (step, position) => query.checkPremise conjuncts (images[·]?) step position) ()

/-- What a refutation shows. -/
structure Refuted (query : Query) : Prop where
  observations : ∀ (v : Nat) (o : Observation), query.separator[v]? = some o → query.shared v ∧ o.Valid
  none : ∀ τ, ¬ query.Collision τ

theorem refute_sound {proof : Proof} (tableOrdered : ordered query.table.nodes) (h : query.refute proof = .ok ()) :
    query.Refuted := by
  passed [refute, checkSeparator, Prod.forall, Std.HashMap.mem_toList_iff_getElem?_eq_some] at h
  obtain ⟨observations, proofOrdered, -, rules, premises⟩ := h
  refine ⟨fun v o h => ⟨(observations v o h).1.1, (observations v o h).2⟩, fun τ collision => ?_⟩
  generalize query.numbering _ = numbering at premises
  have model := truth_model proofOrdered fun v => query.decode τ (numbering.1.getD v 0)
  generalize Truth proof.nodes _ = I at model
  refine start_sound (P := fun _ => False) premises (query.decode τ) fun world values => ?_
  refine ((ensures_sides tableOrdered collision values).bind fun _ => ensures_roots collision values).bind ?_
  refine fun roots hold => (ensures_inspect (P := fun found => ∀ lit ∈ found, Lit.Holds lit world.truth)
    fun _ model => conjuncts_hold model hold).bind fun conjuncts hold => ?_
  refine (ensures_images (values ▸ model)).bind fun images right => ?_
  refine (ensures_foldlM (fun (done : List (Step × Nat)) _ =>
    ∀ step ∈ done.map (·.1), step.rule.isPremise → ClauseHolds step.clause I) (by simp) ?_).mono ?_
  · exact fun _ _ _ _ _ => (ensures_premise collision values hold right).mono (by grind)
  · exact fun _ h => Proof.rules_sound rules model (by rwa [List.zipIdx_map_fst] at h)

end Query

end Sepcert
