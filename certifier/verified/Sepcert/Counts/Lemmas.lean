import Sepcert.Counts.Sums

/-!
# The lemmas `connect` and `prefix`

Both speak of a set of states that a walk never enters from outside. Once outside, it stays there. So a walk that starts
outside never leaves a state of the set, and the steps of any walk that are inside come first.
-/

namespace Sepcert

def Edge.enters (inside : Nat → Bool) (edge : Edge) : Bool := !inside edge.source && inside edge.destination

/-- The edge belongs to the prefix of these states. -/
def Edge.within (inside : Nat → Bool) (leaving : Bool) (edge : Edge) : Bool :=
  inside edge.source && (leaving || inside edge.destination)

namespace Graph

variable {graph : Graph} {walk : Walk} {first last : Nat} {inside : Nat → Bool}

theorem stays_outside (chain : Chain graph.Step first walk last) (never : ∀ taken ∈ walk, ¬ taken.edge.enters inside)
    (outside : ¬ inside first) : ¬ inside last ∧ ∀ taken ∈ walk, ¬ inside taken.edge.source := by
  induction chain <;> grind [Step, Edge.enters]

theorem inside_first (chain : Chain graph.Step first walk last) (never : ∀ taken ∈ walk, ¬ taken.edge.enters inside)
    (leaving : Bool) :
    walk.filter (·.edge.within inside leaving) <+: walk := by
  induction chain with
  | nil => exact List.prefix_rfl
  | @cons _ taken next rest _ step later ih =>
    have ⟨stays, others⟩ := List.forall_mem_cons.mp never
    rw [List.filter_cons]
    split
    · exact List.cons_prefix_cons.mpr ⟨rfl, ih others⟩
    · have := (stays_outside later others (by grind [Step, Edge.enters, Edge.within])).2
      rw [List.filter_eq_nil_iff.mpr (by grind [Edge.within])]
      exact List.nil_prefix

end Graph

namespace Layout

/-- For each block, the number of its first state, and then the number of all states. -/
def offsets (layout : Layout) : Array Nat :=
  layout.blocks.foldl (fun offsets block => offsets.push (offsets.back?.getD 0 + block.graph.pairs.size)) #[0]

/-- `inside b s` says whether state `s` of block `b` is in the set. -/
def connect (layout : Layout) (inside : Nat → Nat → Bool) : Check Formula := do
  let blocks := layout.blocks.zipIdx
  require (∀ entry ∈ blocks, ¬ inside entry.2 0) "the states hold a start"
  let leaving := blocks.flatMap fun entry => layout.taken entry (inside entry.2 ·.source) ++
    ((List.range entry.1.graph.pairs.size).filter (inside entry.2)).flatMap (layout.exit entry)
  pure (.or [.atMost leaving 0,
    .not (.atMost (blocks.flatMap fun entry => layout.taken entry (·.enters (inside entry.2))) 0)])

/-- The states of a prefix, in one block. -/
structure Cut where
  entry : Block × Nat
  inside : Nat → Bool
  leaving : Bool

def prefixes (layout : Layout) (p q : Cut) (c : Nat) : Check Formula := do
  require (p.entry.1.group = q.entry.1.group) "the prefixes are in two groups"
  require (c < layout.classes p.entry.1.group) s!"the group has no class {c}"
  let entered (cut : Cut) := Formula.not (.atMost (layout.taken cut.entry (·.enters cut.inside)) 0)
  let length (cut : Cut) : Linear := ⟨layout.letters cut.entry (·.within cut.inside cut.leaving), 0⟩
  let shares (cut : Cut) : Linear := ⟨layout.shares cut.entry (·.within cut.inside cut.leaving) c, 0⟩
  pure (.or [entered p, entered q, .not (.le (length p) (length q)), .le (shares p) (shares q)])

def cut (layout : Layout) (offsets : Array Nat) (given : Prefix) : Check Cut := do
  let states := Std.HashSet.ofList given.states
  let entry ← expect (layout.blocks.zipIdx.find? (offsets.getD ·.2 0 ∈ states)) "the states of a prefix hold no start"
  let offset := offsets.getD entry.2 0
  require (∀ s ∈ given.states, offset ≤ s ∧ s < offset + entry.1.graph.pairs.size)
    "the states of a prefix are not in one block"
  pure ⟨entry, (offset + · ∈ states), given.leaving⟩

def lemma (layout : Layout) (offsets : Array Nat) : Lemma → Check Formula
  | .connect states => do
    require (∀ s ∈ states, s < offsets.back?.getD 0) "a state does not exist"
    let states := Std.HashSet.ofList states
    layout.connect fun b s => offsets.getD b 0 + s ∈ states
  | .prefixes p q c => do layout.prefixes (← layout.cut offsets p) (← layout.cut offsets q) c

namespace Counts

variable {layout : Layout} {τ : Valuation} {tour : Tour} {standIn : Nat → Nat → Nat} {I : Nat → Prop} {f : Formula}
  (h : layout.Counts τ tour standIn)

include h

theorem never {entry : Block × Nat} (mem : entry ∈ layout.blocks.zipIdx) {test : Edge → Bool}
    (none : Terms.value (layout.taken entry test) τ ≤ 0) : ∀ taken ∈ tour.walk entry.2, ¬ test taken.edge :=
  List.countP_eq_zero.mp (by rw [h.taken mem] at none; omega)

theorem connect {inside : Nat → Nat → Bool} (stated : layout.connect inside = .ok f) : f.Holds τ I := by
  passed [Layout.connect] at stated
  obtain ⟨starts, rfl⟩ := stated
  simp only [Formula.holds_or, List.mem_cons, List.not_mem_nil, or_false, exists_eq_or_imp, exists_eq_left,
      Formula.Holds,
    Terms.value_flatMap, Terms.value_append]
  refine Classical.or_iff_not_imp_right.mpr fun none => Int.le_of_eq (sumOf_zero fun entry mem => ?_)
  have own := (sumOf_nonneg (f := fun entry => Terms.value (layout.taken entry (·.enters (inside entry.2))) τ)
    fun entry mem => by rw [h.taken mem]; omega).2 entry mem
  have ⟨last, steps⟩ := Graph.stays_outside (h.valid entry mem).chain
    (h.never mem (Int.le_trans own (Decidable.not_not.mp none))) (starts entry mem)
  rw [h.taken mem, List.countP_eq_zero.mpr steps, sumOf_zero]; rfl
  intro s listed
  rw [h.exit mem (by grind), if_neg (by grind)]

theorem prefixes {p q : Cut} {c : Nat} (hp : p.entry ∈ layout.blocks.zipIdx) (hq : q.entry ∈ layout.blocks.zipIdx)
    (stated : layout.prefixes p q c = .ok f) : f.Holds τ I := by
  passed [Layout.prefixes] at stated
  obtain ⟨group, exists', rfl⟩ := stated
  have compared : layout.classes p.entry.1.group ≠ 0 := by omega
  have isPrefix (cut : Cut) (mem : cut.entry ∈ layout.blocks.zipIdx)
      (none : Terms.value (layout.taken cut.entry (·.enters cut.inside)) τ ≤ 0) :
      Walk.word ((tour.walk cut.entry.2).filter (·.edge.within cut.inside cut.leaving)) <+: tour.parts
        cut.entry.1.group :=
    (h.valid _ mem).word ▸ (Graph.inside_first (h.valid _ mem).chain (h.never mem none) cut.leaving).filterMap _
  simp only [Formula.holds_or, List.mem_cons, List.not_mem_nil, or_false, exists_eq_or_imp, exists_eq_left,
      Formula.Holds,
    Formula.holds_le, Linear.value, Int.add_zero, ← Decidable.imp_iff_not_or]
  rw [h.letters hp compared, h.shares hp compared, h.letters hq (group ▸ compared),
    h.shares hq (group ▸ compared), ← group]
  intro first second shorter
  exact Int.ofNat_le.mpr
    (List.prefix_of_prefix_length_le (isPrefix p hp first) (group ▸ isPrefix q hq second)
      (Int.ofNat_le.mp shorter)).sublist.countP_le

theorem lemma {offsets : Array Nat} {cited : Lemma} (stated : layout.lemma offsets cited = .ok f) : f.Holds τ I := by
  have inBlocks {given : Prefix} {found : Cut} (h : layout.cut offsets given = .ok found) :
      found.entry ∈ layout.blocks.zipIdx := by
    passed [cut] at h
    obtain ⟨_, found, -, rfl⟩ := h
    exact List.mem_of_find?_eq_some found
  cases cited <;> passed [Layout.lemma] at stated
  · exact h.connect stated.2
  · obtain ⟨_, p, _, q, stated⟩ := stated
    exact h.prefixes (inBlocks p) (inBlocks q) stated

end Counts

end Layout

end Sepcert
