/-! # Chains of steps: the paths of an automaton, of a product, and of a cycle word -/

namespace Sepcert

variable {σ α : Type} {step : σ → α → σ → Prop}

/-- The `items` lead from one state to another. -/
inductive Chain (step : σ → α → σ → Prop) : σ → List α → σ → Prop
  | nil {s} : Chain step s [] s
  | cons {s item next items last} : step s item next → Chain step next items last → Chain step s (item :: items) last

@[simp] theorem chain_nil {s last : σ} : Chain step s [] last ↔ s = last :=
  ⟨fun | .nil => rfl, fun h => h ▸ .nil⟩

@[simp] theorem chain_cons {s last : σ} {item : α} {items : List α} :
    Chain step s (item :: items) last ↔ ∃ next, step s item next ∧ Chain step next items last :=
  ⟨fun | .cons first rest => ⟨_, first, rest⟩, fun ⟨_, first, rest⟩ => .cons first rest⟩

theorem chain_append {s last : σ} {u v : List α} :
    Chain step s (u ++ v) last ↔ ∃ middle, Chain step s u middle ∧ Chain step middle v last := by
  induction u generalizing s <;> simp [*]
  grind

theorem Chain.steps {s last : σ} {items : List α} (chain : Chain step s items last) :
    ∀ item ∈ items, ∃ before after, step before item after := by
  induction chain <;> grind

theorem Chain.invariant {s last : σ} {items : List α} (chain : Chain step s items last) (P : σ → Prop) (initially : P s)
    (kept : ∀ before item after, P before → step before item after → P after) : P last := by
  induction chain <;> grind

end Sepcert
