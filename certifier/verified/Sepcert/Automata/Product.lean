import Std.Data.HashSet
import Sepcert.Automata.Strides
import Sepcert.Basic.Check

/-!
# The product of two machines

A search numbers the pairs of states as the format does, and finds the *dead* ones, from which no pair that can
accept is reachable. Nothing is proved about the search. The checker tests that every bundle leads to a numbered
or a dead pair, and that no bundle leaves the dead ones. The walks of the graph are then the pairs of runs.
-/

namespace Sepcert

structure Edge where
  source : Nat
  label : Label
  effects : Effects
  destination : Nat

structure Graph where
  factors : Machine × Machine
  pairs : Array (Nat × Nat)
  edges : List Edge
  deriving Inhabited

def canAccept (factors : Machine × Machine) (pair : Nat × Nat) : Bool :=
  factors.1.target pair.1 ≠ .const false ∧ factors.2.target pair.2 ≠ .const false

/-- The most edges that a product may have before it is trimmed. -/
def maxEdges : Nat := 1000000

/-- The live pairs in the order of the format, and the dead ones. -/
def searchPairs (factors : Machine × Machine) (successors : Nat × Nat → List (Nat × Nat)) :
    Check (Array (Nat × Nat) × Array (Nat × Nat)) := do
  let start := (factors.1.initial, factors.2.initial)
  let mut pairs := #[start]
  let mut sources : Std.HashMap (Nat × Nat) (List (Nat × Nat)) := {(start, [])}
  let mut edges := 0
  for position in [0:maxEdges + 1] do
    let some pair := pairs[position]? | break
    for next in successors pair do
      if next ∉ sources then pairs := pairs.push next
      sources := sources.insert next (pair :: sources.getD next [])
      edges := edges + 1
    require (edges ≤ maxEdges) s!"a product has more than {maxEdges} edges"
  let mut live : Std.HashSet (Nat × Nat) := {}
  let mut pending := pairs.toList.filter (canAccept factors)
  for _ in [0:edges + pairs.size] do
    let pair :: rest := pending | break
    pending := if pair ∈ live then rest else sources.getD pair [] ++ rest
    live := live.insert pair
  return (pairs.filter fun pair => pair = start || pair ∈ live, pairs.filter (· ∉ live))

def product (factors : Machine × Machine) : Check Graph := do
  let (left, right) := (groupBy (·.source) factors.1.transitions, groupBy (·.source) factors.2.transitions)
  let leaving (pair : Nat × Nat) := bundles (left.getD pair.1 []) (right.getD pair.2 [])
  let found ← searchPairs factors fun pair => (leaving pair).map (·.2.next pair)
  let (pairs, dead) := (found.1, Std.HashSet.ofList found.2.toList)
  let numbers := Std.HashMap.ofList pairs.toList.zipIdx
  let edges := pairs.toList.zipIdx.flatMap fun entry =>
      ((leaving entry.1).filter (·.2.next entry.1 ∉ dead)).map fun bundle =>
    Edge.mk entry.2 bundle.1 bundle.2 (numbers.getD (bundle.2.next entry.1) 0)
  require (pairs[0]? = some (factors.1.initial, factors.2.initial) ∧
    (∀ edge ∈ edges, ∀ pair ∈ pairs[edge.source]?, pairs[edge.destination]? = some (edge.effects.next pair)) ∧
    ∀ pair ∈ dead.toList, ¬ canAccept factors pair ∧ ∀ bundle ∈ leaving pair, bundle.2.next pair ∈ dead)
    "the search has missed a part of a product"
  pure ⟨factors, pairs, edges⟩

/-- One step of a walk: an edge, its position, and the letter that it reads. -/
structure Taken where
  edge : Edge
  position : Nat
  letter : Option Nat

def Taken.stride (taken : Taken) : Stride := (taken.letter, taken.edge.effects)

abbrev Walk := List Taken

def Walk.word (walk : Walk) : Word := walk.filterMap (·.letter)

/-- The run of one factor in a walk. -/
def Walk.hops (walk : Walk) (side : Bool) : List Hop := walk.filterMap (Stride.hop side ·.stride)

def Edge.update (edge : Edge) (side : Bool) : Terms := (pick side edge.effects).elim [] (·.1)

theorem Walk.gained_hops {walk : Walk} {side : Bool} {c : Nat} :
    gained (walk.hops side) c = sumOf walk fun taken => total (taken.edge.update side) c := by
  induction walk with
  | nil => rfl
  | cons taken rest ih =>
    rw [sumOf_cons, ← ih]
    cases effect : pick side taken.edge.effects <;> simp [hops, gained, Stride.hop, Taken.stride, Edge.update, effect]

namespace Graph

def pair (graph : Graph) (s : Nat) : Nat × Nat := graph.pairs[s]?.getD (0, 0)

/-- The target of one factor in state `s`. -/
def target (graph : Graph) (side : Bool) (s : Nat) : Condition :=
  (pick side graph.factors).target (pick side (graph.pair s))

def Step (graph : Graph) (s : Nat) (taken : Taken) (next : Nat) : Prop :=
  graph.edges[taken.position]? = some taken.edge ∧ taken.edge.source = s ∧ taken.edge.destination = next ∧
    taken.edge.label.Reads taken.letter

/-- Each edge is a stride, and each stride on the way to acceptance is an edge. -/
structure IsProduct (graph : Graph) : Prop where
  start : graph.pairs[0]? = some (graph.factors.1.initial, graph.factors.2.initial)
  sound : ∀ s taken next, graph.Step s taken next →
    next < graph.pairs.size ∧ Strides graph.factors (graph.pair s) taken.stride (graph.pair next)
  complete : ∀ s stride pair strides last, s < graph.pairs.size → Strides graph.factors (graph.pair s) stride pair →
    Chain (Strides graph.factors) pair strides last → canAccept graph.factors last →
    ∃ taken next, graph.Step s taken next ∧ taken.stride = stride ∧ graph.pair next = pair

variable {graph : Graph}

theorem product_sound {factors : Machine × Machine} (h : product factors = .ok graph) :
    graph.factors = factors ∧ graph.IsProduct := by
  passed [product, getD_groupBy, Std.HashSet.mem_toList] at h
  obtain ⟨⟨pairs, deadPairs⟩, -, ⟨start, leads, closed⟩, rfl⟩ := h
  dsimp only at start leads closed ⊢
  generalize Std.HashSet.ofList deadPairs.toList = dead at *
  refine ⟨rfl, start, ?_, ?_⟩
  · rintro _ ⟨edge, position, letter⟩ _ ⟨found, rfl, rfl, reads⟩
    have mem := List.mem_of_getElem? found
    have leads := leads edge mem
    simp only [List.mem_flatMap, List.mem_map, List.mem_filter, List.mem_zipIdx_iff_getElem?,
      Array.getElem?_toList] at mem
    obtain ⟨⟨pair, s⟩, source, bundle, ⟨mem, -⟩, rfl⟩ := mem
    have destination := leads pair source
    simp only [Graph.pair, Taken.stride] at source destination ⊢
    rw [source, destination]
    exact ⟨(Array.getElem?_eq_some_iff.mp destination).1, strides_iff.mpr ⟨rfl, bundle.1, mem, reads⟩⟩
  · intro s ⟨letter, effects⟩ pair strides last exists' step chain accepts
    have live : pair ∉ dead :=
        fun isDead => (closed last (chain.invariant (· ∈ dead) isDead fun before _ _ isDead step => by
      obtain ⟨rfl, _, mem, _⟩ := strides_iff.mp step
      exact (closed before isDead).2 _ mem)).1 accepts
    have source : pairs[s]? = some (pairs[s]'exists') := Array.getElem?_eq_getElem exists'
    simp only [Graph.pair, source, Option.getD_some] at step
    obtain ⟨rfl, label, mem, reads⟩ := strides_iff.mp step
    refine (fun isEdge => have ⟨position, found⟩ := List.getElem?_of_mem isEdge
      ⟨⟨⟨s, label, effects, (Std.HashMap.ofList pairs.toList.zipIdx).getD (effects.next (pairs[s]'exists')) 0⟩,
          position, letter⟩, _,
        ⟨found, rfl, rfl, reads⟩, rfl, congrArg (·.getD (0, 0)) (leads _ isEdge _ source)⟩) ?_
    exact List.mem_flatMap.mpr ⟨(pairs[s]'exists', s), by simp [List.mem_zipIdx_iff_getElem?],
      List.mem_map.mpr ⟨(label, effects), List.mem_filter.mpr ⟨mem, by simpa using live⟩, rfl⟩⟩

theorem IsProduct.nonempty (is : graph.IsProduct) : 0 < graph.pairs.size := (Array.getElem?_eq_some_iff.mp is.start).1

theorem IsProduct.last_exists (is : graph.IsProduct) {walk : Walk} {s : Nat} (chain : Chain graph.Step 0 walk s) :
    s < graph.pairs.size :=
  chain.invariant (· < graph.pairs.size) is.nonempty fun _ _ _ _ step => (is.sound _ _ _ step).1

/-- A walk has a run of each factor in it. -/
theorem IsProduct.split (is : graph.IsProduct) {walk : Walk} {s : Nat} (chain : Chain graph.Step 0 walk s)
    (side : Bool) :
    Chain (pick side graph.factors).Step (pick side graph.factors).initial (walk.hops side) (pick side (graph.pair s)) ∧
      spelled (walk.hops side) = walk.word := by
  have strides (first : Nat) (chain : Chain graph.Step first walk s) :
      Chain (Strides graph.factors) (graph.pair first) (walk.map (·.stride)) (graph.pair s) := by
    clear ‹Chain graph.Step 0 walk s›
    induction chain with
    | nil => exact .nil
    | cons step _ ih => exact .cons (is.sound _ _ _ step).2 ih
  have := unzip_strides (strides 0 chain) side
  rw [List.filterMap_map, List.filterMap_map, pair, is.start] at this
  cases side <;> exact this

/-- Two runs on one word, to states that can accept, are those of a walk. -/
theorem IsProduct.combine (is : graph.IsProduct) {left right : List Hop} {last : Nat × Nat}
    (first : Chain graph.factors.1.Step graph.factors.1.initial left last.1)
    (second : Chain graph.factors.2.Step graph.factors.2.initial right last.2)
    (same : spelled left = spelled right) (accepts : canAccept graph.factors last) :
    ∃ (walk : Walk) (s : Nat), Chain graph.Step 0 walk s ∧ graph.pair s = last ∧ walk.hops false = left ∧
    walk.hops true = right := by
  have lift (strides : List Stride) :
      ∀ s < graph.pairs.size, Chain (Strides graph.factors) (graph.pair s) strides last →
      ∃ (walk : Walk) (s' : Nat), Chain graph.Step s walk s' ∧ graph.pair s' = last ∧
        walk.map (·.stride) = strides := by
    induction strides with
    | nil => exact fun s _ chain => ⟨[], s, .nil, chain_nil.mp chain, rfl⟩
    | cons stride rest ih =>
      intro s exists' chain
      obtain ⟨_, inStep, later⟩ := chain_cons.mp chain
      obtain ⟨taken, next, step, rfl, rfl⟩ := is.complete _ _ _ _ _ exists' inStep later accepts
      obtain ⟨walk, s', lifted, ends, rfl⟩ := ih next (is.sound _ _ _ step).1 later
      exact ⟨taken :: walk, s', .cons step lifted, ends, rfl⟩
  obtain ⟨strides, zipped, rfl, rfl⟩ := zip_strides first second same
  obtain ⟨walk, s, chain, ends, rfl⟩ := lift strides 0 is.nonempty (by rwa [pair, is.start])
  exact ⟨walk, s, chain, ends, by rw [List.filterMap_map]; rfl, by rw [List.filterMap_map]; rfl⟩

theorem IsProduct.runs (is : graph.IsProduct) {walk : Walk} {s : Nat} (chain : Chain graph.Step 0 walk s)
    (side : Bool) :
    Runs (pick side graph.factors).transitions (pick side graph.factors).initial walk.word (gained (walk.hops side))
      (pick side (graph.pair s)) :=
  Machine.runs_iff_chain.mpr ⟨_, (is.split chain side).1, (is.split chain side).2, rfl⟩

end Graph

theorem canAccept_of_holds {factors : Machine × Machine} {p q : Nat} {I J : Nat → Prop}
    (left : (factors.1.target p).Holds I)
    (right : (factors.2.target q).Holds J) : canAccept factors (p, q) :=
  decide_eq_true ⟨fun h => by simp [h] at left, fun h => by simp [h] at right⟩

end Sepcert
