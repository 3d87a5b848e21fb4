import Sepcert.Counts.Tour

/-!
# The variables that count

The sides of languages have variables past the end of the table: a count for each arc, and in groups of several blocks
a total for each class and a share for each edge and class. Here they have names, and each name has a value in a tour.
-/

namespace Sepcert

/-- Blocks and edges are given by their positions. -/
inductive Name
  | edge (block edge : Nat)
  | exit (block state : Nat)
  | total (group letters : Nat)
  | share (group block edge letters : Nat)
  deriving DecidableEq, Hashable

def Name.isCount (name : Name) : Bool := name matches .edge .. | .exit ..

/-- How many of the steps that pass `test` read a letter that is `counted`. -/
def Walk.tally (walk : Walk) (test : Taken → Bool) (counted : Nat → Bool) : Nat :=
  walk.countP fun taken => test taken && taken.letter.any counted

/-- `standIn g letter` is the class that stands in for the letter in group `g`. -/
def Name.value (tour : Tour) (standIn : Nat → Nat → Nat) : Name → Nat
  | .edge b k => (tour.walk b).count k
  | .exit b s => if tour.last b = s then 1 else 0
  | .total g c => (tour.parts g).countP (standIn g · = c)
  | .share g b k c => (tour.walk b).tally (·.position = k) (standIn g · = c)

def Graph.isExit (graph : Graph) (s : Nat) : Bool := canAccept graph.factors (graph.pair s)

def Graph.exits (graph : Graph) : List Nat := (List.range graph.pairs.size).filter graph.isExit

structure Layout where
  blocks : List Block
  /-- The size of the table. -/
  base : Nat
  /-- For each group the number of its classes, which is 0 if it has one block. -/
  classCounts : Array Nat
  /-- For each block and edge, the classes that it reads. -/
  classesRead : Array (Array (List Nat))
  names : Array Name := #[]
  positions : Std.HashMap Name Nat := {}

namespace Layout

def var (layout : Layout) (name : Name) : Nat := layout.base + layout.positions.getD name 0

def classes (layout : Layout) (g : Nat) : Nat := layout.classCounts.getD g 0

def reads (layout : Layout) (b : Nat) (edge : Edge × Nat) : List Nat :=
  if edge.1.label = [] then [] else (layout.classesRead.getD b #[]).getD edge.2 []

/-- All names in the order of the format, but with the totals of a group before each of its blocks. -/
def wanted (layout : Layout) : List Name :=
  (layout.blocks.zipIdx.flatMap fun entry =>
    entry.1.graph.edges.zipIdx.map (.edge entry.2 ·.2) ++ entry.1.graph.exits.map (.exit entry.2)) ++
  layout.blocks.zipIdx.flatMap fun entry => (List.range (layout.classes entry.1.group)).map (.total entry.1.group) ++
    (entry.1.graph.edges.zipIdx.filter fun edge => (layout.reads entry.2 edge).length ≠ 1).flatMap fun edge =>
      (layout.reads entry.2 edge).map (.share entry.1.group entry.2 edge.2)

/-- The distinct pairs of a label and the classes that it reads, in group `g`. -/
def labels (layout : Layout) (g : Nat) : List (Label × List Nat) :=
  Std.HashSet.toList <| .ofList <| (layout.blocks.zipIdx.filter (·.1.group = g)).flatMap fun entry =>
    entry.1.graph.edges.zipIdx.map fun edge => (edge.1.label, layout.reads entry.2 edge)

/-- Some class stands in for each letter. It is enough to try the letters at which a range begins. -/
def checkClasses (labels : List (Label × List Nat)) (classes : Nat) : Check Unit :=
  each (Std.HashSet.ofList (labels.flatMap (·.1.map (·.1)))).toList fun letter =>
    let having := labels.filter (·.1.has letter)
    require (∃ c ∈ List.range classes, ∀ label ∈ having, c ∈ label.2) s!"no class stands in for the letter {letter}"

theorem classes_sound {labels : List (Label × List Nat)} {classes : Nat} (h : checkClasses labels classes = .ok ())
    (letter : Nat) :
    ∃ c, ∀ label ∈ labels, Label.has label.1 letter → c < classes ∧ c ∈ label.2 := by
  passed [checkClasses, Std.HashSet.mem_toList, Std.HashSet.mem_ofList, List.contains_iff_mem] at h
  -- The labels that have the letter also have the last beginning of a range before it.
  have begins {label} (mem : label ∈ labels) {range} (inLabel : range ∈ label.1) (le : range.1 ≤ letter) :
      range.1 ∈ (labels.flatMap (·.1.map (·.1))).filter (· ≤ letter) :=
    List.mem_filter.mpr ⟨List.mem_flatMap.mpr ⟨label, mem, List.mem_map_of_mem inLabel⟩, decide_eq_true le⟩
  cases greatest : ((labels.flatMap (·.1.map (·.1))).filter (· ≤ letter)).max? with
  | none =>
    refine ⟨0, fun label mem has => ?_⟩
    have ⟨_, inLabel, le, _⟩ := Label.has_iff.mp has
    exact absurd (List.max?_eq_none_iff.mp greatest) (List.ne_nil_of_mem (begins mem inLabel le))
  | some last =>
    have ⟨isBeginning, greatest⟩ := List.max?_eq_some_iff.mp greatest
    have ⟨isBeginning, before⟩ := List.mem_filter.mp isBeginning
    have ⟨c, exists', read⟩ := h last isBeginning
    refine ⟨c, fun label mem has => ⟨List.mem_range.mp exists', read label (List.mem_filter.mpr ⟨mem, ?_⟩)⟩⟩
    have ⟨range, inLabel, le, ge⟩ := Label.has_iff.mp has
    exact Label.has_iff.mpr ⟨range, inLabel, greatest _ (begins mem inLabel le),
      Nat.le_trans (of_decide_eq_true before) ge⟩

/-- Numbers the names as the format does. -/
def build (base : Nat) (blocks : List Block) (entries : Array GroupPlan) : Layout :=
  let classes := entries.map fun entry => if entry.blocks.length < 2 then [] else entry.classes.zipIdx
  let read (block : Block) (edge : Edge) := (classes.getD block.group []).filterMap fun (letters, c) =>
    if letters.any fun r => edge.label.any fun s => r.1 ≤ s.2 && s.1 ≤ r.2 then some c else none
  let layout : Layout :=
    { blocks, base, classCounts := classes.map (·.length),
      classesRead := blocks.toArray.map fun block => block.graph.edges.toArray.map (read block) }
  let (names, positions) :=
      layout.wanted.foldl (init := (#[], {})) fun (names, (positions : Std.HashMap Name Nat)) name =>
    if name ∈ positions then (names, positions) else let position :=
      names.size; (names.push name, positions.insert name position)
  { layout with names, positions }

def check (layout : Layout) : Check Unit := do
  require (∀ name ∈ layout.wanted, layout.names[layout.positions.getD name 0]? = some name) "a count has no variable"
  each (List.range layout.classCounts.size) fun g =>
    if layout.classes g = 0 then pure () else within s!"group {g}" (checkClasses (layout.labels g) (layout.classes g))

def StandsIn (layout : Layout) (standIn : Nat → Nat → Nat) : Prop :=
  ∀ entry ∈ layout.blocks.zipIdx, layout.classes entry.1.group ≠ 0 → ∀ edge ∈ entry.1.graph.edges.zipIdx, ∀ letter,
      edge.1.label.has letter →
    standIn entry.1.group letter < layout.classes entry.1.group ∧
      standIn entry.1.group letter ∈ layout.reads entry.2 edge

variable {layout : Layout}

theorem exists_standIn (h : layout.check = .ok ()) : ∃ standIn, layout.StandsIn standIn := by
  passed [check] at h
  have ⟨standIn, stands⟩ := Classical.axiomOfChoice (r := fun (at' : Nat × Nat) c => layout.classes at'.1 ≠ 0 →
      ∀ label ∈ layout.labels at'.1, Label.has label.1 at'.2 → c < layout.classes at'.1 ∧ c ∈ label.2)
        fun (g, letter) => by
    by_cases none : layout.classes g = 0
    · exact ⟨0, fun h => absurd none h⟩
    have := h.2 g (List.mem_range.mpr (by grind [classes]))
    rw [if_neg none, within_ok] at this
    exact (classes_sound this letter).imp fun _ h _ => h
  refine ⟨fun g letter => standIn (g, letter), fun entry mem compared edge inBlock letter has =>
    stands (_, letter) compared (edge.1.label, layout.reads entry.2 edge) ?_ has⟩
  simp only [labels, Std.HashSet.mem_toList, Std.HashSet.mem_ofList, List.contains_iff_mem]
  exact List.mem_flatMap.mpr ⟨entry, List.mem_filter.mpr ⟨mem, decide_eq_true rfl⟩,
    List.mem_map.mpr ⟨edge, inBlock, rfl⟩⟩

/-- `values` for the variables of the table, and those of the tour for the others. -/
def valuation (layout : Layout) (values : Valuation) (tour : Tour) (standIn : Nat → Nat → Nat) : Valuation := fun v =>
  if v < layout.base then values v else (layout.names[v - layout.base]?.elim 0 (·.value tour standIn) : Nat)

/-- `τ` has the counts of a valid tour. -/
structure Counts (layout : Layout) (τ : Valuation) (tour : Tour) (standIn : Nat → Nat → Nat) : Prop where
  products : ∀ block ∈ layout.blocks, block.graph.IsProduct
  valid : tour.Valid layout.blocks
  standsIn : layout.StandsIn standIn
  values : ∀ name ∈ layout.wanted, τ (layout.var name) = name.value tour standIn

theorem valuation_values (h : layout.check = .ok ()) {values : Valuation} {tour : Tour} {standIn : Nat → Nat → Nat} :
    ∀ name ∈ layout.wanted, layout.valuation values tour standIn (layout.var name) = name.value tour standIn := by
  passed [check] at h
  intro name mem
  rw [valuation, var, if_neg (by omega), Nat.add_sub_cancel_left, h.1 name mem, Option.elim]

end Layout

end Sepcert
