import Sepcert.Counts.Query

/-! # Refutations of languages: `empty`, `separable` and `regular` -/

namespace Sepcert

variable {table : Table} {system left right : System} {entries : List GroupPlan} {separator : Separator} {proof : Proof}
  {plan : Plan} {blocks : List Block} {word : Word} {x : Assignment} {last : Nat}

/-- A DFA can track which group a word has reached, and the class of each part. -/
theorem Trackable.parts {E : Word → Word → Prop} (h : Trackable E) (last : Nat) :
    Trackable fun u v => reached last 0 u = reached last 0 v ∧ ∀ g ∈ List.range (last + 1),
    E (part last g 0 u) (part last g 0 v) := by
  refine ⟨.and (.kernel _ (List.range (last + 1)) fun _ => by simp [reached]; omega) (.all _ fun _ _ => h.comap _), ?_⟩
  intro u v w ⟨ends, parts⟩
  refine ⟨by simp only [reached, List.count_append] at ends ⊢; omega, fun g mem => ?_⟩
  rw [part_append (Nat.zero_le _), part_append (Nat.zero_le _), ends]
  exact h.append _ (parts g mem)

def System.demand (system : System) (plan : Plan) (side : Bool) : Demand :=
  { factor := side, counters := untouched system.counters (plan.omitted side), constraint := system.constraint }

/-- The system is the language on one side of the plan, whose last group is `last`. -/
def System.checkPlace (system : System) (plan : Plan) (last : Nat) : Check Unit := do
  require (plan.entries.length = last + 1) "the plan does not have one entry for each group"
  require (Cuts system.groups last ∧ system.letters = plan.letters) "the groups of a language cannot be told apart"

/-- A word of the system is accepted by its factors, in such a way that any tour which shows this meets its demand. -/
theorem System.in_blocks {side : Bool} (placed : system.checkPlace plan last = .ok ())
    (groups : pick side plan.groups = system.groups)
    (built : plan.blocks = .ok blocks) (has : system.words table word x) :
    reached last 0 word = last ∧ ∃ ρ sum, table.point ρ = x ∧
      BlocksAccept blocks side (table.truth ρ) (part last · 0 word) sum ∧ ∀ tour : Tour, tour.Valid blocks →
        tour.Passes blocks side (table.truth ρ) ∧ tour.gains blocks side = sum →
          (system.demand plan side).Met table blocks tour ρ := by
  passed [checkPlace] at placed
  obtain ⟨length, cuts, letters⟩ := placed
  obtain ⟨below, ρ, sum, point, fits, concat⟩ := has
  have ⟨ends, accept⟩ := cuts.concat.mp concat
  have ⟨other, accept, same⟩ :=
      Plan.blocks_of_groups (side := side) built (fun _ letter mem => letters ▸ below letter (part_subset letter mem))
    system.counters (groups ▸ length ▸ accept)
  exact ⟨ends, ρ, other, point, accept, fun tour valid ⟨passes, gains⟩ => ⟨valid, fits.admits,
    fun c mem => (fits.counters c (untouched_subset mem)).trans (gains ▸ same c mem).symm,
      iff_of_true ⟨fits.constraint, passes⟩ rfl⟩⟩

/-- With one language, the second factors accept every word. -/
theorem Plan.accepts_all (built : plan.blocks = .ok blocks) (alone : plan.groups.2 = []) (below : ∀ letter ∈ word,
    letter < plan.letters) :
    ∃ sum, BlocksAccept blocks true (fun _ => True) (part last · 0 word) sum :=
  (Plan.blocks_of_groups (side := true) (sum := 0) built (fun _ letter mem => below letter (part_subset letter mem)) []
    ((Adds.congr (by simp [pick, alone, AllAccept, Adds])).mp (Adds.zero.mpr rfl))).imp fun _ h => h.1

/-- The profiles of `Tour.profile`, for whole words. -/
theorem Apart.profile {first : Demand} {others : List Demand} (apart : Apart table blocks first others separator)
    (built : plan.blocks = .ok blocks) (length : plan.entries.length = last + 1) : ∃ E :
    Word → Word → Prop, Trackable E ∧
    ∀ u v, E u v → reached last 0 u = reached last 0 v ∧ ∀ I J x y,
      BlocksAccept blocks false I (part last · 0 u) x → BlocksAccept blocks true J (part last · 0 v) y →
      ∃ a b : Tour, a.Valid blocks ∧ b.Valid blocks ∧ Tour.Alike (separator.toList.map (·.2)) a b ∧
          b.parts = (part last · 0 v) ∧
        (a.Passes blocks false I ∧ a.gains blocks false = x) ∧ b.Passes blocks true J ∧ b.gains blocks true = y := by
  have products := Plan.blocks_are_products built
  have ⟨E, tracks, tours⟩ :=
      Tour.profile (observations := separator.toList.map (·.2)) (fun block mem => (products block mem).1)
    (List.forall_mem_map.mpr fun entry mem =>
      apart.valid entry.1 _ (Std.HashMap.mem_toList_iff_getElem?_eq_some.mp mem))
  exact ⟨_, tracks.parts last, fun u v ⟨ends, close⟩ => ⟨ends, fun I J x y =>
    tours _ _ I J x y fun block mem => close _ (List.mem_range.mpr (length ▸ (products block mem).2))⟩⟩

/-- Accepts a refutation of the demands under a plan. -/
def Plan.refute (plan : Plan) (table : Table) (demands : List Demand) (separator : Separator) (proof : Proof) :
    Check Unit := do
  refuteBlocks table plan (← plan.blocks) demands separator proof

theorem Plan.refute_sound {first : Demand} {others : List Demand} (wf : table.WellFormed)
    (h : plan.refute table (first :: others) separator proof = .ok ()) :
    ∃ blocks, plan.blocks = .ok blocks ∧ Apart table blocks first others separator :=
  have ⟨blocks, built, refuted⟩ := bind_ok.mp h
  ⟨blocks, built, refuteBlocks_sound wf (fun block mem => (blocks_are_products built block mem).1) refuted⟩

namespace System

theorem placed_length (h : system.checkPlace plan last = .ok ()) : plan.entries.length = last + 1 := by
  passed [checkPlace] at h; exact h.1

def refuteEmpty (system : System) (table : Table) (entries : List GroupPlan) (separator : Separator) (proof : Proof) :
    Check Unit := do
  let plan : Plan := ⟨system.letters, (system.groups, []), entries⟩
  system.checkPlace plan (system.groups.length - 1)
  plan.refute table [system.demand plan false] separator proof

theorem empty_sound (wf : table.WellFormed) (h : system.refuteEmpty table entries separator proof = .ok ()) :
    ¬ system.words table word x := by
  passed [refuteEmpty] at h
  have ⟨blocks, built, apart⟩ := Plan.refute_sound wf h.2
  have ⟨E, tracks, tours⟩ := apart.profile built (placed_length h.1)
  intro has
  have ⟨_, ρ, _, _, accept, meets⟩ := in_blocks (side := false) h.1 rfl built has
  have ⟨_, all⟩ := Plan.accepts_all (last := system.groups.length - 1) built rfl has.1
  have ⟨a, b, valid, validB, alike, _, passes, _⟩ := (tours word word (tracks.equivalence.refl _)).2 _ _ _ _ accept all
  exact apart.none a b ρ ρ (meets a valid passes) validB (meets a valid passes).admits nofun alike .refl

def refutePair (left right : System) (table : Table) (entries : List GroupPlan) (separator : Separator)
    (proof : Proof) : Check Unit :=
  if left.groups.length = right.groups.length then do
    let plan : Plan := ⟨left.letters, (left.groups, right.groups), entries⟩
    left.checkPlace plan (left.groups.length - 1)
    right.checkPlace plan (left.groups.length - 1)
    plan.refute table [left.demand plan false, right.demand plan true] separator proof
  else do
    require (∀ group ∈ left.groups ++ right.groups, jointFree group) "an automaton reads the joint"
    Query.refute { table, separator, sides := #[.or [], .or []] } proof

theorem pair_sound (wf : table.WellFormed) (h : refutePair left right table entries separator proof = .ok ()) :
    ∃ dfa : Dfa, Separates dfa.words (left.words table) (right.words table) := by
  unfold refutePair at h
  split at h <;> passed [] at h
  · have ⟨blocks, built, apart⟩ := Plan.refute_sound wf h.2.2
    have ⟨E, tracks, tours⟩ := apart.profile built (placed_length h.1)
    refine tracks.separates (table.observations_valid apart.valid) fun u v x y close hasLeft hasRight => ?_
    obtain ⟨_, ρ, _, rfl, acceptLeft, meetsLeft⟩ := in_blocks (side := false) h.1 rfl built hasLeft
    obtain ⟨_, σ, _, rfl, acceptRight, meetsRight⟩ := in_blocks (side := true) h.2.1 rfl built hasRight
    have ⟨a, b, validA, validB, alike, _, passesA, passesB⟩ := (tours u v close).2 _ _ _ _ acceptLeft acceptRight
    have met := meetsRight b validB passesB
    exact apart.none a b ρ σ (meetsLeft a validA passesA) validB met.admits (List.forall_mem_singleton.mpr met) alike
  · -- The number of joints tells the words apart.
    refine (Trackable.counts (· == joint) Nat.one_pos (left.groups.length + right.groups.length)).separates
      (observations := []) nofun ?_
    intro u v _ _ ⟨_, close⟩ ⟨_, _, _, _, _, first⟩ ⟨_, _, _, _, _, second⟩
    have := first.joints fun group mem => h.1 group (List.mem_append_left _ mem)
    have := second.joints fun group mem => h.1 group (List.mem_append_right _ mem)
    simp only [List.count] at *
    omega

/-- There is no shared variable, and the counters may have any values. -/
def checkRegular (system : System) (table : Table) : Check Unit := do
  require (∀ v ∈ List.range table.variables.size, ¬ table.isShared v) "`Regular` takes no shared variable"
  require (system.counters.all table.isInteger) "a counter is not a named integer"

theorem exists_assignment (wf : table.WellFormed) (h : system.checkRegular table = .ok ()) (inSpace : table.space x)
    (sum : Valuation) :
    ∃ ρ, table.point ρ = x ∧ table.Admits ρ ∧ ∀ c ∈ system.counters, table.value ρ c = sum c := by
  passed [checkRegular] at h
  refine (Table.exists_counters wf h.2 sum).imp fun ρ fits => ⟨inSpace.2 ▸ funext fun name => ?_, fits⟩
  have none : ¬ ∃ domain, .named name domain true ∈ table.variables := fun ⟨_, mem⟩ => by
    have ⟨v, found⟩ := Array.mem_iff_getElem?.mp mem
    exact h.1 v (by grind) (Table.isShared_iff.mpr ⟨_, _, found⟩)
  simp only [Table.point, if_neg none]

def refuteRegular (system : System) (table : Table) (entries : List GroupPlan) (separator : Separator) (proof : Proof) :
    Check Unit := do
  let plan : Plan := ⟨system.letters, (system.groups, []), entries⟩
  system.checkPlace plan (system.groups.length - 1)
  require (plan.omitted false).isEmpty "for `Regular`, no automaton may be left out"
  plan.refute table [system.demand plan false, ⟨false, system.counters, system.constraint, false⟩] separator proof

theorem regular_sound (wf : table.WellFormed) (regular : system.checkRegular table = .ok ())
    (h : system.refuteRegular table entries separator proof = .ok ()) : ∃ dfa :
    Dfa, Separates dfa.words (system.words table) (system.others table) := by
  passed [refuteRegular, List.isEmpty_iff] at h
  obtain ⟨placed, whole, refuted⟩ := h
  have ⟨blocks, built, apart⟩ := Plan.refute_sound wf refuted
  have ⟨E, tracks, tours⟩ := apart.profile built (placed_length placed)
  refine tracks.separates (table.observations_valid apart.valid) fun u v x y close has ⟨below, inSpace, missing⟩ => ?_
  obtain ⟨ends, ρ, _, rfl, accept, meets⟩ := in_blocks (side := false) placed rfl built has
  have ⟨_, all⟩ := Plan.accepts_all (last := system.groups.length - 1) built rfl below
  have ⟨a, b, validA, validB, alike, parts, passesA, _⟩ := (tours u v close).2 _ _ _ _ accept all
  obtain ⟨σ, rfl, admits, counters⟩ := exists_assignment wf regular inSpace (b.gains blocks false)
  refine apart.none a b ρ σ (meets a validA passesA) validB admits (List.forall_mem_singleton.mpr ⟨validB, admits,
    counters, ?_⟩) alike
  -- If the second tour passed, its word would be in the language.
  refine iff_of_false (fun ⟨constraint, passes⟩ =>
    missing ⟨below, σ, _, rfl, ⟨admits, counters, constraint⟩, ?_⟩) Bool.false_ne_true
  have accepted := Tour.accepted (fun block mem => (Plan.blocks_are_products built block mem).1) validB passes
  have accepted :=
    Plan.groups_of_blocks built (fun _ letter mem => below letter (part_subset letter mem)) whole (parts ▸ accepted)
  passed [checkPlace] at placed
  exact (Cuts.concat placed.2).mpr ⟨(tours u v close).1 ▸ ends, placed.1 ▸ accepted⟩

/-- The complement of a flattened language has all other words. -/
theorem others_in_complement {m : Machine} (wf : table.WellFormed) (regular : system.checkRegular table = .ok ())
    (flat : system.flatten = .ok m) (bounded : m.Bounded) (other : system.others table word x) :
    (system.single (m.complement system.letters)).words table word x := by
  obtain ⟨below, inSpace, missing⟩ := other
  have ⟨sum, _, covers⟩ := Machine.complement_covers bounded below
  have ⟨ρ, point, admits, counters⟩ := exists_assignment wf regular inSpace sum
  rw [← flatten_words flat] at missing
  exact single_words.mpr ⟨below, ρ, sum, point, admits, counters,
    (covers _).resolve_left fun accepts => missing (single_words.mpr ⟨below, ρ, sum, point, admits, counters, accepts⟩)⟩

end System

end Sepcert
