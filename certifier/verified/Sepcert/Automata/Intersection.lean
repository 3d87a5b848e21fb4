import Sepcert.Automata.Product

/-! # The intersection of machines accepts their common words, and adds up their counters -/

namespace Sepcert

def Graph.machine (graph : Graph) : Machine where
  initial := 0
  transitions := graph.edges.map fun edge =>
    ⟨edge.source, edge.label, Terms.collect (edge.update false ++ edge.update true), edge.destination⟩
  targets := graph.pairs.map fun pair => (graph.factors.1.target pair.1).both (graph.factors.2.target pair.2)

variable {graph : Graph} {I : Nat → Prop} {word : Word} {sum : Valuation}

theorem Graph.runs_iff_walk {s last : Nat} : Runs graph.machine.transitions s word sum last ↔
    ∃ walk : Walk, Chain graph.Step s walk last ∧ walk.word = word ∧
    gained (walk.hops false) + gained (walk.hops true) = sum := by
  have spells (taken : Taken) (walk : Walk) : Walk.word (taken :: walk) = taken.letter.toList ++ walk.word := by
    cases h : taken.letter <;> simp [Walk.word, h]
  have gains (taken : Taken) (walk : Walk) :
      gained (Walk.hops (taken :: walk) false) + gained (Walk.hops (taken :: walk) true) =
      total (Terms.collect (taken.edge.update false ++ taken.edge.update true)) +
        (gained (walk.hops false) + gained (walk.hops true)) := by
    funext c; simp [Walk.gained_hops]; omega
  constructor
  · intro runs
    induction runs with
    | stop => exact ⟨[], .nil, rfl, rfl⟩
    | @step _ letter _ _ _ mem reads _ ih =>
      obtain ⟨walk, chain, rfl, rfl⟩ := ih
      obtain ⟨edge, isEdge, rfl⟩ := List.mem_map.mp mem
      have ⟨position, found⟩ := List.getElem?_of_mem isEdge
      exact ⟨⟨edge, position, letter⟩ :: walk, .cons ⟨found, rfl, rfl, reads⟩ chain, spells .., gains ..⟩
  · rintro ⟨walk, chain, rfl, rfl⟩
    induction chain with
    | nil => exact .stop
    | @cons _ taken _ _ _ step _ ih =>
      obtain ⟨found, rfl, rfl, reads⟩ := step
      rw [spells, gains]
      exact Runs.step (t := ⟨_, taken.edge.label, _, _⟩)
        (List.mem_map.mpr ⟨_, List.mem_of_getElem? found, rfl⟩) reads ih

theorem Graph.IsProduct.accepts (is : graph.IsProduct) : graph.machine.Accepts I word sum ↔
    ∃ a b, graph.factors.1.Accepts I word a ∧ graph.factors.2.Accepts I word b ∧ sum = a + b := by
  have target {walk : Walk} {s : Nat} (chain : Chain graph.Step 0 walk s) : (graph.machine.target s).Holds I ↔
      (graph.factors.1.target (graph.pair s).1).Holds I ∧ (graph.factors.2.target (graph.pair s).2).Holds I := by
    rw [Machine.target]
    simp [machine, pair, is.last_exists chain]
  constructor
  · intro ⟨s, runs, holds⟩
    obtain ⟨walk, chain, rfl, rfl⟩ := runs_iff_walk.mp runs
    have ⟨left, right⟩ := (target chain).mp holds
    exact ⟨_, _, ⟨_, is.runs chain false, left⟩, ⟨_, is.runs chain true, right⟩, rfl⟩
  · rintro ⟨a, b, ⟨p, runsLeft, left⟩, ⟨q, runsRight, right⟩, rfl⟩
    obtain ⟨_, first, rfl, rfl⟩ := Machine.runs_iff_chain.mp runsLeft
    obtain ⟨_, second, same, rfl⟩ := Machine.runs_iff_chain.mp runsRight
    obtain ⟨walk, s, chain, ends, rfl, rfl⟩ :=
      is.combine (last := (p, q)) first second same.symm (canAccept_of_holds left right)
    exact ⟨s, runs_iff_walk.mpr ⟨walk, chain, (is.split chain false).2.symm, rfl⟩,
      (target chain).mpr (ends ▸ ⟨left, right⟩)⟩

/-- The intersection of `first` and the `others`, from left to right. -/
def intersect (first : Machine) (others : List Machine) : Check Machine :=
  others.foldlM (fun m next => Graph.machine <$> product (m, next)) first

/-- All machines of `group` accept `word`, and their counters add up to `sum`. -/
abbrev AllAccept (I : Nat → Prop) (group : List Machine) (word : Word) (sum : Valuation) : Prop :=
  Adds (·.Accepts I word) group sum

theorem intersect_sound {first m : Machine} {others : List Machine} (h : intersect first others = .ok m) :
    m.Accepts I word sum ↔ AllAccept I (first :: others) word sum := by
  induction others generalizing first with
  | nil => cases h; exact Adds.singleton.symm
  | cons next rest ih =>
    passed [intersect, List.foldlM_cons] at h
    obtain ⟨_, ⟨graph, built, rfl⟩, later⟩ := h
    have ⟨factors, is⟩ := Graph.product_sound built
    rw [ih later, AllAccept, AllAccept, Adds, show first :: next :: rest = [first, next] ++ rest from rfl, Adds.append]
    simp [is.accepts, factors, Adds]

end Sepcert
