/-!
# Checks

A check returns a value or gives the reason why it fails. The `simp` lemmas here turn the hypothesis
that a check has succeeded into the list of all that it has tested.
-/

namespace Sepcert

inductive Failure
  | rejected (reason : String)
  | unsupported (what : String)

abbrev Check := Except Failure

variable {α β : Type}

@[inline] def reject (reason : String) : Check α := .error (.rejected reason)

@[macro_inline] def require (condition : Prop) [Decidable condition] (reason : String) : Check Unit :=
  if condition then .ok () else reject reason

@[macro_inline] def expect (option : Option α) (reason : String) : Check α :=
  match option with
  | some value => .ok value
  | none => reject reason

/-- Puts `place` in front of the reason for a rejection. -/
@[macro_inline] def within (place : String) (check : Check α) : Check α :=
  match check with
  | .error (.rejected reason) => reject s!"{place}: {reason}"
  | outcome => outcome

@[specialize] def each (items : List α) (check : α → Check Unit) : Check Unit :=
  match items with
  | [] => .ok ()
  | item :: rest => check item >>= fun _ => each rest check

@[simp] theorem bind_ok {first : Check α} {rest : α → Check β} {b : β} :
    (first >>= rest) = .ok b ↔ ∃ a, first = .ok a ∧ rest a = .ok b := by
  cases first <;> simp [bind, Except.bind]

@[simp] theorem map_ok {first : Check α} {f : α → β} {b : β} :
    (f <$> first) = .ok b ↔ ∃ a, first = .ok a ∧ f a = b := by
  cases first <;> simp [Functor.map, Except.map]

@[simp] theorem pure_ok {a b : α} : (pure a : Check α) = .ok b ↔ a = b := by
  simp [pure, Except.pure]

@[simp] theorem reject_ok {reason : String} {a : α} : reject reason = .ok a ↔ False := by
  simp [reject]

@[simp] theorem exists_unit {p : Unit → Prop} : (∃ u, p u) ↔ p () :=
  ⟨fun ⟨_, h⟩ => h, fun h => ⟨_, h⟩⟩

@[simp] theorem require_ok {condition : Prop} [Decidable condition] {reason : String} {u : Unit} :
    require condition reason = .ok u ↔ condition := by
  by_cases condition <;> simp [require, *]

@[simp] theorem expect_ok {option : Option α} {reason : String} {a : α} :
    expect option reason = .ok a ↔ option = some a := by
  cases option <;> simp [expect]

@[simp] theorem within_ok {place : String} {check : Check α} {a : α} :
    within place check = .ok a ↔ check = .ok a := by
  unfold within; split <;> simp

@[simp] theorem each_ok {items : List α} {check : α → Check Unit} {u : Unit} :
    each items check = .ok u ↔ ∀ item ∈ items, check item = .ok () := by
  induction items <;> simp [each, *]

/-- Rewrites "this check has succeeded" into what it has tested, after unfolding the given definitions. -/
macro "passed " "[" definitions:Lean.Parser.Tactic.simpLemma,* "]" " at " h:ident : tactic =>
  `(tactic| simp only [bind_ok, map_ok, pure_ok, reject_ok, exists_unit, require_ok, expect_ok, within_ok,
    each_ok, and_true, Except.ok.injEq, reduceCtorEq, $definitions,*] at $h:ident)

/-- A list of checks that all succeed is a map. -/
theorem mapM_ok [Nonempty β] {check : α → Check β} {items : List α} {values : List β}
    (h : items.mapM check = .ok values) :
    ∃ f : α → β, values = items.map f ∧ ∀ item ∈ items, check item = .ok (f item) := by
  refine ⟨fun item => (check item).toOption.getD Classical.ofNonempty, ?_⟩
  induction items generalizing values with
  | nil => simp_all
  | cons item rest ih =>
    passed [List.mapM_cons] at h
    obtain ⟨_, first, _, later, rfl⟩ := h
    simpa [first, Except.toOption] using ih later

/-- An invariant of a loop of checks holds at its end. -/
theorem foldlM_invariant {step : β → α → Check β} {items : List α} {start stop : β} (invariant : β → Prop)
    (h : items.foldlM step start = .ok stop) (initially : invariant start)
    (kept : ∀ b, ∀ a ∈ items, ∀ b', invariant b → step b a = .ok b' → invariant b') : invariant stop := by
  induction items generalizing start with
  | nil => simp_all
  | cons item rest ih =>
    passed [List.foldlM_cons] at h
    obtain ⟨next, first, later⟩ := h
    exact ih later (kept _ _ List.mem_cons_self _ initially first) fun b a ha => kept b a (.tail _ ha)

/-- An invariant of a loop holds at its end. -/
theorem foldl_invariant {step : β → α → β} {items : List α} {start : β} (invariant : β → Prop)
    (initially : invariant start) (kept : ∀ b, ∀ a ∈ items, invariant b → invariant (step b a)) :
    invariant (items.foldl step start) :=
  List.foldlRecOn items step initially fun b hb a ha => kept b a ha hb

end Sepcert
