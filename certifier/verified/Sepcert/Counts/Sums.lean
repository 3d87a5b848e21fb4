import Sepcert.Counts.Layout

/-!
# Sums of counts and shares

A sum over the edges of a block, weighted by their counts, is a sum over the steps of its walk. Everything that the
flow conditions and the lemmas say is a statement about such sums.
-/

namespace Sepcert

theorem countP_eq_sumOf {α : Type} {items : List α} {test : α → Bool} :
    (items.countP test : Int) = sumOf items fun item => if test item then 1 else 0 := by
  induction items <;> grind [sumOf]

theorem Walk.tally_eq {walk : Walk} {test : Taken → Bool} {counted : Nat → Bool} :
    walk.tally test counted = (Walk.word (walk.filter test)).countP counted := by
  rw [tally, word, List.countP_filterMap, List.countP_filter]
  exact List.countP_congr fun taken _ => by cases taken.letter <;> simp [and_comm]

theorem Graph.sum_edges {graph : Graph} {walk : Walk} {first last : Nat} (chain : Chain graph.Step first walk last)
    (weight : Edge → Int) (test : Taken → Bool) :
    sumOf graph.edges.zipIdx (fun edge => weight edge.1 * walk.countP fun taken => taken.position = edge.2 &&
    test taken) =
      sumOf walk fun taken => if test taken then weight taken.edge else 0 := by
  simp only [countP_eq_sumOf, ← sumOf_mul]
  rw [sumOf_comm]
  refine sumOf_congr fun taken mem => ?_
  have ⟨_, _, found, _⟩ := chain.steps taken mem
  rw [sumOf_single (item := (taken.edge, taken.position)) nodup_zipIdx (List.mem_zipIdx_iff_getElem?.mpr found)]
  · split <;> simp_all
  · intro other mem different
    have := List.mem_zipIdx_iff_getElem?.mp mem
    rw [if_neg (by grind), Int.mul_zero]

namespace Layout

/-- The sum of the counts of some edges of block `b`. -/
def counts (layout : Layout) (b : Nat) (edges : List (Edge × Nat)) : Terms :=
  edges.map fun edge => (layout.var (.edge b edge.2), 1)

/-- The sum of the counts of the edges that pass `test`. -/
def taken (layout : Layout) (entry : Block × Nat) (test : Edge → Bool) : Terms :=
  layout.counts entry.2 (entry.1.graph.edges.zipIdx.filter (test ·.1))

/-- The count of the exit of state `s`, or 0 if it has none. -/
def exit (layout : Layout) (entry : Block × Nat) (s : Nat) : Terms :=
  if entry.1.graph.isExit s then [(layout.var (.exit entry.2 s), 1)] else []

/-- An edge's share of class `c`, or 0 if it does not read it. -/
def share (layout : Layout) (entry : Block × Nat) (c : Nat) (edge : Edge × Nat) : Terms :=
  let reads := layout.reads entry.2 edge
  if c ∉ reads then []
  else if reads.length = 1 then [(layout.var (.edge entry.2 edge.2), 1)]
  else [(layout.var (.share entry.1.group entry.2 edge.2 c), 1)]

/-- The number of letters that the edges which pass `test` read. -/
def letters (layout : Layout) (entry : Block × Nat) (test : Edge → Bool) : Terms :=
  layout.taken entry fun edge => test edge && edge.label ≠ []

/-- The number of those letters for which class `c` stands in. -/
def shares (layout : Layout) (entry : Block × Nat) (test : Edge → Bool) (c : Nat) : Terms :=
  (entry.1.graph.edges.zipIdx.filter (test ·.1)).flatMap (layout.share entry c)

namespace Counts

variable {layout : Layout} {τ : Valuation} {tour : Tour} {standIn : Nat → Nat → Nat} {entry : Block × Nat}
  {edge : Edge × Nat} {test : Edge → Bool} {c : Nat}
  (h : layout.Counts τ tour standIn) (mem : entry ∈ layout.blocks.zipIdx)

include h mem

theorem count (inBlock : edge ∈ entry.1.graph.edges.zipIdx) :
    τ (layout.var (.edge entry.2 edge.2)) = (tour.walk entry.2).count edge.2 :=
  h.values _ (List.mem_append_left _
    (List.mem_flatMap.mpr ⟨entry, mem, List.mem_append_left _ (List.mem_map.mpr ⟨edge, inBlock, rfl⟩)⟩))

theorem weighted (weight : Edge → Int) :
    sumOf entry.1.graph.edges.zipIdx (fun edge => weight edge.1 * τ (layout.var (.edge entry.2 edge.2))) =
      sumOf (tour.walk entry.2) (weight ·.edge) :=
  (sumOf_congr fun edge inBlock => by simp [h.count mem inBlock, Walk.count]).trans
    (Graph.sum_edges (h.valid entry mem).chain weight fun _ => true)

theorem taken : Terms.value (layout.taken entry test) τ = (tour.walk entry.2).countP (test ·.edge) := by
  rw [countP_eq_sumOf, ← h.weighted mem (if test · then 1 else 0), Layout.taken, counts, Terms.value_eq_sumOf,
    sumOf_map, sumOf_filter]
  exact sumOf_congr fun _ _ => by split <;> simp

theorem last_exists : tour.last entry.2 < entry.1.graph.pairs.size :=
  (h.products _ (List.fst_mem_of_mem_zipIdx mem)).last_exists (h.valid entry mem).chain

theorem exit {s : Nat} (exists' : s < entry.1.graph.pairs.size) :
    Terms.value (layout.exit entry s) τ = if tour.last entry.2 = s then 1 else 0 := by
  unfold Layout.exit
  split
  · have := h.values (.exit entry.2 s) (List.mem_append_left _ (List.mem_flatMap.mpr
      ⟨entry, mem,
        List.mem_append_right _ (List.mem_map_of_mem (List.mem_filter.mpr ⟨List.mem_range.mpr exists', ‹_›⟩))⟩))
    simp [this, Name.value]; split <;> rfl
  · have : entry.1.graph.isExit (tour.last entry.2) := (h.valid entry mem).accepts
    rw [if_neg (by grind)]; rfl

theorem total (exists' : c < layout.classes entry.1.group) :
    τ (layout.var (.total entry.1.group c)) = (tour.parts entry.1.group).countP (standIn entry.1.group · = c) :=
  h.values _ (List.mem_append_right _
    (List.mem_flatMap.mpr ⟨entry, mem, List.mem_append_left _ (List.mem_map_of_mem (List.mem_range.mpr exists'))⟩))

/-- A step on an edge is silent with the edge, or reads a letter for which one of the edge's classes stands in. -/
theorem step (compared : layout.classes entry.1.group ≠ 0) {taken : Taken} (inWalk : taken ∈ tour.walk entry.2) :
    (taken.edge, taken.position) ∈ entry.1.graph.edges.zipIdx ∧ (taken.letter = none ↔ taken.edge.label = []) ∧
    ∀ letter ∈ taken.letter, standIn entry.1.group letter < layout.classes entry.1.group ∧
      standIn entry.1.group letter ∈ layout.reads entry.2 (taken.edge, taken.position) := by
  have ⟨_, _, found, _, _, reads⟩ := (h.valid entry mem).chain.steps taken inWalk
  have inBlock : (taken.edge, taken.position) ∈ entry.1.graph.edges.zipIdx := List.mem_zipIdx_iff_getElem?.mpr found
  have := h.standsIn entry mem compared _ inBlock
  refine ⟨inBlock, ?_⟩
  cases letter : taken.letter <;> simp only [letter, Label.Reads] at reads
  · simpa
  · exact ⟨by simpa using fun h => by simp [h] at reads, by simpa using this _ reads⟩

theorem share (compared : layout.classes entry.1.group ≠ 0) (inBlock : edge ∈ entry.1.graph.edges.zipIdx) :
    Terms.value (layout.share entry c edge) τ = (tour.walk entry.2).tally (·.position = edge.2)
    (standIn entry.1.group · = c) := by
  have steps (taken : Taken) (inWalk : taken ∈ tour.walk entry.2) (same : taken.position = edge.2) :
      (taken.letter = none → layout.reads entry.2 edge = []) ∧ ∀ letter ∈ taken.letter,
        standIn entry.1.group letter ∈ layout.reads entry.2 edge := by
    have ⟨listed, silent, read⟩ := h.step mem compared inWalk
    obtain rfl : (taken.edge, taken.position) = edge := by rw [List.mem_zipIdx_iff_getElem?] at listed inBlock; grind
    exact ⟨fun none => if_pos (silent.mp none), fun letter mem => (read letter mem).2⟩
  simp only [Layout.share]
  split
  · rw [Walk.tally, List.countP_eq_zero.mpr]; rfl
    intro taken inWalk
    have := steps taken inWalk
    cases letter : taken.letter <;> simp_all; grind
  rename_i read
  rw [Decidable.not_not] at read
  split
  · obtain ⟨only, single⟩ := List.length_eq_one_iff.mp ‹_›
    simp only [Terms.value_cons, Terms.value_nil, Int.one_mul, Int.add_zero, h.count mem inBlock]
    refine congrArg Nat.cast (List.countP_congr fun taken inWalk => ?_)
    have := steps taken inWalk
    cases letter : taken.letter <;> simp_all
  · simpa [Name.value] using h.values (.share entry.1.group entry.2 edge.2 c)
      (List.mem_append_right _ (List.mem_flatMap.mpr ⟨entry, mem,
      List.mem_append_right _ (List.mem_flatMap.mpr ⟨edge, List.mem_filter.mpr ⟨inBlock, decide_eq_true ‹_›⟩,
        List.mem_map_of_mem read⟩)⟩))

theorem shares (compared : layout.classes entry.1.group ≠ 0) : Terms.value (layout.shares entry test c) τ =
    (Walk.word ((tour.walk entry.2).filter (test ·.edge))).countP (standIn entry.1.group · = c) := by
  rw [← Walk.tally_eq, Walk.tally, countP_eq_sumOf, Layout.shares, Terms.value_flatMap, sumOf_filter]
  refine .trans (sumOf_congr fun edge inBlock => ?_) <|
      (Graph.sum_edges (h.valid entry mem).chain (if test · then 1 else 0)
    (·.letter.any (standIn entry.1.group · = c))).trans (sumOf_congr (by grind))
  split <;> simp [h.share mem compared inBlock, Walk.tally]

theorem letters (compared : layout.classes entry.1.group ≠ 0) :
    Terms.value (layout.letters entry test) τ = (Walk.word ((tour.walk entry.2).filter (test ·.edge))).length := by
  rw [Layout.letters, h.taken mem, ← List.countP_true, ← Walk.tally_eq]
  refine congrArg Nat.cast (List.countP_congr fun taken inWalk => ?_)
  have := (h.step mem compared inWalk).2.1
  cases letter : taken.letter <;> simp_all

/-- Each letter of a walk is in the class that stands in for it, and in no other. -/
theorem classified (compared : layout.classes entry.1.group ≠ 0) (test : Taken → Bool) :
    sumOf (List.range (layout.classes entry.1.group))
    (fun c => (Walk.word ((tour.walk entry.2).filter test)).countP (standIn entry.1.group · = c)) =
      (Walk.word ((tour.walk entry.2).filter test)).length := by
  simp only [← List.countP_true, countP_eq_sumOf]
  rw [sumOf_comm]
  refine sumOf_congr fun letter inWord => ?_
  have ⟨taken, inWalk, read⟩ := List.mem_filterMap.mp inWord
  have exists' := ((h.step mem compared (List.mem_filter.mp inWalk).1).2.2 letter read).1
  rw [sumOf_single List.nodup_range (List.mem_range.mpr exists')] <;> grind

end Counts

end Layout

end Sepcert
