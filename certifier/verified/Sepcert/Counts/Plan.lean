import Sepcert.Evidence
import Sepcert.Languages.Flatten

/-!
# From a plan to blocks

A block multiplies out some automata of one group. The first factors of all blocks accept the parts of each word of
the first language, with the same counters, and likewise for the second. If no automaton is left out, they accept no
more.
-/

namespace Sepcert

structure Block where
  group : Nat
  graph : Graph
  deriving Inhabited

/-- The factors on one side accept the parts of their groups, and their counters add up to `sum`. -/
def BlocksAccept (blocks : List Block) (side : Bool) (I : Nat → Prop) (parts : Nat → Word) (sum : Valuation) : Prop :=
  Adds (fun block => (pick side block.graph.factors).Accepts I (parts block.group)) blocks sum

def factor (letters : Nat) : List Machine → Check Machine
  | [] => pure (.universal letters)
  | first :: others => intersect first others

variable {I : Nat → Prop} {sum : Valuation} {parts : Nat → Word}

theorem factor_sound {letters : Nat} {machines : List Machine} {m : Machine} {word : Word}
    (h : factor letters machines = .ok m)
    (below : ∀ letter ∈ word, letter < letters) : m.Accepts I word sum ↔ AllAccept I machines word sum := by
  cases machines with
  | nil => cases h; exact Machine.accepts_universal.trans (and_iff_right below)
  | cons => exact intersect_sound h

/-- A plan, with the groups of the two languages. If there is one language, the second has no groups. -/
structure Plan where
  letters : Nat
  groups : List (List Machine) × List (List Machine)
  entries : List GroupPlan

namespace Plan

def members (plan : Plan) (side : Bool) (g : Nat) : List Machine := (pick side plan.groups)[g]?.getD []

def lists (plan : Plan) (g : Nat) : List (List Nat) := (plan.entries[g]?.map (·.blocks)).getD []

/-- The positions, in one language's group, of those automata of a block that belong to it. -/
def own (plan : Plan) (side : Bool) (g : Nat) (block : List Nat) : List Nat :=
  let count := (plan.members false g).length
  if side then (block.filter (count ≤ ·)).map (· - count) else block.filter (· < count)

def chosen (plan : Plan) (side : Bool) (g : Nat) (positions : List Nat) : List Machine :=
  positions.filterMap ((plan.members side g)[·]?)

def used (plan : Plan) (side : Bool) (g : Nat) : List Nat := (plan.lists g).flatMap (plan.own side g)

def unused (plan : Plan) (side : Bool) (g : Nat) : List Nat :=
  let used := plan.used side g
  (List.range (plan.members side g).length).filter (· ∉ used)

/-- The machines that the plan leaves out. -/
def omitted (plan : Plan) (side : Bool) : List Machine :=
  (List.range plan.entries.length).flatMap fun g => plan.chosen side g (plan.unused side g)

def block (plan : Plan) (entry : Nat × List Nat) : Check Block := do
  let left ← factor plan.letters (plan.chosen false entry.1 (plan.own false entry.1 entry.2))
  let right ← factor plan.letters (plan.chosen true entry.1 (plan.own true entry.1 entry.2))
  Block.mk entry.1 <$> product (left, right)

def blocks (plan : Plan) : Check (List Block) := do
  each (List.range plan.entries.length) fun g => each [false, true] fun side =>
    require ((plan.used side g ++ plan.unused side g).mergeSort = List.range (plan.members side g).length)
      s!"the blocks of group {g} list an automaton twice, or one that it does not have"
  ((List.range plan.entries.length).flatMap fun g => (plan.lists g).map (g, ·)).mapM plan.block

variable {plan : Plan} {blocks : List Block} {side : Bool}

theorem blocks_are_products (h : plan.blocks = .ok blocks) :
    ∀ block ∈ blocks, block.graph.IsProduct ∧ block.group < plan.entries.length := by
  obtain ⟨_, -, h⟩ := bind_ok.mp h
  obtain ⟨f, rfl, built⟩ := mapM_ok h
  refine List.forall_mem_map.mpr fun entry mem => ?_
  have h := built entry mem
  passed [block] at h
  obtain ⟨_, -, _, -, graph, built, same⟩ := h
  exact same ▸ ⟨(Graph.product_sound built).2, by grind⟩

/-- The blocks accept what the machines that they list accept. -/
theorem blocks_accept (h : plan.blocks = .ok blocks) (below : ∀ g, ∀ letter ∈ parts g, letter < plan.letters) :
    BlocksAccept blocks side I parts sum ↔
      Adds (fun g => AllAccept I (plan.chosen side g (plan.used side g)) (parts g))
        (List.range plan.entries.length) sum := by
  obtain ⟨_, -, h⟩ := bind_ok.mp h
  obtain ⟨f, rfl, built⟩ := mapM_ok h
  rw [BlocksAccept, Adds.map, Adds.flatMap]
  refine Adds.congr fun g inRange own => ?_
  rw [Adds.map, chosen, used, List.filterMap_flatMap, AllAccept, Adds.flatMap]
  refine Adds.congr fun list mem own => ?_
  have h := built (g, list) (List.mem_flatMap.mpr ⟨g, inRange, List.mem_map_of_mem mem⟩)
  passed [block] at h
  obtain ⟨_, left, _, right, graph, built, same⟩ := h
  rw [← same, (Graph.product_sound built).1]
  cases side
  · exact factor_sound left (below g)
  · exact factor_sound right (below g)

theorem partition (h : plan.blocks = .ok blocks) {g : Nat} (mem : g ∈ List.range plan.entries.length) :
    (plan.chosen side g (plan.used side g) ++ plan.chosen side g (plan.unused side g)).Perm (plan.members side g) := by
  passed [Plan.blocks] at h
  have all (list : List Machine) : (List.range list.length).filterMap (list[·]?) = list := by
    induction list <;> simp [List.range_succ_eq_map, Function.comp_def, *]
  have := ((plan.used side g ++ plan.unused side g).mergeSort_perm (· ≤ ·)).symm.filterMap ((plan.members side g)[·]?)
  rwa [h.1 g mem side (by cases side <;> simp), all, List.filterMap_append] at this

theorem blocks_of_groups (h : plan.blocks = .ok blocks) (below : ∀ g, ∀ letter ∈ parts g, letter < plan.letters)
    (counters : List Nat)
    (accept : GroupsAccept I (pick side plan.groups) plan.entries.length parts sum) :
    ∃ other, BlocksAccept blocks side I parts other ∧ ∀ c ∈ System.untouched counters (plan.omitted side),
    other c = sum c := by
  simp only [blocks_accept h below]
  refine Adds.exchange _ accept fun g mem own accept => ?_
  obtain ⟨a, b, listed, left, rfl⟩ := Adds.append.mp (Adds.perm (partition h mem).symm accept)
  obtain ⟨_, zero, same⟩ := left.exchange (S := fun _ own => own = 0) (System.untouched counters (plan.omitted side))
    fun m inGroup own accepts =>
      ⟨0, rfl, fun c kept => (System.untouched_zero (List.mem_flatMap.mpr ⟨g, mem, inGroup⟩) accepts c kept).symm⟩
  exact ⟨a, listed, fun c kept => by simp [← same c kept, Adds.zero.mp zero]⟩

theorem groups_of_blocks (h : plan.blocks = .ok blocks) (below : ∀ g, ∀ letter ∈ parts g, letter < plan.letters)
    (whole : plan.omitted side = []) (accept : BlocksAccept blocks side I parts sum) :
    GroupsAccept I (pick side plan.groups) plan.entries.length parts sum := by
  refine (Adds.congr fun g mem own => ?_).mp ((blocks_accept h below).mp accept)
  have same := partition (side := side) h mem
  rw [List.flatMap_eq_nil_iff.mp whole g mem, List.append_nil] at same
  exact ⟨Adds.perm same, Adds.perm same.symm⟩

end Plan

end Sepcert
