import Sepcert.Refutation.Store

/-!
# Normal forms

Each operation here returns a literal of the store that is equivalent to its argument. That equal normal
forms get equal literals matters for accepting proofs, but not for soundness, so it is not proved.
-/

namespace Sepcert

/-- `image` gives, for some nodes that have the truth values `I`, an equivalent literal of the store. -/
def World.Images (world : World) (image : Nat → Option Lit) (I : Nat → Prop) : Prop :=
  ∀ n lit, image n = some lit → (lit.Holds world.truth ↔ I n)

namespace Build

variable {world : World} {I : Nat → Prop} {rename : Nat → Nat}

@[simp] theorem holds_top : Lit.top.Holds world.truth := world.top

@[simp] theorem holds_bottom : ¬ Lit.bottom.Holds world.truth := fun h => h world.top

/-- `terms ≤ bound`, with coprime coefficients of which the first is positive. -/
def atMost (terms : Terms) (bound : Int) : Build Lit :=
  let terms := Terms.collect terms
  let divisor : Int := Terms.divisor terms
  if divisor = 0 then pure (if 0 ≤ bound then .top else .bottom) else
  let (terms, bound) := (Terms.divide divisor terms, bound / divisor)
  if terms.head?.all (0 < ·.2) then node (.atMost terms bound)
  else node (.atMost (Terms.scale (-1) terms) (-bound - 1)) >>= fun lit => pure lit.not

theorem ensures_atMost {terms : Terms} {bound : Int} :
    (atMost terms bound).Ensures world fun lit => lit.Holds world.truth ↔ Terms.value terms world.values ≤ bound := by
  have divided := Terms.value_divide (ρ := world.values) (Terms.divisor_dvd (t := Terms.collect terms))
  rw [Terms.value_collect] at divided
  simp only [atMost, ← divided]
  split
  · rename_i zero
    rw [zero]
    exact ensures_pure (by split <;> simp [*])
  · rw [← Int.le_ediv_iff_mul_le (by omega)]
    split
    · exact ensures_node
    · exact ensures_node.bind fun lit h => ensures_pure (by simp [h, Node.Holds]; omega)

/-- Adds a literal to a sorted conjunction. `none` is `false`. -/
def conjoin (lit : Lit) (conjunction : Option (List Lit)) : Option (List Lit) :=
  conjunction.bind fun lits =>
    if lit = .top ∨ lits.head? = some lit then some lits
    else if lit = .bottom ∨ lits.head? = some lit.not then none
    else some (lit :: lits)

theorem conjoin_all (lits : List Lit) : (∀ lit ∈ lits, lit.Holds world.truth) ↔
    ∃ kept, lits.foldr conjoin (some []) = some kept ∧ ∀ lit ∈ kept, lit.Holds world.truth := by
  induction lits with
  | nil => simp
  | cons lit rest ih =>
    rw [List.forall_mem_cons, ih, List.foldr_cons]
    rcases rest.foldr conjoin (some []) with _ | kept
    · simp [conjoin]
    simp only [conjoin, Option.bind]
    split
    · rcases ‹_ ∨ _› with rfl | first
      · simp
      · simpa using fun h => h _ (List.mem_of_head? first)
    split
    · rcases ‹_ ∨ _› with rfl | first
      · simp
      · simpa using fun h => ⟨_, List.mem_of_head? first, by simpa⟩
    · simp

def and (lits : List Lit) : Build Lit :=
  match (lits.mergeSort fun a b => a.node ≤ b.node).foldr conjoin (some []) with
  | none => pure .bottom
  | some [] => pure .top
  | some [lit] => pure lit
  | some lits => node (.and lits)

theorem ensures_and {lits : List Lit} :
    (and lits).Ensures world fun lit => lit.Holds world.truth ↔ ∀ lit ∈ lits, lit.Holds world.truth := by
  have all := conjoin_all (world := world) (lits.mergeSort fun a b => a.node ≤ b.node)
  simp only [List.mem_mergeSort] at all
  rw [all, and]
  split
  iterate 3 exact ensures_pure (by simp [*])
  exact ensures_node.mono (by simp_all [Node.Holds])

/-- The normal form of `f`, with its variables renamed and its literals replaced by their images. -/
def formula (rename : Nat → Nat) (images : Nat → Option Lit) : (f : Formula) → Build Lit
  | .lit lit => lift (expect (images lit.node) s!"there is no node {lit.node + 1}") >>= fun image =>
    pure (if lit.negated then image.not else image)
  | .atMost terms bound => atMost (Terms.rename rename terms) bound
  | .not f => formula rename images f >>= fun lit => pure lit.not
  | .and fs => fs.foldlM (fun lits f => formula rename images f >>= fun lit => pure (lit :: lits)) [] >>= and

theorem ensures_formula {images : Nat → Option Lit} (right : world.Images images I) : ∀ f : Formula,
    (formula rename images f).Ensures world fun lit =>
      lit.Holds world.truth ↔ f.Holds (fun v => world.values (rename v)) I
  | .lit lit => by
    rw [formula]
    refine (ensures_lift fun image found => right lit.node image (expect_ok.mp found)).bind fun image h => ?_
    refine ensures_pure ?_
    rw [Formula.Holds, Lit.Holds.eq_1 lit]
    split <;> simp [h]
  | .atMost terms bound => by rw [formula]; exact ensures_atMost.mono (by simp)
  | .not f => by rw [formula]; exact (ensures_formula right f).bind fun lit h => ensures_pure (by simp [h])
  | .and fs => by
    rw [formula]
    refine (ensures_foldlM (fun done lits => (∀ lit ∈ lits, Lit.Holds lit world.truth) ↔
      ∀ f ∈ done, Formula.Holds (fun v => world.values (rename v)) I f) (by simp) ?_).bind ?_
    · exact fun done lits f _ before => (ensures_formula right f).bind fun lit h => ensures_pure (by grind)
    · exact fun lits h => ensures_and.mono (by simp [h])

/-- The images of the nodes at the given positions, which list children before their parents. -/
def images (rename : Nat → Nat) (nodes : Array Node) (positions : List Nat) : Build (Std.HashMap Nat Lit) :=
  positions.foldlM (init := {}) fun images n =>
    lift (expect nodes[n]? s!"there is no node {n + 1}") >>= fun node =>
    formula rename (images[·]?) (.ofNode node) >>= fun lit => pure (images.insert n lit)

theorem ensures_images {nodes : Array Node} {positions : List Nat}
    (model : Model nodes (fun v => world.values (rename v)) I) :
    (images rename nodes positions).Ensures world fun images => world.Images (images[·]?) I := by
  refine ensures_foldlM (fun _ (images : Std.HashMap Nat Lit) => world.Images (images[·]?) I)
    (by simp [World.Images]) ?_
  intro _ images n _ right
  refine (ensures_lift fun node found => model n node (expect_ok.mp found)).bind fun node meaning => ?_
  refine (ensures_formula right _).bind fun lit h => ensures_pure ?_
  simp only [World.Images, Formula.holds_ofNode] at *
  grind

end Build

end Sepcert
