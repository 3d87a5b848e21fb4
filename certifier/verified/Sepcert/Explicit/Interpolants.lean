import Sepcert.Explicit.Extension

/-! # Interpolants: a formula for each side of a tree but its root -/

namespace Sepcert

/-- The sides of a tree, and a formula of `own` for each but the last. -/
structure Tree where
  sides : List Lit
  parent : Nat → Nat
  own : Table
  formulas : List Lit

namespace Tree

def points (tree : Tree) : List Points := tree.formulas.map fun lit x => tree.own.Holds x lit

/-- For each side: it and the formulas of its children hold, and its own does not. -/
def claims (tree : Tree) (kept own : Mapping) : List Formula :=
  let (children, formulas) := (groupBy (tree.parent ·.2) tree.formulas.zipIdx, tree.formulas.toArray)
  tree.sides.zipIdx.map fun side =>
      .and (.lit (kept.lit side.1) :: ((children.getD side.2 []).map (fun child => .lit (own.lit child.1)) ++
    formulas[side.2]?.toList.map fun formula => .not (.lit (own.lit formula))))

/-- Accepts the formulas if each mentions only what `sides`, in the table `stated`, mention inside and outside its
subtree. -/
def checkLocal (tree : Tree) (extension : Extension) (stated : Table) (sides : List Lit) : Check Unit := do
  let mentions :=
    groupBy (·.1) (sides.zipIdx.reverse.flatMap fun side => (stated.support (.lit side.1)).variables.map (·, side.2))
  let positions := stated.positions
  each tree.formulas.zipIdx fun formula => do
    each (← extension.table.namesIn [extension.own.lit formula.1]) fun name => each [true, false] fun inside =>
      require (∃ entry ∈ mentions.getD (positions.getD name 0) [], inSubtree tree.parent formula.2 entry.2 = inside ∧
          stated.name entry.1 = name)
        s!"formula {formula.2} mentions `{name}`, which its two sides do not share"

def check (tree : Tree) (table : Table) (parameters : List String) (monadic : Bool) (stated : Table) (sides : List Lit)
    (proofs : List Proof) :
    Check Unit := do
  require (tree.formulas.length + 1 = tree.sides.length ∧ proofs.length = tree.sides.length)
    "there is not one formula for each cut, and one proof for each side"
  require (∀ entry ∈ tree.formulas.zipIdx, entry.2 < tree.parent entry.2) "the sets are not a tree with its root last"
  let extension ← Extension.build table tree.own (tree.claims (.identity table))
  extension.check table tree.own tree.formulas
  (if monadic then extension.table.checkMonadic parameters (tree.formulas.map extension.own.lit) else pure ())
  tree.checkLocal extension stated sides
  let proofs := proofs.toArray
  each (tree.claims extension.kept extension.own).zipIdx fun claim =>
    within s!"side {claim.2}" (extension.builder.refute claim.1 (proofs.getD claim.2 ⟨#[], []⟩))

structure Valid (tree : Tree) (table : Table) (parameters : List String) (monadic : Bool) : Prop where
  ascends : ∀ j < tree.points.length, j < tree.parent j
  interpolates : Interpolates tree.parent tree.points (tree.sides.map table.set)
  monadic : monadic → ∀ formula ∈ tree.points, Decomposable table.space parameters formula

variable {tree : Tree} {table stated : Table} {parameters : List String} {monadic : Bool} {sides : List Lit}
  {proofs : List Proof} {extension : Extension}

theorem local_sound (valid : extension.Valid table tree.own tree.formulas) (space : stated.space = table.space)
    (h : tree.checkLocal extension stated sides = .ok ()) : Local stated tree.parent tree.points sides := by
  passed [checkLocal, getD_groupBy] at h
  intro top _ found x y _ inSpace same
  obtain ⟨formula, listed, rfl⟩ := Option.map_eq_some_iff.mp (List.getElem?_map ▸ found)
  have ⟨names, named, shared⟩ := h (formula, top) (List.mem_zipIdx_iff_getElem?.mpr listed)
  simp only [← valid.imported]
  rw [space, ← valid.space] at inSpace
  refine Table.namesIn_sound valid.plain named inSpace.1 (fun name mem => ?_) _ (.head _)
  have mentioned (inside : Bool) : ∃ i side v, sides[i]? = some side ∧ inSubtree tree.parent top i = inside ∧
      stated.Mentions side (.var v) ∧ stated.name v = name := by
    have ⟨_, entry, place⟩ := shared name mem inside (by cases inside <;> simp)
    have ⟨side, isSide, entry⟩ := List.mem_flatMap.mp (List.mem_filter.mp entry).1
    obtain ⟨v, inSupport, rfl⟩ := List.mem_map.mp entry
    exact ⟨side.2, side.1, v, List.mem_zipIdx_iff_getElem?.mp (List.mem_reverse.mp isSide), place.1,
      Table.support_mentions _ (Support.mem_variables.mp inSupport), place.2⟩
  exact same name (mentioned true) (mentioned false)

theorem check_sound (plain : table.Plain) (h : tree.check table parameters monadic stated sides proofs = .ok ()) :
    tree.Valid table parameters monadic ∧
    (stated.space = table.space → Local stated tree.parent tree.points sides) := by
  passed [check] at h
  obtain ⟨⟨length, -⟩, ascends, extension, -, checked, isMonadic, isLocal, refuted⟩ := h
  have valid := Extension.check_sound plain checked
  refine ⟨⟨fun j h => ?_, ⟨by simpa [points], fun i _ found x has children => ?_⟩, fun h => ?_⟩, fun space =>
    local_sound valid space isLocal⟩
  · exact ascends (tree.formulas[j]'(by simpa [points] using h), j) (by simp [List.mem_zipIdx_iff_getElem?])
  · obtain ⟨side, listed, rfl⟩ := Option.map_eq_some_iff.mp (List.getElem?_map ▸ found)
    obtain ⟨ρ, admits, rfl, holds⟩ := has
    have claim := congrArg (·[i]?) (claims.eq_1 tree extension.kept extension.own)
    simp only [List.getElem?_map, List.getElem?_zipIdx, listed, Option.map_some, Nat.zero_add] at claim
    refine Classical.byContradiction fun fails => Builder.refute_sound (ρ := ρ) valid.plain.toWellFormed
      (refuted (_, i) (List.mem_zipIdx_iff_getElem?.mpr claim))
        (show extension.table.Admits ρ from valid.admits ▸ admits) ?_
    simp only [Formula.Holds, List.forall_mem_cons, List.forall_mem_append, List.forall_mem_map, getD_groupBy,
        List.mem_filter,
      List.mem_zipIdx_iff_getElem?, Option.mem_toList, List.getElem?_toArray, decide_eq_true_eq]
    refine ⟨(valid.kept ρ side).mpr holds, fun child ⟨found, parent⟩ => ?_, fun own found h => fails ?_⟩
    · exact (valid.atPoint ρ admits _ (List.mem_of_getElem? found)).mpr (children child.2 (tree.own.Holds · child.1)
        (by simp [points, found]) parent)
    · exact ⟨(tree.own.Holds · own), by
        simp [points, found], (valid.atPoint ρ admits _ (List.mem_of_getElem? found)).mp h⟩
  · exact List.forall_mem_map.mpr (valid.monadic (by simpa [h] using isMonadic))

/-- Monadic interpolants separate: each side lies within "if my children's formulas hold, so does mine". -/
theorem Valid.separable (valid : tree.Valid table parameters true) :
    Separable table.space parameters (tree.sides.map table.set) := by
  have ⟨ascends, ⟨length, step⟩, monadic⟩ := valid
  have inSpace : ∀ side ∈ tree.sides.map table.set, ∀ x, side x → table.space x :=
    List.forall_mem_map.mpr fun _ _ _ => Table.set_in_space
  generalize tree.sides.map table.set = sides at *
  let holds (j : Nat) : Points := fun x => ∃ own, tree.points[j]? = some own ∧ own x
  have each (j : Nat) : Decomposable table.space parameters (holds j) := by
    cases found : tree.points[j]? with
    | none => exact (Definable.const False).decomposable.congr (by simp [holds, found])
    | some own => exact (monadic rfl own (List.mem_of_getElem? found)).congr (by simp [holds, found])
  classical
  have ⟨φ, defines⟩ := Classical.axiomOfChoice fun side : Points =>
    Decomposable.all (items := (List.range sides.length).filter (sides[·]? = some side)) fun i _ =>
      ((Decomposable.all (items := (List.range tree.points.length).filter (tree.parent · = i)) fun j _ =>
        each j).and (each i).not).not
  simp only [List.mem_filter, List.mem_range, decide_eq_true_eq, not_and, Classical.not_not] at defines
  refine ⟨φ, fun side mem x has => (defines side x (inSpace side mem x has)).mpr fun i found children => ?_,
    fun ⟨x, isPoint, common⟩ => ?_⟩
  · refine step i side found.2 x has fun j child listed parent => ?_
    simpa [holds, listed] using children j ⟨(List.getElem?_eq_some_iff.mp listed).1, parent⟩
  have all (i : Nat) : i < sides.length → holds i x := by
    induction i using Nat.strongRecOn with
    | ind i ih =>
      exact fun h => (defines _ x isPoint).mp (common _ (List.getElem_mem h)) i ⟨h, List.getElem?_eq_getElem h⟩
        fun j ⟨listed, parent⟩ => ih j (parent ▸ ascends j listed) (by omega)
  simpa [holds] using all tree.points.length (by omega)

end Tree

end Sepcert
