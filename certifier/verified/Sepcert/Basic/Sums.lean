import Std.Data.HashMap
import Sepcert.Basic.Terms

/-! # Sums over lists, of numbers and of the updates of counters -/

namespace Sepcert

variable {α β : Type} {items others : List α} {f g : α → Int}

def sumOf (items : List α) (f : α → Int) : Int := (items.map f).sum

@[simp] theorem sumOf_nil : sumOf [] f = 0 := rfl

@[simp] theorem sumOf_cons {item : α} : sumOf (item :: items) f = f item + sumOf items f := rfl

@[simp] theorem sumOf_append : sumOf (items ++ others) f = sumOf items f + sumOf others f := by simp [sumOf]

@[simp] theorem sumOf_map {h : α → β} {f : β → Int} : sumOf (items.map h) f = sumOf items fun item => f (h item) := by
  induction items <;> simp [*]

@[simp] theorem sumOf_flatMap {h : α → List β} {f : β → Int} :
    sumOf (items.flatMap h) f = sumOf items fun item => sumOf (h item) f := by
  induction items <;> simp [*]

theorem sumOf_filter {test : α → Bool} : sumOf (items.filter test) f = sumOf items fun item => if test item then
    f item else 0 := by
  induction items <;> grind [sumOf]

theorem sumOf_congr (h : ∀ item ∈ items, f item = g item) : sumOf items f = sumOf items g :=
  congrArg List.sum (List.map_congr_left h)

theorem sumOf_zero (h : ∀ item ∈ items, f item = 0) : sumOf items f = 0 := by
  induction items <;> simp_all

theorem sumOf_add : sumOf items (fun item => f item + g item) = sumOf items f + sumOf items g := by
  induction items <;> simp [*]; omega

theorem sumOf_mul {factor : Int} : sumOf items (fun item => factor * f item) = factor * sumOf items f := by
  induction items <;> simp [*, Int.mul_add]

theorem sumOf_comm {others : List β} {f : α → β → Int} :
    sumOf items (fun a => sumOf others (f a)) = sumOf others fun b => sumOf items (f · b) := by
  induction items with
  | nil => exact (sumOf_zero fun _ _ => rfl).symm
  | cons item rest ih => simp [sumOf_add, ih]

theorem sumOf_nonneg (h : ∀ item ∈ items, 0 ≤ f item) : 0 ≤ sumOf items f ∧ ∀ item ∈ items, f item ≤ sumOf items f := by
  induction items <;> simp_all
  grind

/-- A sum in which all terms but one are 0. -/
theorem sumOf_single {item : α} (distinct : items.Nodup) (mem : item ∈ items) (h : ∀ other ∈ items, other ≠ item →
    f other = 0) :
    sumOf items f = f item := by
  induction items with
  | nil => contradiction
  | cons first rest ih =>
    by_cases first = item
    · rw [sumOf_cons, sumOf_zero (by grind)]; grind
    · rw [sumOf_cons, ih] <;> grind

theorem Terms.value_eq_sumOf {terms : Terms} {τ : Valuation} :
    Terms.value terms τ = sumOf terms fun term => term.2 * τ term.1 := rfl

@[simp] theorem Terms.value_flatMap {h : α → Terms} {τ : Valuation} :
    Terms.value (items.flatMap h) τ = sumOf items fun item => Terms.value (h item) τ := by
  simp [value_eq_sumOf]

/-- The items by their keys. Each list keeps the order of `items`. -/
def groupBy (key : α → Nat) (items : List α) : Std.HashMap Nat (List α) :=
  items.foldr (fun item groups => groups.insert (key item) (item :: groups.getD (key item) [])) {}

@[simp] theorem getD_groupBy {key : α → Nat} {k : Nat} : (groupBy key items).getD k [] = items.filter (key · = k) := by
  unfold groupBy
  induction items generalizing k <;> grind

/-! ## Vectors of counters -/

scoped instance : Zero Valuation := ⟨fun _ => 0⟩

scoped instance : Add Valuation := ⟨fun a b c => a c + b c⟩

@[simp] theorem zero_apply {c : Nat} : (0 : Valuation) c = 0 := rfl

@[simp] theorem add_apply {a b : Valuation} {c : Nat} : (a + b) c = a c + b c := rfl

@[simp] theorem zero_add {a : Valuation} : 0 + a = a := by funext; simp

@[simp] theorem add_zero {a : Valuation} : a + 0 = a := by funext; simp

theorem add_assoc {a b c : Valuation} : a + b + c = a + (b + c) := by funext; simp; omega

@[simp] theorem total_nil : total [] = 0 := rfl

@[simp] theorem total_append {s t : Terms} : total (s ++ t) = total s + total t := funext fun _ => Terms.value_append

@[simp] theorem total_collect {t : Terms} : total (Terms.collect t) = total t := funext fun _ => Terms.value_collect

/-- Each item contributes a vector that `R` allows it, and these add up to the last argument. -/
def Adds (R : α → Valuation → Prop) : List α → Valuation → Prop
  | [], sum => sum = 0
  | item :: rest, sum => ∃ own others, R item own ∧ Adds R rest others ∧ sum = own + others

namespace Adds

variable {R S : α → Valuation → Prop} {sum : Valuation}

theorem singleton {item : α} : Adds R [item] sum ↔ R item sum := by simp [Adds]

theorem zero : Adds (fun _ own => own = 0) items sum ↔ sum = 0 := by
  induction items generalizing sum <;> simp [Adds, *]

theorem congr (h : ∀ item ∈ items, ∀ own, R item own ↔ S item own) : Adds R items sum ↔ Adds S items sum := by
  induction items generalizing sum <;> simp_all [Adds]

theorem map {h : β → α} {items : List β} : Adds R (items.map h) sum ↔ Adds (fun item => R (h item)) items sum := by
  induction items generalizing sum <;> simp [Adds, *]

theorem append : Adds R (items ++ others) sum ↔ ∃ a b, Adds R items a ∧ Adds R others b ∧ sum = a + b := by
  induction items generalizing sum with
  | nil => simp [Adds]
  | cons item rest ih =>
    simp only [List.cons_append, Adds, ih]
    constructor
    · rintro ⟨own, _, h, ⟨a, b, ha, hb, rfl⟩, rfl⟩; exact ⟨_, b, ⟨own, a, h, ha, rfl⟩, hb, add_assoc.symm⟩
    · rintro ⟨_, b, ⟨own, a, h, ha, rfl⟩, hb, rfl⟩; exact ⟨own, _, h, ⟨a, b, ha, hb, rfl⟩, add_assoc⟩

theorem flatMap {h : β → List α} {items : List β} :
    Adds R (items.flatMap h) sum ↔ Adds (fun item => Adds R (h item)) items sum := by
  induction items generalizing sum <;> simp [Adds, append, *]

theorem perm (h : items.Perm others) (adds : Adds R items sum) : Adds R others sum := by
  induction h generalizing sum with
  | nil => exact adds
  | cons _ _ ih => obtain ⟨a, b, ha, hb, rfl⟩ := adds; exact ⟨a, b, ha, ih hb, rfl⟩
  | swap =>
    obtain ⟨a, _, ha, ⟨b, c, hb, hc, rfl⟩, rfl⟩ := adds
    exact ⟨b, _, hb, ⟨a, c, ha, hc, rfl⟩, by funext; simp; omega⟩
  | trans _ _ first second => exact second (first adds)

/-- Each contribution may be exchanged for one that agrees with it on the `kept` counters. -/
theorem exchange (kept : List Nat) (adds : Adds R items sum)
    (h : ∀ item ∈ items, ∀ own, R item own → ∃ new, S item new ∧ ∀ c ∈ kept, new c = own c) :
    ∃ new, Adds S items new ∧ ∀ c ∈ kept, new c = sum c := by
  induction items generalizing sum with
  | nil => exact ⟨sum, adds, fun _ _ => rfl⟩
  | cons item rest ih =>
    obtain ⟨a, b, ha, hb, rfl⟩ := adds
    have ⟨a', ha', _⟩ := h item List.mem_cons_self a ha
    have ⟨b', hb', _⟩ := ih hb fun item mem => h item (.tail _ mem)
    exact ⟨_, ⟨a', b', ha', hb', rfl⟩, by simp_all⟩

theorem of_forall (own : α → Valuation) (h : ∀ item ∈ items, R item (own item)) :
    Adds R items fun c => sumOf items (own · c) := by
  induction items with
  | nil => rfl
  | cons item rest ih => exact ⟨_, _, h item List.mem_cons_self, ih fun item mem => h item (.tail _ mem), rfl⟩

theorem unique (adds : Adds R items sum) (own : α → Valuation) (P : α → Prop)
    (h : ∀ item ∈ items, ∀ other, R item other → other = own item ∧ P item) :
    sum = (fun c => sumOf items (own · c)) ∧ ∀ item ∈ items, P item := by
  induction items generalizing sum with
  | nil => exact ⟨adds, nofun⟩
  | cons item rest ih =>
    obtain ⟨a, b, ha, hb, rfl⟩ := adds
    obtain ⟨rfl, first⟩ := h item List.mem_cons_self a ha
    obtain ⟨rfl, others⟩ := ih hb fun item mem => h item (.tail _ mem)
    exact ⟨rfl, List.forall_mem_cons.mpr ⟨first, others⟩⟩

theorem choose (distinct : items.Nodup) (adds : Adds R items sum) :
    ∃ own : α → Valuation, (∀ item ∈ items, R item (own item)) ∧ sum = fun c => sumOf items (own · c) := by
  classical
  induction items generalizing sum with
  | nil => exact ⟨fun _ => 0, nofun, adds⟩
  | cons item rest ih =>
    obtain ⟨a, b, ha, hb, rfl⟩ := adds
    obtain ⟨own, allowed, rfl⟩ := ih (List.nodup_cons.mp distinct).2 hb
    refine ⟨fun other => if other = item then a else own other, by grind, funext fun c => ?_⟩
    simpa using sumOf_congr (by grind)

theorem zipIdx {start : Nat} : Adds (fun entry => R entry.1) (items.zipIdx start) sum ↔ Adds R items sum := by
  rw [← map (h := Prod.fst), List.zipIdx_map_fst]

end Adds

theorem nodup_zipIdx {start : Nat} : (items.zipIdx start).Nodup :=
  List.Pairwise.of_map (S := (· ≠ ·)) Prod.snd (by grind) (List.zipIdx_map_snd .. ▸ List.nodup_range' ..)

end Sepcert
