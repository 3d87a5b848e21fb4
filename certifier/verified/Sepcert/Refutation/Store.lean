import Std.Data.HashMap
import Sepcert.Basic.Check
import Sepcert.Table.Formula

/-!
# A store of nodes, and computations that add to it

A proof is matched to its query by bringing both into one store, in which equal nodes have one number.
The store only grows. So a model of the final store is a model of every earlier one, and each operation
can be specified in that one model, with no invariant to maintain. The hash table is only a hint.
-/

namespace Sepcert

structure Store where
  nodes : Array Node
  index : Std.HashMap Node Nat

/-- Values for the variables of a store, and truth values for its nodes. -/
structure World where
  values : Valuation
  truth : Nat → Prop
  top : truth 0

/-- A check that may add nodes to a store. -/
structure Build (α : Type) where
  run : Store → Check (α × Store)
  grows : ∀ {store a store'}, run store = .ok (a, store') → store.nodes.toList <+: store'.nodes.toList

theorem Model.prefix {nodes more : Array Node} {τ : Valuation} {I : Nat → Prop} (model : Model more τ I)
    (h : nodes.toList <+: more.toList) : Model nodes τ I := by
  obtain ⟨rest, same⟩ := h
  refine fun n node found => model n node ?_
  rw [← Array.getElem?_toList, ← same]
  grind

namespace Build

variable {α β : Type} {world : World} {P : α → Prop} {R : β → Prop}

@[inline] def lift (check : Check α) : Build α :=
  ⟨fun store => check >>= fun a => pure (a, store), by intro _ _ _ h; passed [] at h; grind⟩

@[inline] protected def bind (first : Build α) (rest : α → Build β) : Build β where
  run store := first.run store >>= fun (a, store) => (rest a).run store
  grows h := have ⟨_, before, after⟩ := bind_ok.mp h; (first.grows before).trans ((rest _).grows after)

@[always_inline] instance : Monad Build where
  pure a := lift (.ok a)
  bind := Build.bind

/-- Computes something from the nodes that are there. -/
@[inline] def inspect (f : Array Node → α) : Build α :=
  ⟨fun store => .ok (f store.nodes, store), by grind⟩

/-- The literal of a node, which is added if it is new. -/
def node (node : Node) : Build Lit where
  run := fun ⟨nodes, index⟩ =>
    let n := index.getD node nodes.size
    if nodes[n]? = some node then .ok (⟨n, false⟩, ⟨nodes, index⟩)
    else .ok (⟨nodes.size, false⟩, ⟨nodes.push node, index.insert node nodes.size⟩)
  grows := by
    intro store _ _ h
    dsimp only at h
    split at h <;> cases h <;> simp

/-- If `build` succeeds, and `world` is a model of the store that it leaves, then `P` holds of its value. -/
def Ensures (build : Build α) (world : World) (P : α → Prop) : Prop :=
  ∀ store a store', build.run store = .ok (a, store') → Model store'.nodes world.values world.truth → P a

theorem Ensures.mono {build : Build α} {Q : α → Prop} (h : build.Ensures world P) (implies : ∀ a, P a → Q a) :
    build.Ensures world Q :=
  fun _ _ _ ran model => implies _ (h _ _ _ ran model)

theorem Ensures.bind {first : Build α} {rest : α → Build β} (h : first.Ensures world P)
    (later : ∀ a, P a → (rest a).Ensures world R) : (first >>= rest).Ensures world R :=
  fun _ _ _ ran model =>
    have ⟨_, before, after⟩ := bind_ok.mp ran
    later _ (h _ _ _ before (model.prefix ((rest _).grows after))) _ _ _ after model

theorem ensures_lift {check : Check α} (h : ∀ a, check = .ok a → P a) : (lift check).Ensures world P := by
  intro _ _ _ ran _
  passed [lift] at ran
  grind

theorem ensures_pure {a : α} (h : P a) : (pure a : Build α).Ensures world P :=
  ensures_lift (by simpa)

theorem ensures_inspect {f : Array Node → α} (h : ∀ nodes, Model nodes world.values world.truth → P (f nodes)) :
    (inspect f).Ensures world P := by
  intro _ _ _ ran model
  cases ran
  exact h _ model

theorem ensures_node {new : Node} :
    (node new).Ensures world fun lit => lit.Holds world.truth ↔ new.Holds world.values world.truth := by
  intro store lit store' ran model
  simp only [node] at ran
  split at ran <;> cases ran
  · exact model _ _ ‹_›
  · exact model _ _ Array.getElem?_push_size

/-- The invariant of a loop may speak of the items that are done. -/
theorem ensures_foldlM {step : β → α → Build β} {items : List α} {start : β} (invariant : List α → β → Prop)
    (initially : invariant [] start)
    (kept : ∀ done b, ∀ a ∈ items, invariant done b → (step b a).Ensures world (invariant (done ++ [a]))) :
    (items.foldlM step start).Ensures world (invariant items) := by
  induction items generalizing start invariant with
  | nil => exact ensures_pure initially
  | cons item rest ih =>
    exact (kept [] _ _ List.mem_cons_self initially).bind fun b hb =>
      ih (fun done => invariant (item :: done)) hb fun done b a mem => kept _ b a (.tail _ mem)

/-- Runs `build` from a store that has only `true`. -/
def start (build : Build α) : Check α := do
  let (a, store) ← build.run ⟨#[.and []], {}⟩
  require (ordered store.nodes) "the store is not ordered"
  pure a

/-- The final store is ordered, so it has a model for any values of the variables. -/
theorem start_sound {build : Build α} {a : α} (h : build.start = .ok a) (values : Valuation)
    (ensures : ∀ world : World, world.values = values → build.Ensures world P) : P a := by
  passed [start] at h
  obtain ⟨⟨_, store⟩, ran, ordered, rfl⟩ := h
  have model := truth_model ordered values
  have top := (model.prefix (build.grows ran) 0 (.and []) rfl).mpr (by simp [Node.Holds])
  exact ensures ⟨values, _, top⟩ rfl _ _ _ ran model

end Build

end Sepcert
