import Sepcert.Counts.Sums

/-! # The sides of languages. The counts of every tour satisfy them. -/

namespace Sepcert

def Formula.sameSum (s t : Terms) : Formula := .eq ⟨s, 0⟩ ⟨t, 0⟩

@[simp] theorem Formula.holds_sameSum {s t : Terms} {τ : Valuation} {I : Nat → Prop} :
    (sameSum s t).Holds τ I ↔ Terms.value s τ = Terms.value t τ := by
  simp [sameSum, Linear.value]

/-- A walk leaves each state as often as it enters it, but for its first and its last. -/
theorem Graph.balance {graph : Graph} {walk : Walk} {first last : Nat} (chain : Chain graph.Step first walk last)
    (s : Nat) :
    walk.countP (·.edge.source = s) + (if last = s then 1 else 0) = walk.countP (·.edge.destination = s) + if first =
    s then 1 else 0 := by
  induction chain <;> grind [Graph.Step]

/-- What a side demands of one factor of each block. -/
structure Demand where
  factor : Bool
  counters : List Nat
  constraint : Condition
  /-- Whether the acceptance conditions are to hold or to fail. -/
  accepted : Bool := true

namespace Layout

def conservation (layout : Layout) (entry : Block × Nat) : List Formula :=
  let edges := entry.1.graph.edges.zipIdx
  let (leaving, entering) := (groupBy (·.1.source) edges, groupBy (·.1.destination) edges)
  (List.range entry.1.graph.pairs.size).map fun s =>
    .eq ⟨layout.counts entry.2 (leaving.getD s []) ++ layout.exit entry s,
      0⟩ ⟨layout.counts entry.2 (entering.getD s []), if 0 = s then 1 else 0⟩

/-- The block reads as many letters of each class as its group does. -/
def agreement (layout : Layout) (entry : Block × Nat) : List Formula :=
  if layout.classes entry.1.group = 0 then [] else
  let classes := List.range (layout.classes entry.1.group)
  let total (c : Nat) : Terms := [(layout.var (.total entry.1.group c), 1)]
  .sameSum (layout.letters entry fun _ => true) (classes.flatMap total) ::
    (classes.map (fun c => .sameSum (layout.shares entry (fun _ => true) c) (total c)) ++
    (entry.1.graph.edges.zipIdx.filter (·.1.label ≠ [])).map fun edge =>
      .sameSum [(layout.var (.edge entry.2 edge.2), 1)] (classes.flatMap (layout.share entry · edge)))

def flow (layout : Layout) : List Formula :=
  (List.range layout.names.size).map (fun k => .le (.const 0) (.var (layout.base + k))) ++
    layout.blocks.zipIdx.flatMap fun entry => layout.conservation entry ++ layout.agreement entry

def acceptance (layout : Layout) (demand : Demand) : List Formula :=
  demand.constraint.formula :: layout.blocks.zipIdx.flatMap fun entry => entry.1.graph.exits.map fun s =>
    .or [.atMost (layout.exit entry s) 0, (entry.1.graph.target demand.factor s).formula]

def counting (layout : Layout) (demand : Demand) : List Formula :=
  let updates := groupBy (·.1) <| layout.blocks.zipIdx.flatMap fun entry =>
      entry.1.graph.edges.zipIdx.flatMap fun edge =>
    (edge.1.update demand.factor).map fun term => (term.1, layout.var (.edge entry.2 edge.2), term.2)
  demand.counters.map fun c => .sameSum [(c, 1)] ((updates.getD c []).map (·.2))

/-- The side of a demand. `flow` is `layout.flow`, which all sides share. -/
def side (layout : Layout) (flow : List Formula) (demand : Demand) : Formula :=
  .and (flow ++ layout.counting demand ++ if demand.accepted then layout.acceptance demand else
    [.not (.and (layout.acceptance demand))])

namespace Counts

variable {layout : Layout} {τ : Valuation} {tour : Tour} {standIn : Nat → Nat → Nat} {entry : Block × Nat}
    {I : Nat → Prop}
  {demand : Demand} (h : layout.Counts τ tour standIn)

include h

theorem conservation (mem : entry ∈ layout.blocks.zipIdx) : ∀ f ∈ layout.conservation entry, f.Holds τ I := by
  refine List.forall_mem_map.mpr fun s exists' => ?_
  have leaving := h.taken mem (test := (·.source = s))
  have entering := h.taken mem (test := (·.destination = s))
  have := Graph.balance (h.valid entry mem).chain s
  rw [Layout.taken] at leaving entering
  simp only [Formula.holds_eq, Linear.value, getD_groupBy, Terms.value_append, leaving, entering,
    h.exit mem (List.mem_range.mp exists')]
  grind

theorem agreement (mem : entry ∈ layout.blocks.zipIdx) : ∀ f ∈ layout.agreement entry, f.Holds τ I := by
  unfold Layout.agreement
  split
  · simp
  rename_i compared
  have whole : Walk.word ((tour.walk entry.2).filter fun _ => true) = tour.parts entry.1.group := by
    rw [List.filter_eq_self.mpr fun _ _ => rfl, (h.valid entry mem).word]
  simp only [List.forall_mem_cons, List.forall_mem_append, List.forall_mem_map, Formula.holds_sameSum,
      Terms.value_flatMap,
    Terms.value_cons, Terms.value_nil, Int.one_mul, Int.add_zero]
  refine ⟨?_, fun c exists' => ?_, fun edge lettered => ?_⟩
  · rw [h.letters mem compared, ← h.classified mem compared, whole]
    exact sumOf_congr fun c exists' => (h.total mem (List.mem_range.mp exists')).symm
  · rw [h.shares mem compared, whole, h.total mem (List.mem_range.mp exists')]
  · have ⟨inBlock, lettered⟩ := List.mem_filter.mp lettered
    simp only [h.share mem compared inBlock, Walk.tally_eq]
    rw [h.classified mem compared, h.count mem inBlock, ← List.countP_true, ← Walk.tally_eq]
    refine congrArg Nat.cast (List.countP_congr fun taken inWalk => ?_)
    have ⟨listed, silent, _⟩ := h.step mem compared inWalk
    rw [List.mem_zipIdx_iff_getElem?] at listed inBlock
    cases letter : taken.letter <;> grind

theorem acceptance : (∀ f ∈ layout.acceptance demand, f.Holds τ I) ↔ demand.constraint.Holds I ∧
    tour.Passes layout.blocks demand.factor I := by
  simp only [Layout.acceptance, List.forall_mem_cons, List.forall_mem_flatMap, List.forall_mem_map,
    Condition.holds_formula]
  refine and_congr_right' (forall₂_congr fun entry mem => ?_)
  have last := h.last_exists mem
  have isExit : entry.1.graph.isExit (tour.last entry.2) := (h.valid entry mem).accepts
  simp +contextual [Graph.exits, h.exit mem]
  grind

theorem counting (values : ∀ c ∈ demand.counters, τ c = tour.gains layout.blocks demand.factor c) :
    ∀ f ∈ layout.counting demand, f.Holds τ I := by
  refine List.forall_mem_map.mpr fun c mem => Formula.holds_sameSum.mpr ?_
  rw [Terms.value_cons, values c mem, Terms.value_nil, Int.one_mul, Int.add_zero, Tour.gains, getD_groupBy,
      Terms.value_eq_sumOf,
    sumOf_map, sumOf_filter, sumOf_flatMap]
  refine sumOf_congr fun entry mem => ?_
  rw [Walk.gained_hops, ← h.weighted mem fun edge => Sepcert.total (edge.update demand.factor) c, sumOf_flatMap]
  refine sumOf_congr fun edge _ => ?_
  rw [sumOf_map, Sepcert.total, Terms.value_eq_sumOf, Int.mul_comm, ← sumOf_mul]
  exact sumOf_congr (by grind)

theorem side (natural : ∀ k, 0 ≤ τ (layout.base + k)) (values : ∀ c ∈ demand.counters,
    τ c = tour.gains layout.blocks demand.factor c)
    (passes : demand.constraint.Holds I ∧ tour.Passes layout.blocks demand.factor I ↔ demand.accepted) :
    (layout.side layout.flow demand).Holds τ I := by
  simp only [Layout.side, flow, Formula.Holds, List.forall_mem_append, List.forall_mem_map, List.forall_mem_flatMap]
  refine ⟨⟨⟨by simp [natural], fun entry mem => ⟨h.conservation mem, h.agreement mem⟩⟩, h.counting values⟩, ?_⟩
  split
  · exact h.acceptance.mpr (passes.mpr ‹_›)
  · rw [List.forall_mem_singleton, Formula.Holds, Formula.Holds, h.acceptance, passes]; assumption

end Counts

end Layout

end Sepcert
