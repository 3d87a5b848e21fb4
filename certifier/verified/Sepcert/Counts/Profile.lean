import Sepcert.Automata.Product
import Sepcert.Languages.Congruence

/-!
# Profiles: why counts of edges speak of regular separators

This is the heart of refutations about languages. For one product, a DFA can track enough of a word that any
run of the left factor on it, and any run of the right factor on an equivalent word, lie in two walks whose counts
are alike. The proof is two subset constructions: from walks to left runs, and from those to words.
-/

namespace Sepcert

/-- How often a walk takes the edge at `position`. -/
def Walk.count (walk : Walk) (position : Nat) : Nat := walk.countP (·.position = position)

def Walk.Alike (observations : List Observation) (a b : Walk) : Prop :=
  ∀ o ∈ observations, ∀ position, o.Alike (a.count position) (b.count position)

def Observation.limit (o : Observation) : Nat := (o.thresholds.elim 0 (·.2)).toNat

theorem Observation.alike_of_counts {o : Observation} (valid : o.Valid) {x y : Nat}
    (h : x % o.modulus.toNat = y % o.modulus.toNat ∧ min x o.limit = min y o.limit) : o.Alike x y := by
  constructor
  · rw [← Int.toNat_of_nonneg (Int.le_of_lt valid.1)]; exact_mod_cast h.1
  · have := h.2
    rcases thresholds :
      o.thresholds with _ | ⟨low, high⟩ <;> simp only [clamp, limit, thresholds, Option.elim] at this ⊢
    omega

namespace Graph

variable {graph : Graph} {observations : List Observation}

theorem count_beyond {walk : Walk} {first last position : Nat} (chain : Chain graph.Step first walk last)
    (beyond : ¬ position < graph.edges.length) : walk.count position = 0 :=
  List.countP_eq_zero.mpr fun taken mem => by
    have ⟨_, _, found, _⟩ := chain.steps taken mem
    grind

theorem track_walks (graph : Graph) (valid : ∀ o ∈ observations, o.Valid) : ∃ R : Walk → Walk → Prop, Trackable R ∧
    ∀ a b s, R a b → Chain graph.Step 0 a s → Chain graph.Step 0 b s ∧ Walk.Alike observations b a := by
  refine ⟨_, (Trackable.chains graph.Step 0 (graph.edges.map (·.destination)) ?_).and <|
    .all observations fun o mem => .all (List.range graph.edges.length) fun position _ =>
      .counts (α := Taken) (·.position = position) (modulus :=
        o.modulus.toNat) (by have := (valid o mem).1; omega) o.limit, ?_⟩
  · exact fun _ taken _ step => List.mem_map.mpr ⟨_, List.mem_of_getElem? step.1, step.2.2.1⟩
  intro a b s ⟨states, counts⟩ chain
  refine ⟨(states s).mp chain, fun o mem position => ?_⟩
  by_cases h : position < graph.edges.length
  · exact (o.alike_of_counts (valid o mem) (counts o mem position (List.mem_range.mpr h))).symm
  · rw [count_beyond chain h, count_beyond ((states s).mp chain) h]; exact .refl

/-- A walk from the start to a state that can accept, on `word`. -/
structure Reads (graph : Graph) (walk : Walk) (word : Word) (last : Nat) : Prop where
  chain : Chain graph.Step 0 walk last
  word : walk.word = word
  accepts : canAccept graph.factors (graph.pair last)

/-- The factor accepts its run in the walk, with the counters `sum`. -/
def Passes (graph : Graph) (side : Bool) (I : Nat → Prop) (walk : Walk) (last : Nat) (sum : Valuation) : Prop :=
  (graph.target side last).Holds I ∧ gained (walk.hops side) = sum

theorem IsProduct.profile (is : graph.IsProduct) (valid : ∀ o ∈ observations, o.Valid) : ∃ E :
    Word → Word → Prop, Trackable E ∧
    ∀ u v I J x y, E u v → graph.factors.1.Accepts I u x → graph.factors.2.Accepts J v y → ∃ a b last,
      graph.Reads a u last ∧ graph.Reads b v last ∧ graph.Passes false I a last x ∧ graph.Passes true J b last y ∧
        Walk.Alike observations a b := by
  have ⟨onWalks, tracksWalks, walksAlike⟩ := graph.track_walks valid
  have ⟨onRuns, tracksRuns, toWalk⟩ := tracksWalks.image (Stride.hop false ·.stride)
  have states :=
      Trackable.chains graph.factors.1.Step graph.factors.1.initial (graph.factors.1.transitions.map (·.destination))
    fun _ _ _ ⟨t, mem, _, _, _, same⟩ => List.mem_map.mpr ⟨t, mem, same⟩
  have ⟨E, tracks, toRun⟩ := (tracksRuns.and states).image (·.1)
  refine ⟨E, tracks, fun u v I J x y close ⟨p, runsLeft, left⟩ ⟨q, runsRight, right⟩ => ?_⟩
  obtain ⟨run, first, rfl, rfl⟩ := Machine.runs_iff_chain.mp runsLeft
  obtain ⟨other, second, rfl, rfl⟩ := Machine.runs_iff_chain.mp runsRight
  -- The left factor has an equivalent run on `v`, which makes a walk with the right factor's run.
  have ⟨twin, same, related, ends⟩ := toRun run _ close
  have accepts := canAccept_of_holds left right
  obtain ⟨b, last, chainB, pair, rfl, rfl⟩ := is.combine (last := (p, q)) ((ends p).mp first) second same accepts
  -- So there is an equivalent walk over the left factor's own run.
  obtain ⟨a, rfl, equivalent⟩ := toWalk b run (tracksRuns.equivalence.symm related)
  have ⟨chainA, alike⟩ := walksAlike b a last equivalent chainB
  exact ⟨a, b, last, ⟨chainA, (is.split chainA false).2.symm, pair ▸ accepts⟩,
      ⟨chainB, (is.split chainB true).2.symm, pair ▸ accepts⟩,
    ⟨by rwa [target, pair], rfl⟩, ⟨by rwa [target, pair], rfl⟩, alike⟩

end Graph

end Sepcert
