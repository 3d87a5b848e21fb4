import Sepcert.Sets.Monadic
import Sepcert.Table.Support

/-!
# A formula in one variable is monadic

An explicit separator may apply division and `if` to its variable, which the statement's monadic formulas do not
have. Along each arithmetic progression with a suitable step, such a term ends up linear, and such a formula ends up
constant. A set of integers that ends up constant on these progressions is a Boolean combination of bounds and
congruences.
-/

namespace Sepcert

/-- For each progression whose step is a multiple of some modulus, `P` holds of its `k`-th member with some
parameter, from some `k` on. -/
def Ultimately {α : Type} (P : α → Nat → Int → Prop) : Prop :=
  ∃ modulus : Int, 0 < modulus ∧ ∀ start step, modulus ∣ step → ∃ a first, ∀ k :
    Nat, first ≤ k → P a k (start + k * step)

theorem Ultimately.combine {α β γ : Type} {P : α → Nat → Int → Prop} {Q : β → Nat → Int → Prop}
    {R : γ → Nat → Int → Prop}
    (hP : Ultimately P) (hQ : Ultimately Q) (h : ∀ a b, ∃ c first, ∀ k z, first ≤ k → P a k z → Q b k z → R c k z) :
    Ultimately R := by
  have ⟨m, hm, hP⟩ := hP
  have ⟨n, hn, hQ⟩ := hQ
  refine ⟨m * n, Int.mul_pos hm hn, fun start step divides => ?_⟩
  have ⟨a, i, hP⟩ := hP start step (Int.dvd_trans (Int.dvd_mul_right ..) divides)
  have ⟨b, j, hQ⟩ := hQ start step (Int.dvd_trans (Int.dvd_mul_left ..) divides)
  have ⟨c, first, h⟩ := h a b
  exact ⟨c, i + j + first, fun k _ => h k _ (by omega) (hP k (by omega)) (hQ k (by omega))⟩

def EndsLinear (f : Int → Int) : Prop := Ultimately fun (line : Int × Int) k z => f z = line.1 + k * line.2

def EndsConstant (P : Int → Prop) : Prop := Ultimately fun (p : Prop) _ z => P z ↔ p

namespace EndsLinear

variable {f g : Int → Int}

theorem const (c : Int) : EndsLinear fun _ => c := ⟨1, by omega, fun _ _ _ => ⟨(c, 0), 0, by simp⟩⟩

theorem id : EndsLinear fun z => z := ⟨1, by omega, fun start step _ => ⟨(start, step), 0, by simp⟩⟩

theorem add (hf : EndsLinear f) (hg : EndsLinear g) (factor : Int) : EndsLinear fun z => factor * f z + g z :=
  hf.combine hg fun a b => ⟨(factor * a.1 + b.1, factor * a.2 + b.2), 0, by grind⟩

theorem terms {τ : Int → Valuation} {sum : Terms} (h : ∀ term ∈ sum, EndsLinear (τ · term.1)) :
    EndsLinear fun z => Terms.value sum (τ z) := by
  induction sum with
  | nil => exact const 0
  | cons term rest ih => exact (h term (.head _)).add (ih fun term mem => h term (.tail _ mem)) term.2

theorem linear {τ : Int → Valuation} {sum : Linear} (h : ∀ term ∈ sum.terms, EndsLinear (τ · term.1)) :
    EndsLinear fun z => sum.value (τ z) := by
  simpa [Linear.value] using (terms h).add (const sum.constant) 1

theorem div (hf : EndsLinear f) {divisor : Nat} (positive : 0 < divisor) : EndsLinear (f · / divisor) := by
  have ⟨m, hm, hf⟩ := hf
  refine ⟨m * divisor, Int.mul_pos hm (by omega), ?_⟩
  rintro start _ ⟨j, rfl⟩
  have ⟨line, first, hf⟩ := hf start (m * j) (Int.dvd_mul_right ..)
  refine ⟨(line.1 / divisor, line.2), first, fun k large => ?_⟩
  have := hf (k * divisor) (Nat.le_trans large (Nat.le_mul_of_pos_right _ positive))
  dsimp only at this ⊢
  rw [show k * (m * divisor * j) =
    (k * divisor : Nat) * (m * j) by grind, this, ← Int.add_mul_ediv_right _ _ (by omega)]
  congr 1; grind

open Classical in
theorem ite {P : Int → Prop} (hP : EndsConstant P) (hf : EndsLinear f) (hg : EndsLinear g) :
    EndsLinear fun z => if P z then f z else g z :=
  have both : Ultimately fun (lines : (Int × Int) × Int × Int) k z => f z = lines.1.1 + k * lines.1.2 ∧
      g z = lines.2.1 + k * lines.2.2 :=
    hf.combine hg fun a b => ⟨(a, b), 0, fun _ _ _ => And.intro⟩
  hP.combine both fun p lines => ⟨if p then lines.1 else lines.2, 0, by grind⟩

theorem atMost (hf : EndsLinear f) (bound : Int) : EndsConstant (f · ≤ bound) := by
  refine hf.combine hf fun ⟨start, slope⟩ _ => ⟨slope < 0 ∨ slope = 0 ∧ start ≤ bound, (bound - start).natAbs + 1,
    fun k z large same _ => ?_⟩
  dsimp only at same ⊢
  have := @Int.mul_le_mul_of_nonneg_left 1 slope k
  have := @Int.mul_le_mul_of_nonneg_left slope (-1) k
  have : slope = 0 → k * slope = 0 := by simp +contextual
  omega

end EndsLinear

namespace EndsConstant

variable {P : Int → Prop}

theorem const (p : Prop) : EndsConstant fun _ => p := ⟨1, by omega, fun _ _ _ => ⟨p, 0, by simp⟩⟩

theorem lit {I : Int → Nat → Prop} {l : Lit} (h : EndsConstant (I · l.node)) : EndsConstant fun z => l.Holds (I z) :=
  h.combine h fun p _ => ⟨l.Holds fun _ => p, 0, fun _ _ _ same _ => Lit.holds_congr same⟩

theorem all {α : Type} {P : α → Int → Prop} {items : List α} (h : ∀ item ∈ items, EndsConstant (P item)) :
    EndsConstant fun z => ∀ item ∈ items, P item z := by
  induction items with
  | nil => simpa using const True
  | cons item rest ih =>
    exact (h item (.head _)).combine (ih fun item mem => h item (.tail _ mem)) fun p q => ⟨p ∧ q, 0, by grind⟩

theorem definable (h : EndsConstant P) (parameters : List String) (name : String) :
    Definable parameters fun x => P (x name) := by
  have ⟨m, positive, h⟩ := h
  have equal (c : Int) : Definable parameters (· name = c) :=
    ((Definable.atMost name c).and (Definable.atMost name (c - 1)).not).congr (by omega)
  have tail (start step : Int) (sign : step = m ∨ step = -m) : Definable parameters fun x => ∃ k :
      Nat, x name = start + k * step := by
    have congruent : Definable parameters (m ∣ · name - start) :=
      ⟨.congruent name start m.toNat, by simp [Monadic.Holds, Int.max_eq_left, Int.le_of_lt positive]⟩
    have ahead (d : Int) : m ∣ d ∧ 0 ≤ d ↔ ∃ k : Nat, d = k * m :=
      ⟨fun ⟨divides, _⟩ =>
          ⟨(d / m).toNat, by rw [Int.toNat_of_nonneg (Int.ediv_nonneg ‹_› (by omega)), Int.ediv_mul_cancel divides]⟩,
        fun ⟨k, h⟩ => h ▸ ⟨Int.dvd_mul_left .., Int.mul_nonneg (by omega) (by omega)⟩⟩
    rcases sign with sign | sign <;> rw [sign]
    · exact (congruent.and (Definable.atMost name (start - 1)).not).congr fun x =>
        ((and_congr_right' (by omega)).trans (ahead _)).trans (exists_congr fun _ => by omega)
    · exact (congruent.and (Definable.atMost name start)).congr fun x =>
        ((and_congr Int.dvd_neg.symm (by omega)).trans (ahead _)).trans
          (exists_congr fun _ => by rw [Int.mul_neg]; omega)
  have progression (start step : Int) (sign : step = m ∨ step = -m) :
      Definable parameters fun x => (∃ k : Nat, x name = start + k * step) ∧ P (x name) := by
    have ⟨p, first, late⟩ := h start step (by rcases sign with rfl | rfl <;> simp)
    have early :=
      Definable.any (List.range first) fun k => (equal (start + k * step)).and (.const (P (start + k * step)))
    refine (early.or ((tail (start + first * step) step sign).and (.const p))).congr fun x =>
      ⟨?_, fun ⟨⟨k, member⟩, holds⟩ => ?_⟩
    · rintro (⟨k, _, member, holds⟩ | ⟨⟨k, member⟩, holds⟩)
      · exact ⟨⟨k, member⟩, member ▸ holds⟩
      · have member : x name = start + (first + k : Nat) * step := by grind
        exact ⟨⟨_, member⟩, member ▸ (late _ (by omega)).mpr holds⟩
    by_cases small : k < first
    · exact .inl ⟨k, List.mem_range.mpr small, member, member ▸ holds⟩
    · obtain ⟨more, rfl⟩ := Nat.exists_eq_add_of_le (Nat.le_of_not_lt small)
      exact .inr ⟨⟨more, by grind⟩, (late _ (Nat.le_add_right ..)).mp (member ▸ holds)⟩
  refine (Definable.any (List.range m.toNat) fun r =>
    (progression r m (.inl rfl)).or (progression r (-m) (.inr rfl))).congr fun x => ⟨by grind, fun holds => ?_⟩
  have split := Int.emod_add_ediv_mul (x name) m
  obtain ⟨r, remainder⟩ := Int.eq_ofNat_of_zero_le (Int.emod_nonneg (x name) (Int.ne_of_gt positive))
  have ⟨k, quotient⟩ := Int.eq_nat_or_neg (x name / m)
  refine ⟨r, List.mem_range.mpr (by have := Int.emod_lt_of_pos (x name) positive; omega),
      quotient.imp (fun h => ⟨⟨k, ?_⟩, holds⟩) fun h => ⟨⟨k, ?_⟩, holds⟩⟩ <;>
    rw [h, remainder] at split <;> grind

end EndsConstant

/-- As one name varies and the others are 0, each node ends up constant. -/
theorem Table.ends_constant {table : Table} (plain : table.Plain) (name : String) (n : Nat) :
    EndsConstant fun z => table.truth (fun other => if other = name then z else 0) n := by
  have wf := plain.toWellFormed
  let ρ (z : Int) : Assignment := fun other => if other = name then z else 0
  refine wf.induction (P :=
    fun | .node n => EndsConstant fun z => table.truth (ρ z) n | .var v => EndsLinear fun z => table.value (ρ z) v)
      (fun item ih => ?_) (.node n)
  cases item with dsimp only
  | node n =>
    cases found : table.nodes[n]? with
    | none => simpa [truth, Truth.eq_1 _ _ n, found] using EndsConstant.const False
    | some node =>
      simp only [truth, truth_model wf.ordered _ n node found]
      cases node <;> simp only [parts, found, List.forall_mem_map] at ih
      · exact (EndsLinear.terms ih).atMost _
      · exact .all fun child mem => .lit (ih child mem)
  | var v =>
    cases found : table.variables[v]? with
    | none => simpa [value.eq_1 _ _ v, found] using EndsLinear.const 0
    | some definition =>
      cases definition <;> simp only [parts, found, List.forall_mem_cons, List.forall_mem_append,
        List.forall_mem_map] at ih
      case named other _ _ =>
        by_cases same : other = name <;> simp only [value_named found, ρ, same, if_true, if_false]
        · exact .id
        · exact .const 0
      case quotient =>
        obtain ⟨_, rfl⟩ := Int.eq_succ_of_zero_lt (wf.positive found)
        simpa only [value_quotient wf found] using! (EndsLinear.linear ih).div (Nat.succ_pos _)
      case choice =>
        simpa only [value_choice wf found] using! EndsLinear.ite (.lit ih.1) (.linear ih.2.1) (.linear ih.2.2)
      case «exists» => exact absurd found plain.no_quantifier

end Sepcert
