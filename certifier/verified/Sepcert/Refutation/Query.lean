import Sepcert.Basic.Alike
import Sepcert.Table.Support

/-!
# The collision query

The query asks for one valuation of each side, all alike under a separator. Its variables here are *codes*
for "the copy of `v` on side `i`" and "the quotient of the link of `v` from side `i` to side `j`". The
numbering of the format only serves to translate a proof's variables into codes. Any translation is sound,
so nothing is proved about it.
-/

namespace Sepcert

/-- On `side`, variable `v` has the value that `sum` has on the first side. -/
structure Equation where
  side : Nat
  v : Nat
  sum : Linear

structure Query where
  table : Table
  sides : Array Formula
  /-- The variables that the separator may observe, unless they are exact. -/
  shared : Nat → Bool := table.isShared
  /-- The variables that have one value on all sides. -/
  exact : Nat → Bool := fun _ => false
  separator : Separator := {}
  equations : List Equation := []
  /-- The formula of a lemma, in the variables of a side. -/
  lemma : Lemma → Check Formula := fun _ => reject "only a proof about languages has lemmas"

/-- The copies of variable `v` on two sides, which the separator compares. -/
structure Link where
  v : Nat
  earlier : Nat
  later : Nat

namespace Query

/-- What a refutation rules out. `τ i` has the values of all variables on side `i`. -/
structure Collision (query : Query) (τ : Nat → Valuation) : Prop where
  satisfies : ∀ i < query.sides.size, query.table.Satisfies (τ i)
  holds : ∀ (i : Nat) (side : Formula), query.sides[i]? = some side → side.Holds (τ i) (Truth query.table.nodes (τ i))
  exact : ∀ v, query.exact v → ∀ i < query.sides.size, τ i v = τ 0 v
  alike : ∀ (v : Nat) (o : Observation), query.separator[v]? = some o → ∀ i < query.sides.size, o.Alike (τ i v) (τ 0 v)
  lemmas : ∀ lemma f, query.lemma lemma = .ok f → ∀ i < query.sides.size, ∀ I, f.Holds (τ i) I
  equations : ∀ equation ∈ query.equations, τ equation.side equation.v = equation.sum.value (τ 0)

def code (query : Query) (v i j : Nat) : Nat := (v * query.sides.size + i) * query.sides.size + j

def copy (query : Query) (i v : Nat) : Nat := if query.exact v then query.code v 0 0 else query.code v i i

/-- The value of each code, given those on each side. -/
def decode (query : Query) (τ : Nat → Valuation) : Valuation := fun code =>
  let n := query.sides.size
  let (v, i, j) := (code / n / n, code / n % n, code % n)
  if i = j then τ i v else (τ i v - τ j v) / (query.separator[v]?.map (·.modulus)).getD 1

variable {query : Query} {τ : Nat → Valuation}

theorem decode_code {v i j : Nat} (hi : i < query.sides.size) (hj : j < query.sides.size) :
    query.decode τ (query.code v i j) =
      if i = j then τ i v else (τ i v - τ j v) / (query.separator[v]?.map (·.modulus)).getD 1 := by
  have digit (a b : Nat) (h : b < query.sides.size) : (a * query.sides.size + b) / query.sides.size = a := by
    rw [Nat.add_comm, Nat.add_mul_div_right _ _ (by omega), Nat.div_eq_of_lt h, Nat.zero_add]
  simp only [decode, code, digit _ _ hj, digit _ _ hi, Nat.mul_add_mod_of_lt hi, Nat.mul_add_mod_of_lt hj]

theorem decode_copy (collision : query.Collision τ) {i : Nat} (hi : i < query.sides.size) :
    (fun v => query.decode τ (query.copy i v)) = τ i := by
  funext v
  unfold copy
  split
  · rw [decode_code (by omega) (by omega), if_pos rfl, collision.exact v ‹_› i hi]
  · rw [decode_code hi hi, if_pos rfl]

/-- The code of each variable of the format, and the links. -/
def numbering (query : Query) (supports : List Support) : Array Nat × Array Link := Id.run do
  let mut codes := #[]
  let mut links : Array Link := #[]
  let mut latest : Std.HashMap Nat Nat := {}
  for (support, side) in supports.zipIdx do
    for v in support.variables do
      let earlier := latest[v]?
      if query.exact v && earlier.isSome then continue
      codes := codes.push (query.copy side v)
      if query.shared v then latest := latest.insert v side
      if let some earlier := earlier then links := links.push ⟨v, earlier, side⟩
  return (codes ++ links.map fun link => query.code link.v link.earlier link.later, links)

/-- The formulas on codes which say that the two copies of a link are alike. -/
def roots (query : Query) (link : Link) : List Formula :=
  match query.separator[link.v]? with
  | none => []
  | some o =>
    if ¬ (link.earlier < link.later ∧ link.later < query.sides.size ∧ o.Valid) then [] else
    let x := Linear.var (query.code link.v link.earlier link.earlier)
    let y := Linear.var (query.code link.v link.later link.later)
    let multiple := Linear.var (query.code link.v link.earlier link.later) o.modulus
    (if o.modulus = 1 then [] else [.le (x.minus y) multiple, .le multiple (x.minus y)]) ++
    o.thresholds.toList.flatMap fun (low, high) =>
      [.or [.le x y, .le x (.const low), .le (.const high) y], .or [.le y x, .le y (.const low), .le (.const high) x]]

theorem roots_hold (collision : query.Collision τ) (link : Link) (I : Nat → Prop) :
    ∀ root ∈ query.roots link, root.Holds (query.decode τ) I := by
  unfold roots
  split
  · simp
  rename_i o observed
  split
  · simp
  obtain ⟨less, later, valid⟩ := Decidable.not_not.mp ‹_›
  have earlier := Nat.lt_trans less later
  have ⟨congruent, clamped⟩ :=
    (collision.alike _ _ observed _ earlier).trans (collision.alike _ _ observed _ later).symm
  refine List.forall_mem_append.mpr ⟨?_, ?_⟩
  · have := Int.mul_ediv_cancel' (Observation.congruent_iff.mp congruent)
    split <;> simp [decode_code, earlier, later, Nat.ne_of_lt less, observed, this]
  · have := valid.2
    rcases thresholds : o.thresholds with _ | ⟨low, high⟩
    · simp
    simp [Observation.clamp, thresholds] at clamped this
    simp [decode_code, earlier, later]
    omega

/-- The equations, as formulas on codes. -/
def stated (query : Query) : List Formula :=
  (query.equations.filter (·.side < query.sides.size)).map fun ⟨side, v, sum⟩ =>
    .eq (.var (query.copy side v)) ⟨Terms.rename (query.copy 0) sum.terms, sum.constant⟩

theorem stated_hold (collision : query.Collision τ) (I : Nat → Prop) : ∀ f ∈ query.stated, f.Holds (query.decode τ) I := by
  simp only [stated, List.forall_mem_map, List.mem_filter, decide_eq_true_eq, Formula.holds_eq, Linear.value_var]
  intro equation ⟨mem, exists'⟩
  rw [Linear.value, Terms.value_rename, decode_copy collision (i := 0) (by omega), Int.one_mul]
  exact (congrFun (decode_copy collision exists') _).trans (collision.equations _ mem)

/-- A side, with the facts about the variables that it mentions. -/
def instanceOf (query : Query) (side : Formula) (support : Support) : Formula :=
  .and (side :: support.variables.flatMap fun v => (query.table.variables[v]?.map (·.facts v)).getD [])

theorem instance_holds (collision : query.Collision τ) {i : Nat} {side : Formula} (found : query.sides[i]? = some side)
    (support : Support) : (query.instanceOf side support).Holds (τ i) (Truth query.table.nodes (τ i)) := by
  rw [instanceOf, Formula.Holds, List.forall_mem_cons, List.forall_mem_flatMap]
  refine ⟨collision.holds i side found, fun v _ => ?_⟩
  cases definition : query.table.variables[v]? with
  | none => simp
  | some _ => exact collision.satisfies i (by grind) v _ definition

def checkSeparator (query : Query) : Check Unit :=
  each query.separator.toList fun (v, o) => do
    require (query.shared v ∧ ¬ query.exact v) s!"the separator cannot observe variable {v}"
    require o.Valid s!"the modulus of variable {v} is not positive, or its thresholds do not ascend"

end Query

end Sepcert
