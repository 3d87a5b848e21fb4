import Sepcert.Counts.Plan
import Sepcert.Counts.Profile

/-! # Tours: a walk in each block, on the part of its group -/

namespace Sepcert

structure Tour where
  parts : Nat → Word
  /-- The walk and the last state of the block at each position. -/
  walk : Nat → Walk
  last : Nat → Nat

namespace Tour

def Valid (tour : Tour) (blocks : List Block) : Prop :=
  ∀ entry ∈ blocks.zipIdx, entry.1.graph.Reads (tour.walk entry.2) (tour.parts entry.1.group) (tour.last entry.2)

/-- All factors on one side end where their targets hold. -/
def Passes (tour : Tour) (blocks : List Block) (side : Bool) (I : Nat → Prop) : Prop :=
  ∀ entry ∈ blocks.zipIdx, (entry.1.graph.target side (tour.last entry.2)).Holds I

/-- The counters of one side. -/
def gains (tour : Tour) (blocks : List Block) (side : Bool) : Valuation :=
  fun c => sumOf blocks.zipIdx fun entry => gained ((tour.walk entry.2).hops side) c

def Alike (observations : List Observation) (a b : Tour) : Prop :=
  a.last = b.last ∧ ∀ position, Walk.Alike observations (a.walk position) (b.walk position)

variable {blocks : List Block} {tour : Tour} {side : Bool} {I : Nat → Prop}

theorem accepted (products : ∀ block ∈ blocks, block.graph.IsProduct) (valid : tour.Valid blocks)
    (passes : tour.Passes blocks side I) :
    BlocksAccept blocks side I tour.parts (tour.gains blocks side) :=
  Adds.zipIdx.mp <| .of_forall (fun entry : Block × Nat => gained ((tour.walk entry.2).hops side)) fun entry mem =>
    ⟨_, (valid entry mem).word ▸ (products _ (List.fst_mem_of_mem_zipIdx mem)).runs (valid entry mem).chain side,
      passes entry mem⟩

/-- The profiles of all blocks together: accepted parts that are equivalent have two tours that are alike. -/
theorem profile (products : ∀ block ∈ blocks, block.graph.IsProduct) {observations : List Observation}
    (valid : ∀ o ∈ observations, o.Valid) : ∃ E : Word → Word → Prop, Trackable E ∧
    ∀ u v I J x y, (∀ block ∈ blocks, E (u block.group) (v block.group)) → BlocksAccept blocks false I u x →
    BlocksAccept blocks true J v y →
      ∃ a b : Tour, a.Valid blocks ∧ b.Valid blocks ∧ Alike observations a b ∧ b.parts = v ∧
        (a.Passes blocks false I ∧ a.gains blocks false = x) ∧ b.Passes blocks true J ∧ b.gains blocks true = y := by
  have ⟨E, profiles⟩ := Classical.axiomOfChoice fun block :
    {block // block ∈ blocks} => (products _ block.2).profile valid
  refine ⟨_, .all blocks.attach fun block _ => (profiles block).1, fun u v I J x y close acceptLeft acceptRight => ?_⟩
  obtain ⟨x, left, rfl⟩ := (Adds.zipIdx (start := 0).mpr acceptLeft).choose nodup_zipIdx
  obtain ⟨y, right, rfl⟩ := (Adds.zipIdx (start := 0).mpr acceptRight).choose nodup_zipIdx
  have ⟨f, walks⟩ :=
      Classical.axiomOfChoice (r := fun position (w : Walk × Walk × Nat) => Walk.Alike observations w.1 w.2.1 ∧
      ∀ block : Block, (block, position) ∈ blocks.zipIdx →
        block.graph.Reads w.1 (u block.group) w.2.2 ∧ block.graph.Reads w.2.1 (v block.group) w.2.2 ∧
        block.graph.Passes false I w.1 w.2.2 (x (block, position)) ∧
          block.graph.Passes true J w.2.1 w.2.2 (y (block, position))) fun position => by
    simp only [List.mem_zipIdx_iff_getElem?]
    cases found : blocks[position]? with
    | none => exact ⟨([], [], 0), fun _ _ _ => .refl, nofun⟩
    | some block =>
      have mem := List.mem_of_getElem? found
      have listed : (block, position) ∈ blocks.zipIdx := List.mem_zipIdx_iff_getElem?.mpr found
      have ⟨a, b, last, ha, hb, first, second, alike⟩ :=
        (profiles ⟨block, mem⟩).2 _ _ _ _ _ _ (close block mem _ (List.mem_attach ..)) (left _ listed) (right _ listed)
      exact ⟨(a, b, last), alike, fun _ same => Option.some.inj same ▸ ⟨ha, hb, first, second⟩⟩
  have all (entry : Block × Nat) (mem : entry ∈ blocks.zipIdx) := (walks entry.2).2 entry.1 mem
  exact ⟨⟨u, (f · |>.1), (f · |>.2.2)⟩, ⟨v, (f · |>.2.1), (f · |>.2.2)⟩, fun e mem => (all e mem).1, fun e mem =>
      (all e mem).2.1,
    ⟨rfl, fun position => (walks position).1⟩, rfl,
    ⟨fun e mem => (all e mem).2.2.1.1, funext fun c => sumOf_congr fun e mem => congrFun (all e mem).2.2.1.2 c⟩,
    fun e mem => (all e mem).2.2.2.1, funext fun c => sumOf_congr fun e mem => congrFun (all e mem).2.2.2.2 c⟩

end Tour

end Sepcert
