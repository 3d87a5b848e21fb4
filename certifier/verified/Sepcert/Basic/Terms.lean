import Sepcert.Statement

/-! # Sums of terms: their algebra, and their normal form -/

namespace Sepcert

namespace Terms

variable {ρ σ : Valuation} {s t : Terms}

@[simp] theorem value_nil : value [] ρ = 0 := rfl

@[simp] theorem value_cons {term : Nat × Int} : value (term :: t) ρ = term.2 * ρ term.1 + value t ρ := rfl

@[simp] theorem value_append : value (s ++ t) ρ = value s ρ + value t ρ := by
  simp [value]

theorem value_congr (h : ∀ term ∈ t, ρ term.1 = σ term.1) : value t ρ = value t σ :=
  congrArg List.sum (List.map_congr_left fun term mem => by rw [h term mem])

theorem value_perm (h : List.Perm s t) : value s ρ = value t ρ := by
  induction h <;> simp_all <;> omega

/-- Along a line of valuations, the value of a sum follows a line. -/
theorem value_line {k : Int} : value t (fun v => ρ v + k * σ v) = value t ρ + k * value t σ := by
  induction t <;> grind [value_cons, value_nil]

def scale (factor : Int) (t : Terms) : Terms := t.map fun term => (term.1, factor * term.2)

@[simp] theorem value_scale {factor : Int} : value (scale factor t) ρ = factor * value t ρ := by
  unfold scale; induction t <;> grind [value_cons, value_nil]

def rename (f : Nat → Nat) (t : Terms) : Terms := t.map fun term => (f term.1, term.2)

@[simp] theorem value_rename {f : Nat → Nat} : value (rename f t) ρ = value t fun v => ρ (f v) := by
  unfold rename; induction t <;> simp_all

/-- Adds a term to the first one of `t` if they have the same variable, and keeps no coefficient 0. -/
def absorb (term : Nat × Int) (t : Terms) : Terms :=
  if term.2 = 0 then t else
  match t with
  | [] => [term]
  | first :: rest =>
    if first.1 ≠ term.1 then term :: t
    else if first.2 + term.2 = 0 then rest
    else (term.1, first.2 + term.2) :: rest

theorem value_absorb {term : Nat × Int} : value (absorb term t) ρ = term.2 * ρ term.1 + value t ρ := by
  fun_cases absorb term t <;> simp_all <;> grind

/-- Sorts by variable, adds up the terms of each, and drops the zeros. -/
def collect (t : Terms) : Terms := (t.mergeSort fun a b => a.1 ≤ b.1).foldr absorb []

@[simp] theorem value_collect : value (collect t) ρ = value t ρ := by
  rw [collect, ← value_perm (t.mergeSort_perm fun a b => a.1 ≤ b.1)]
  induction t.mergeSort _ <;> simp_all [value_absorb]

/-- The greatest common divisor of the coefficients. -/
def divisor (t : Terms) : Nat := t.foldr (fun term g => Int.gcd term.2 g) 0

theorem divisor_dvd : ∀ term ∈ t, (divisor t : Int) ∣ term.2 := by
  induction t with
  | nil => simp
  | cons first rest ih =>
    refine List.forall_mem_cons.mpr ⟨Int.gcd_dvd_left .., fun term mem => ?_⟩
    exact Int.dvd_trans (Int.gcd_dvd_right ..) (ih term mem)

def divide (d : Int) (t : Terms) : Terms := t.map fun term => (term.1, term.2 / d)

theorem value_divide {d : Int} (h : ∀ term ∈ t, d ∣ term.2) : value (divide d t) ρ * d = value t ρ := by
  induction t with
  | nil => simp [divide]
  | cons first rest ih =>
    have := Int.ediv_mul_cancel (h first List.mem_cons_self)
    grind [divide, value_cons]

end Terms

namespace Linear

variable {ρ σ : Valuation} {s t : Linear}

def var (v : Nat) (factor : Int := 1) : Linear := ⟨[(v, factor)], 0⟩

def const (c : Int) : Linear := ⟨[], c⟩

def minus (s t : Linear) : Linear := ⟨s.terms ++ Terms.scale (-1) t.terms, s.constant - t.constant⟩

@[simp] theorem value_var {v : Nat} {factor : Int} : (var v factor).value ρ = factor * ρ v := by
  simp [var, value]

@[simp] theorem value_const {c : Int} : (const c).value ρ = c := by
  simp [const, value]

@[simp] theorem value_minus : (s.minus t).value ρ = s.value ρ - t.value ρ := by
  simp [minus, value]; omega

theorem value_congr (h : ∀ term ∈ s.terms, ρ term.1 = σ term.1) : s.value ρ = s.value σ := by
  rw [value, value, Terms.value_congr h]

end Linear

end Sepcert
