import Sepcert.Import.Builder
import Sepcert.Sets.Verdicts

/-!
# Embeddings

A mapping is an embedding if the image of each node and variable is defined as the original is, from the images of
its parts. That can be tested item by item. By induction each literal then means what its image does. Quantifiers
are the exception: the image of one is its replacement, which may be known to imply it, to follow from it, or both.
So the induction goes by polarity.
-/

namespace Sepcert

variable {builder : Builder} {source target : Table} {map : Mapping} {ρ : Assignment}

namespace Builder

/-- The literal of a formula that has been added before. -/
def find (builder : Builder) (f : Formula) : Check Lit := do
  let found ← (build f).run builder.store
  require (found.2.nodes.size = builder.store.nodes.size) "a formula is missing from its table"
  pure found.1

theorem find_sound {f : Formula} {lit : Lit} (wf : builder.table.WellFormed) (h : builder.find f = .ok lit) :
    builder.table.Holds ρ lit ↔ f.Holds (builder.table.value ρ) (builder.table.truth ρ) := by
  passed [find] at h
  obtain ⟨⟨_, store⟩, ran, size, rfl⟩ := h
  have same := Array.toList_inj.mp (((build f).grows ran).eq_of_length size.symm)
  exact Build.ensures_formula (world := ⟨builder.table.value ρ, builder.table.truth ρ, wf.truth_top _⟩) (I :=
      builder.table.truth ρ)
    (by rintro n _ ⟨⟩; rfl) f _ _ _ ran (same ▸ truth_model wf.ordered _)

/-- Accepts a refutation of a formula that has been added before. -/
def refute (builder : Builder) (f : Formula) (proof : Proof) : Check Unit := do
  builder.table.refuteLit (← builder.find f) proof

theorem refute_sound {f : Formula} {proof : Proof} (wf : builder.table.WellFormed) (h : builder.refute f proof = .ok ())
    (admits : builder.table.Admits ρ) : ¬ f.Holds (builder.table.value ρ) (builder.table.truth ρ) :=
  have ⟨_, found, refuted⟩ := bind_ok.mp h
  fun holds => Table.refuteLit_sound wf refuted admits ((find_sound wf found).mpr holds)

end Builder

open Classical in
/-- The value that a definition gives, from the values of its parts. It is not meant for quantifiers. -/
noncomputable def Variable.eval (ρ : Assignment) (τ : Valuation) (I : Nat → Prop) : Variable → Int
  | .named name .. => ρ name
  | .quotient dividend divisor => dividend.value τ / divisor
  | .choice condition yes no => if condition.Holds I then yes.value τ else no.value τ
  | .exists .. => 0

theorem Table.value_eval {v : Nat} {definition : Variable} (wf : source.WellFormed)
    (found : source.variables[v]? = some definition)
    (plain : ¬ source.isQuantifier v) : source.value ρ v = definition.eval ρ (source.value ρ) (source.truth ρ) := by
  cases definition
  · exact value_named found
  · exact value_quotient wf found
  · exact value_choice wf found
  · simp [isQuantifier, found] at plain

theorem Variable.eval_normal {definition : Variable} {τ : Valuation} {I : Nat → Prop} :
    definition.normal.eval ρ τ I = definition.eval ρ τ I := by
  fun_cases normal definition <;> simp [eval, Linear.normal, Linear.value]
  grind [Lit.holds_not]

namespace Mapping

/-- The truth of the image of each node. -/
def truth (map : Mapping) (target : Table) (ρ : Assignment) (n : Nat) : Prop := target.Holds ρ (map.lit ⟨n, false⟩)

theorem holds_lit {l : Lit} : (map.lit l).Holds (target.truth ρ) ↔ l.Holds (map.truth target ρ) := by
  rw [Lit.Holds.eq_1 l]
  cases negated : l.negated <;> simp [lit, truth, Table.Holds, negated]

structure Embeds (map : Mapping) (source target : Table) : Prop where
  missing : ∀ ρ n, source.nodes[n]? = none → ¬ map.truth target ρ n
  nodes : ∀ ρ (n : Nat) (node : Node), source.nodes[n]? = some node → source.flag node = none →
    (map.truth target ρ n ↔ node.Holds (fun v => target.value ρ (map.var v)) (map.truth target ρ))
  variables : ∀ ρ (v : Nat) (definition : Variable), source.variables[v]? = some definition → ¬ source.isQuantifier v →
    target.value ρ (map.var v) = definition.eval ρ (fun v => target.value ρ (map.var v)) (map.truth target ρ)

def check (map : Mapping) (source : Table) (builder : Builder) : Check Unit := do
  require (map.nodes.size = source.nodes.size) "a node has no image"
  each source.nodes.toList.zipIdx fun entry =>
    let (image, node) := (map.lit ⟨entry.2, false⟩, map.node entry.1)
    if (source.flag entry.1).isSome ∨ ¬ image.negated ∧ builder.table.nodes[image.node]? = some node then pure ()
    else do require ((← builder.find (.ofNode node)) = image) "a node has a wrong image"
  each source.variables.toList.zipIdx fun entry => require (source.isQuantifier entry.2 ∨
    builder.table.variables[map.var entry.2]?.map (·.normal) = some (map.definition entry.1).normal)
      "a variable has a wrong image"

theorem check_sound (plain : builder.table.Plain) (h : map.check source builder = .ok ()) :
    map.Embeds source builder.table := by
  passed [check, List.mem_zipIdx_iff_getElem?, Array.getElem?_toList] at h
  obtain ⟨size, nodes, variables⟩ := h
  have wf := plain.toWellFormed
  refine ⟨fun ρ n none => ?_, fun ρ n node found ordinary => ?_, fun ρ v definition found ordinary => ?_⟩
  · have : map.nodes[n]? = .none := by grind
    simpa [truth, lit, this, Table.Holds, Lit.Holds, Lit.bottom] using wf.truth_top _
  · refine Iff.trans (b := (map.node node).Holds (builder.table.value ρ) (builder.table.truth ρ)) ?_
      (by cases node <;> simp [Mapping.node, Node.Holds, holds_lit])
    have h := nodes (node, n) found
    simp only [ordinary, Option.isSome_none, Bool.false_eq_true, false_or] at h
    split at h
    · obtain ⟨positive, stored⟩ := ‹_ ∧ _›
      rw [truth, Table.Holds, Lit.Holds, if_neg positive]
      exact truth_model wf.ordered _ _ _ stored
    · passed [] at h
      obtain ⟨_, found, rfl⟩ := h
      exact (Builder.find_sound wf found).trans Formula.holds_ofNode
  · obtain ⟨image, stored, same⟩ := Option.map_eq_some_iff.mp ((variables (definition, v) found).resolve_left ordinary)
    have : ¬ builder.table.isQuantifier (map.var v) := by
      unfold Table.isQuantifier; split; exact absurd ‹_› plain.no_quantifier; simp
    rw [Table.value_eval wf stored this, ← Variable.eval_normal, same, Variable.eval_normal]
    cases definition <;> simp [Mapping.definition, Variable.eval, linear, Linear.value]
    rw [propext holds_lit]

end Mapping

/-- The literals that are to imply their images, and the variables that are to equal theirs. -/
structure Polarity where
  occurs : Lit → Bool
  exact : Nat → Bool

namespace Polarity

def all (source : Table) : Polarity := ⟨fun _ => true, (!source.isQuantifier ·)⟩

def covers (polarity : Polarity) : Item → Bool
  | .node n => polarity.occurs ⟨n, false⟩ && polarity.occurs ⟨n, true⟩
  | .var v => polarity.exact v

/-- What is asked of an item is asked of its parts, as far as it takes. -/
def check (polarity : Polarity) (source : Table) : Check Unit := do
  each source.nodes.toList.zipIdx fun entry => each [false, true] fun negated =>
    require (polarity.occurs ⟨entry.2, negated⟩ → source.flag entry.1 = none →
        (∀ term ∈ entry.1.terms, polarity.exact term.1) ∧
      ∀ child ∈ entry.1.children, polarity.occurs (if negated then child.not else child))
        "a quantifier is used as a number"
  each (List.range source.variables.size) fun v =>
    require (polarity.exact v → ¬ source.isQuantifier v ∧ ∀ part ∈ source.parts (.var v), polarity.covers part)
      "a quantifier is used as a number"

/-- Each quantifier is related to its replacement in the directions in which it occurs. Node `n` says that it is
false. -/
def Replaced (polarity : Polarity) (map : Mapping) (source target : Table) (allowed : Assignment → Prop) : Prop :=
  ∀ (n : Nat) (node : Node) (q : Nat) bound body, source.nodes[n]? = some node → source.flag node = some q →
      source.variables[q]? = some (.exists bound body) →
    let witnessed (ρ : Assignment) := ∃ ρ', source.Varies bound ρ ρ' ∧ body.Holds (map.truth target ρ')
    (polarity.occurs ⟨n, true⟩ → polarity.occurs body ∧ ∀ ρ, allowed ρ → witnessed ρ → ¬ map.truth target ρ n) ∧
    (polarity.occurs ⟨n, false⟩ → polarity.occurs body.not ∧ ∀ ρ, allowed ρ → ¬ map.truth target ρ n → witnessed ρ)

theorem _root_.Sepcert.Table.flag_eq_some {node : Node} {q : Nat} (h : source.flag node = some q) :
    node = .atMost [(q, 1)] 0 ∧ ∃ bound body, source.variables[q]? = some (.exists bound body) := by
  unfold Table.flag Table.isQuantifier at h
  grind

theorem implies_image {polarity : Polarity} {allowed : Assignment → Prop} (wf : source.WellFormed)
    (embeds : map.Embeds source target)
    (closed : polarity.check source = .ok ()) (admitted : ∀ ρ, source.Admits ρ → allowed ρ)
    (replaced : polarity.Replaced map source target allowed)
    (l : Lit) (occurs : polarity.occurs l) (h : allowed ρ) : source.Holds ρ l → target.Holds ρ (map.lit l) := by
  passed [check, List.mem_zipIdx_iff_getElem?, Array.getElem?_toList, List.mem_range] at closed
  let implies (n : Nat) := ∀ l : Lit, l.node = n → polarity.occurs l → ∀ ρ, allowed ρ → l.Holds (source.truth ρ) →
    l.Holds (map.truth target ρ)
  let P : Item → Prop
    | .node n => implies n
    | .var v =>
      (v < source.variables.size → polarity.exact v → ∀ ρ, allowed ρ →
        source.value ρ v = target.value ρ (map.var v)) ∧
      ∀ bound body, source.variables[v]? = some (.exists bound body) → implies body.node
  refine fun holds =>
    Mapping.holds_lit.mpr (wf.induction (P := P) (fun item ih => ?_) (.node l.node) l rfl occurs ρ h holds)
  have values {v : Nat} (mem : .var v ∈ source.parts item) := (ih (.var v) mem).1 (wf.part_exists mem)
  clear holds occurs h
  cases item with
  | var v =>
    refine ⟨fun exists' exact ρ h => ?_, fun bound body found => ih (.node body.node) (by simp [Table.parts, found])⟩
    have ⟨ordinary, covered⟩ := closed.2 v exists' exact
    have ⟨definition, found⟩ : ∃ definition, source.variables[v]? = some definition :=
      ⟨_, Array.getElem?_eq_getElem exists'⟩
    have sums (sum : Linear) (parts : ∀ term ∈ sum.terms, .var term.1 ∈ source.parts (.var v)) :
        sum.value (source.value ρ) = sum.value fun v => target.value ρ (map.var v) :=
      Linear.value_congr fun term mem => values (parts term mem) (covered (.var term.1) (parts term mem)) ρ h
    rw [Table.value_eval wf found ordinary, embeds.variables ρ v _ found ordinary]
    cases definition <;> simp only [Variable.eval]
    case quotient dividend _ => rw [sums dividend (by grind [Table.parts])]
    case choice condition yes no =>
      have part : .node condition.node ∈ source.parts (.var v) := by simp [Table.parts, found]
      have ⟨positive, negative⟩ := Bool.and_eq_true_iff.mp (covered _ part)
      have same : source.truth ρ condition.node ↔ map.truth target ρ condition.node :=
        ⟨ih _ part ⟨_, false⟩ rfl positive ρ h, fun h' =>
          Classical.byContradiction (ih _ part ⟨_, true⟩ rfl negative ρ h · h')⟩
      rw [sums yes (by grind [Table.parts]), sums no (by grind [Table.parts]), propext (Lit.holds_congr same)]
  | node n =>
    rintro ⟨n, negated⟩ rfl occurs ρ h
    dsimp only at ih values
    cases found : source.nodes[n]? with
    | none =>
      exact (Lit.holds_congr (iff_of_false (by rw [Table.truth, Truth]; simp [found]) (embeds.missing ρ n found))).mp
    | some node =>
    have original : source.truth ρ n ↔ _ := truth_model wf.ordered _ n node found
    cases flag : source.flag node with
    | some q =>
      obtain ⟨rfl, bound, body, quantifier⟩ := Table.flag_eq_some flag
      have inner := (ih (.var q) (by simp [Table.parts, found])).2 bound body quantifier
      have ⟨upper, lower⟩ := replaced n _ q bound body found flag quantifier
      have original : source.truth ρ n ↔ ¬ ∃ ρ', source.Varies bound ρ ρ' ∧ source.Holds ρ' body := by
        simp only [original, Node.Holds, Terms.value_cons, Terms.value_nil, Table.value_exists wf quantifier]; split <;>
          simp [*]
      cases negated
      · refine fun holds => Classical.byContradiction fun replacement => original.mp holds ?_
        have ⟨ρ', varies, image⟩ := (lower occurs).2 ρ h replacement
        exact ⟨ρ', varies, Classical.byContradiction fun fails =>
          Lit.holds_not.mp (inner body.not rfl (lower occurs).1 ρ' (admitted _ varies.1)
            (Lit.holds_not.mpr fails)) image⟩
      · refine fun holds => (upper occurs).2 ρ h ?_
        have ⟨ρ', varies, holds⟩ := Classical.not_not.mp (mt original.mpr holds)
        exact ⟨ρ', varies, inner body rfl (upper occurs).1 ρ' (admitted _ varies.1) holds⟩
    | none =>
      have ⟨terms, children⟩ := closed.1 (node, n) found negated (by cases negated <;> simp) occurs flag
      simp only [Lit.Holds, original, embeds.nodes ρ n node found flag]
      cases node with
      | atMost sum bound =>
        simp only [Node.Holds, Terms.value_congr (t := sum) (σ := fun v => target.value ρ (map.var v))
          fun term mem => values (by grind [Table.parts]) (terms term mem) ρ h, imp_self]
      | and lits =>
        have step (child : Lit) (mem : child ∈ lits) :=
          ih (.node child.node) (by grind [Table.parts]) _ (by split <;> rfl) (children child mem) ρ h
        cases negated <;> simp [Node.Holds] at step ⊢ <;> grind

/-- Where all literals occur, each is equivalent to its image. -/
theorem iff_image {allowed : Assignment → Prop} (wf : source.WellFormed) (embeds : map.Embeds source target)
    (closed : (all source).check source = .ok ()) (admitted : ∀ ρ, source.Admits ρ → allowed ρ)
    (replaced : (all source).Replaced map source target allowed) (l : Lit) (h : allowed ρ) :
    target.Holds ρ (map.lit l) ↔ source.Holds ρ l := by
  have implies (l : Lit) := implies_image wf embeds closed admitted replaced l rfl h
  refine ⟨fun image => Classical.byContradiction fun fails => ?_, implies l⟩
  exact Lit.holds_not.mp (Mapping.holds_lit.mp (implies l.not (Lit.holds_not.mpr fails))) (Mapping.holds_lit.mp image)

end Polarity

/-- Accepts the mapping of a table without quantifiers. -/
def Mapping.checkPlain (map : Mapping) (source : Table) (builder : Builder) : Check Unit := do
  map.check source builder
  (Polarity.all source).check source

theorem Mapping.checkPlain_sound (from' : source.Plain) (plain : builder.table.Plain)
    (h : map.checkPlain source builder = .ok ()) (l : Lit) :
    builder.table.Holds ρ (map.lit l) ↔ source.Holds ρ l :=
  have ⟨_, embeds, closed⟩ := bind_ok.mp h
  Polarity.iff_image (allowed := fun _ => True) from'.toWellFormed (check_sound plain embeds) closed (fun _ _ =>
      trivial)
    (fun _ _ _ _ _ _ _ found => absurd found from'.no_quantifier) l trivial

end Sepcert
