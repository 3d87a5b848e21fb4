import Sepcert.Refutation.Premises
import Sepcert.Sets.Monadic
import Sepcert.Sets.Rays

/-!
# The verdicts on sets

A refutation shows that sets are separable, and rays show that they are not. One set is separable when it
is empty, and a set is separable from its negation when it is decomposable.
-/

namespace Sepcert.Table

variable {table : Table} {parameters : List String} {sets : List Lit} {lit : Lit} {ρ x : Assignment}

/-! ## Refutations -/

def query (table : Table) (parameters : List String) (sets : List Lit) (separator : Separator) : Query :=
  let parameters := Std.HashSet.ofList parameters
  { table, separator, sides := (sets.map .lit).toArray,
    exact := fun v => table.isShared v && (table.isBool v || table.name v ∈ parameters) }

/-- Those of the separator, and the thresholds 0 and 1, which observe a Boolean exactly. -/
def observations (table : Table) (separator : Separator) : List (String × Observation) :=
  (separator.toList ++ (List.range table.variables.size).map (·, Observation.mk 1 (some (0, 1)))).map fun (v, o) =>
    (table.name v, o)

theorem observations_valid {separator : Separator} (valid : ∀ (v : Nat) (o : Observation), separator[v]? = some o →
    o.Valid) :
    ∀ entry ∈ table.observations separator, entry.2.Valid := by
  simp only [observations, List.forall_mem_map, List.forall_mem_append]
  exact ⟨fun entry mem =>
    valid entry.1 _ (Std.HashMap.mem_toList_iff_getElem?_eq_some.mp mem), by simp [Observation.Valid]⟩

theorem alike_observed {separator : Separator} {y : Assignment} {v : Nat} {o : Observation}
    (alike : AlikePoints parameters (table.observations separator) x y) (observed : separator[v]? = some o) :
    o.Alike (x (table.name v)) (y (table.name v)) :=
  alike.2 (table.name v, o) (List.mem_map.mpr
    ⟨(v, o), List.mem_append_left _ (Std.HashMap.mem_toList_iff_getElem?_eq_some.mpr observed), rfl⟩)

theorem alike_exact {separator : Separator} {y : Assignment} {v : Nat} (hx : table.Admits x) (hy : table.Admits y)
    (alike : AlikePoints parameters (table.observations separator) x y)
    (exact : table.isBool v ∨ table.name v ∈ parameters) : x (table.name v) = y (table.name v) := by
  refine exact.elim (fun bool => ?_) (List.map_inj_left.mp alike.1 _)
  unfold isBool at bool
  split at bool
  · rename_i found
    have clamped := (alike.2 (table.name v, ⟨1, some (0, 1)⟩) (List.mem_map.mpr
      ⟨(v, _), List.mem_append_right _ (List.mem_map_of_mem (by grind)), rfl⟩)).2
    have := hx _ _ _ (Array.mem_of_getElem? found)
    have := hy _ _ _ (Array.mem_of_getElem? found)
    simp only [Domain.Has, Observation.clamp, name, found] at *
    omega
  · contradiction

theorem separable_of_refuted {separator : Separator} (wf : table.WellFormed)
    (refuted : (table.query parameters sets separator).Refuted) :
    Separable table.space parameters (sets.map table.set) := by
  have valid := table.observations_valid fun v o h => (refuted.observations v o h).2
  have ⟨φ, defines⟩ := Classical.axiomOfChoice (definable_closure (parameters := parameters) valid)
  refine ⟨φ, fun set _ x has => (defines set x).mpr ⟨x, has, .refl⟩, fun ⟨x, inSpace, common⟩ => ?_⟩
  have ⟨ρ, sides⟩ := Classical.axiomOfChoice (r := fun i ρ => ∀ h : i < sets.length, table.Admits ρ ∧
      table.Holds ρ sets[i] ∧ AlikePoints parameters (table.observations separator) x (table.point ρ)) fun i => by
    by_cases h : i < sets.length
    · obtain ⟨_, ⟨ρ, admits, rfl, holds⟩, alike⟩ :=
        (defines _ x).mp (common _ (List.mem_map_of_mem (List.getElem_mem h)))
      exact ⟨ρ, fun _ => ⟨admits, holds, alike⟩⟩
    · exact ⟨x, fun _ => by contradiction⟩
  have size : (table.query parameters sets separator).sides.size = sets.length := by simp [query]
  refine refuted.none (fun i => table.value (ρ i)) ⟨?_, ?_, ?_, ?_, by simp [query], by simp [query]⟩
  · exact fun i h => value_satisfies wf (sides i (size ▸ h)).1
  · intro i side found
    simp [query, List.getElem?_eq_some_iff] at found
    obtain ⟨_, ⟨h, rfl⟩, rfl⟩ := found
    exact Formula.Holds.eq_1 .. ▸ (sides i h).2.1
  · intro v exact i h
    simp [query] at exact
    have same (i : Nat) (h : i < sets.length) : x (table.name v) = table.value (ρ i) v :=
      (alike_exact inSpace.1 (point_in_space (sides i h).1).1 (sides i h).2.2 exact.2).trans (value_shared exact.1).symm
    rw [← same i (by omega), ← same 0 (by omega)]
  · intro v o observed i h
    have shared : table.isShared v := (refuted.observations v o observed).1
    rw [value_shared shared, value_shared shared]
    exact (alike_observed (sides i (by omega)).2.2 observed).symm.trans
      (alike_observed (sides 0 (by omega)).2.2 observed)

/-! ## Rays -/

def checkRays (table : Table) (parameters : List String) (sets : List Lit) (rays : Rays) : Check Unit := do
  require (rays.sides.size = sets.length) "there is not one ray for each side"
  each sets.zipIdx fun (set, i) => rays.checkSide table parameters i (.lit set)

theorem not_separable_of_rays {rays : Rays} (plain : table.Plain) (h : table.checkRays parameters sets rays = .ok ()) :
    ¬ Separable table.space parameters (sets.map table.set) := by
  intro ⟨φ, contains, disjoint⟩
  passed [checkRays] at h
  rw [List.forall_mem_map] at contains
  have inside (lit : Lit) (mem : lit ∈ sets) :
      Eventually fun k => (φ (table.set lit)).Holds parameters (table.point (rays.assignment table 0 k)) := by
    have ⟨i, found⟩ := List.getElem?_of_mem mem
    have checked := h.2 (lit, i) (List.mem_zipIdx_iff_getElem?.mpr found)
    exact ((Rays.side_holds plain checked).and (Rays.side_agrees plain.toWellFormed checked _)).mono
      fun k ⟨⟨admits, holds⟩, agree⟩ => agree.mpr (contains lit mem _ ⟨_, admits, rfl, holds⟩)
  have ⟨k, admits, common⟩ := (((rays.stored table 0).settled_admitted plain.toWellFormed).and (.all inside)).witness
  exact disjoint ⟨_, point_in_space admits, List.forall_mem_map.mpr common⟩

/-! ## Emptiness and decomposability -/

theorem empty_iff_separable : (∀ x, ¬ table.set lit x) ↔ Separable table.space parameters [table.set lit] :=
  ⟨fun empty => ⟨fun _ => .onParameters fun _ => False, by simp [empty], by simp [Monadic.Holds]⟩,
    fun ⟨_, contains, disjoint⟩ x has => disjoint ⟨x, set_in_space has, by simp_all⟩⟩

/-- Accepts a refutation of the one side `lit`. -/
def refuteLit (table : Table) (lit : Lit) (proof : Proof) : Check Unit := (table.query [] [lit] {}).refute proof

theorem refuteLit_sound {proof : Proof} (wf : table.WellFormed) (h : table.refuteLit lit proof = .ok ())
    (admits : table.Admits ρ) :
    ¬ table.Holds ρ lit :=
  fun holds => empty_iff_separable.mpr (separable_of_refuted wf (Query.refute_sound wf.ordered h)) _ ⟨ρ, admits, rfl,
    holds⟩

/-- The set of a formula without locals is where it holds, and that of its negation is the rest. -/
theorem set_iff_holds (plain : table.Plain) (free : table.checkMentions [lit] table.isShared = .ok ())
    (x : Assignment) :
    (table.set lit x ↔ table.space x ∧ table.Holds x lit) ∧
    (table.set lit.not x ↔ table.space x ∧ ¬ table.Holds x lit) := by
  have same (ρ : Assignment) (admits : table.Admits ρ) := holds_at_point plain free admits lit List.mem_cons_self
  have negation (ρ : Assignment) : table.Holds ρ lit.not ↔ ¬ table.Holds ρ lit := Lit.holds_not
  constructor <;> refine ⟨fun h => ⟨set_in_space h, ?_⟩, fun ⟨⟨admits, fixed⟩, h⟩ => ⟨x, admits, fixed, by grind⟩⟩ <;>
    grind [set]

theorem decomposable_iff_separable (plain : table.Plain) (free : table.checkMentions [lit] table.isShared = .ok ()) :
    Decomposable table.space parameters (table.set lit) ↔
      Separable table.space parameters [table.set lit, table.set lit.not] := by
  have meaning := set_iff_holds plain free
  constructor
  · intro ⟨φ, defines⟩
    classical
    refine ⟨fun set => if set = table.set lit then φ else φ.not, ?_, ?_⟩
    · simp only [List.forall_mem_cons, if_true]
      refine ⟨fun x has => (defines x (set_in_space has)).mpr has, fun x has => ?_, nofun⟩
      split
      · exact (defines x (set_in_space has)).mpr (‹_ = table.set lit› ▸ has)
      · exact fun holds => ((meaning x).2.mp has).2 ((meaning x).1.mp ((defines x (set_in_space has)).mp holds)).2
    · simp only [List.forall_mem_cons, if_true]
      intro ⟨x, inSpace, first, second, _⟩
      split at second
      · have := congrFun ‹_ = _› x; grind
      · exact second first
  · intro ⟨φ, contains, disjoint⟩
    simp at contains disjoint
    exact ⟨φ (table.set lit), by grind⟩

/-- The sides that a question on sets is about. -/
def sides (table : Table) : Question → List Lit → Check (List Lit)
  | .separate, sets => require (2 ≤ sets.length) "`Separate` takes two or more sets" >>= fun _ => pure sets
  | .empty, [lit] => pure [lit]
  | .decompose, [lit] => table.checkMentions [lit] table.isShared >>= fun _ => pure [lit, lit.not]
  | _, _ => reject "the question cannot be asked of these sets"

theorem answers_of_sides {question : Question} {lits : List Lit} {answer : Prop} (plain : table.Plain)
    (listed : table.sides question sets = .ok lits)
    (decided : answer ↔ Separable table.space parameters (lits.map table.set)) :
    (Meaning.sets table.space parameters (sets.map table.set)).Answers answer question := by
  unfold sides at listed
  split at listed <;> passed [] at listed
  · exact listed.2 ▸ decided
  · subst listed; exact decided.trans empty_iff_separable.symm
  · obtain ⟨free, rfl⟩ := listed; exact decided.trans (decomposable_iff_separable plain free).symm

theorem sides_sets {question : Question} {lits : List Lit} (plain : table.Plain)
    (listed : table.sides question sets = .ok lits) (asked : question ≠ .empty) :
    lits.map table.set = if let [set] := sets.map table.set then [set, fun x => table.space x ∧ ¬ set x] else
    sets.map table.set := by
  unfold sides at listed
  split at listed <;> passed [] at listed
  · obtain ⟨two, rfl⟩ := listed
    match sets, two with | _ :: _ :: _, _ => rfl
  · contradiction
  · obtain ⟨free, rfl⟩ := listed
    refine congrArg (fun other => [_, other]) (funext fun x => propext ?_)
    have := set_iff_holds plain free x
    grind

/-- Accepts a certificate about sets, and returns the answer that it proves. -/
def checkSets (table : Table) (parameters : List String) (question : Question) (sets : List Lit)
    (certificate : Certificate) :
    Check Bool := do
  let sides ← table.sides question sets
  match certificate with
  | .refutation separator _ proof => (table.query parameters sides separator).refute proof >>= fun _ => pure true
  | .rays rays => table.checkRays parameters sides rays >>= fun _ => pure false
  | _ => reject "the certificate is not one for sets"

theorem checkSets_sound {question : Question} {certificate : Certificate} {answer : Bool} (plain : table.Plain)
    (h : table.checkSets parameters question sets certificate = .ok answer) :
    (Meaning.sets table.space parameters (sets.map table.set)).Answers answer question := by
  passed [checkSets] at h
  obtain ⟨lits, listed, h⟩ := h
  refine answers_of_sides plain listed ?_
  split at h <;> passed [] at h <;> obtain ⟨h, rfl⟩ := h
  · simpa using separable_of_refuted plain.toWellFormed (Query.refute_sound plain.ordered h)
  · simpa using not_separable_of_rays plain h

end Sepcert.Table
