import Sepcert.Import.Embedding

/-!
# The claims of an elimination

Everything here is in the table of the reduced problem. The cases show that the replacement implies the quantifier,
by naming witnesses. One more refutation shows that the body implies the replacement, which does not depend on the
bound variables.
-/

namespace Sepcert

/-- A quantifier, with its variables and its body in the reduced table. -/
structure Quantifier where
  bound : List Nat
  body : Lit

def Case.image (case : Case) (own : Mapping) : Case :=
  { case with guard := own.lit case.guard, witnesses := case.witnesses.map fun witness => (own.linear witness).normal }

def Elimination.cases : Elimination → List Case
  | .exact cases _ | .lower cases => cases
  | .upper .. => []

/-- The proof that the body implies the replacement, if there is one. -/
def Elimination.cover : Elimination → Option Proof
  | .exact _ proof | .upper _ proof => some proof
  | .lower _ => none

def Elimination.hasCases (elimination : Elimination) : Bool := !elimination matches .upper ..

def Elimination.replacement (elimination : Elimination) (own : Mapping) : Formula :=
  .clause (elimination.guards.map own.lit)

/-- Distinct names can be given any values. -/
theorem exists_updated (ρ : Assignment) {α : Type} (name : α → String) (value : α → Int) (items : List α)
    (distinct : (items.map name).Nodup) :
    ∃ ρ' : Assignment, (∀ item ∈ items, ρ' (name item) = value item) ∧ ∀ other ∉ items.map name,
    ρ' other = ρ other := by
  induction items with
  | nil => exact ⟨ρ, nofun, fun _ _ => rfl⟩
  | cons item rest ih =>
    have ⟨ρ', _, _⟩ := ih (List.nodup_cons.mp distinct).2
    exact ⟨fun other => if other = name item then value item else ρ' other, by grind⟩

/-- The sum is 0, 1, or one of the variables `bits`. -/
def Linear.isBit (sum : Linear) (bits : Std.HashSet Nat) : Bool :=
  sum = .const 0 ∨ sum = .const 1 ∨ ∃ term ∈ sum.terms, sum = .var term.1 ∧ term.1 ∈ bits

/-- Variables that are always 0 or 1: the Booleans, and choices between such values. -/
def Table.bits (table : Table) : Std.HashSet Nat :=
  (List.range table.variables.size).foldl (init := {}) fun bits (v : Nat) =>
    match table.variables[v]? with
    | some (.named _ .bool _) => bits.insert v
    | some (.choice _ yes no) => if yes.isBit bits ∧ no.isBit bits then bits.insert v else bits
    | _ => bits

theorem Linear.isBit_sound {sum : Linear} {bits : Std.HashSet Nat} {τ : Valuation} (h : sum.isBit bits)
    (known : ∀ v ∈ bits, Domain.bool.Has (τ v)) : Domain.bool.Has (sum.value τ) := by
  rcases of_decide_eq_true h with same | same | ⟨term, -, same, mem⟩ <;> rw [same]
  · exact .inl value_const
  · exact .inr value_const
  · simpa using known _ mem

theorem Table.bits_sound {table : Table} {ρ : Assignment} (wf : table.WellFormed) (admits : table.Admits ρ) :
    ∀ v ∈ table.bits, Domain.bool.Has (table.value ρ v) := by
  refine foldl_invariant (fun bits : Std.HashSet Nat => ∀ v ∈ bits, Domain.bool.Has (table.value ρ v)) (by simp) ?_
  intro bits v _ known
  have grown (h : Domain.bool.Has (table.value ρ v)) : ∀ u ∈ bits.insert v, Domain.bool.Has (table.value ρ u) := by
    grind
  split
  · exact grown (value_named ‹_› ▸ admits _ _ _ (Array.mem_of_getElem? ‹_›))
  · split
    · obtain ⟨yes, no⟩ := ‹_ ∧ _›
      refine grown ?_
      rw [value_choice wf ‹_›]
      split
      · exact Linear.isBit_sound yes known
      · exact Linear.isBit_sound no known
    · exact known
  · exact known

namespace Quantifier

/-- The guard holds, and the witnesses fail. `domain` has the domains of the variables. -/
def caseClaim (quantifier : Quantifier) (domain : Nat → Domain) (case : Case) : Formula :=
  let pairs := quantifier.bound.zip case.witnesses
  .and [.lit case.guard, .or (.and (.not (.lit quantifier.body) :: pairs.map fun pair => .eq (.var pair.1) pair.2) ::
    (pairs.filter (domain ·.1 = .nat)).map fun pair => .not (.le (.const 0) pair.2))]

def coverClaim (quantifier : Quantifier) (replacement : Formula) : Formula :=
  .and [.lit quantifier.body, .not replacement]

/-- Accepts `roots` if they mention only free variables of the quantifier. -/
def checkFree (quantifier : Quantifier) (table : Table) (roots : List Item) : Check Unit := do
  let (names, inBody) := (← table.namesBelow roots, ← table.namesIn [quantifier.body])
  require (∀ name ∈ names, name ∉ quantifier.bound.map table.name ∧ name ∈ inBody)
    "a guard or witness mentions a variable that is not free in the body"

def checkCase (quantifier : Quantifier) (builder : Builder) (case : Case) : Check Unit := do
  let table := builder.table
  let pairs := quantifier.bound.zip case.witnesses
  require (pairs.map (·.1) = quantifier.bound ∧ case.witnesses.length = pairs.length)
    "there is not one witness for each bound variable"
  require ((pairs.map (table.name ·.1)).Nodup ∧ ∀ pair ∈ pairs, table.isLocal pair.1)
    "a quantifier does not bind distinct locals"
  require (∀ pair ∈ pairs, table.domain pair.1 = .bool → pair.2.isBit table.bits)
    "the witness of a Boolean is not built from 0 and 1"
  quantifier.checkFree table (.node case.guard.node :: pairs.flatMap (·.2.terms.map (.var ·.1)))
  builder.refute (quantifier.caseClaim table.domain case) case.proof

def check (quantifier : Quantifier) (builder : Builder) (own : Mapping) (elimination : Elimination) : Check Unit := do
  each elimination.cases fun case => quantifier.checkCase builder (case.image own)
  each elimination.cover.toList fun proof => do
    quantifier.checkFree builder.table (elimination.guards.map fun guard => .node (own.lit guard).node)
    builder.refute (quantifier.coverClaim (elimination.replacement own)) proof

variable {quantifier : Quantifier} {builder : Builder} {table : Table} {ρ ρ' : Assignment}

def Witnessed (quantifier : Quantifier) (table : Table) (ρ : Assignment) : Prop :=
  ∃ ρ', table.Varies quantifier.bound ρ ρ' ∧ table.Holds ρ' quantifier.body

theorem free_sound {roots : List Item} (plain : table.Plain) (h : quantifier.checkFree table roots = .ok ())
    (admits : table.Admits ρ)
    (varies : table.Varies quantifier.bound ρ ρ') :
    ∀ root ∈ roots, root.Agrees table.nodes (table.value ρ') (table.value ρ) := by
  passed [checkFree] at h
  obtain ⟨names, found, _, -, free⟩ := h
  exact Table.namesBelow_sound plain found admits fun name mem => varies.2 name (free name mem).1

theorem case_sound {case : Case} (plain : builder.table.Plain) (h : quantifier.checkCase builder case = .ok ())
    (admits : builder.table.Admits ρ) (guard : builder.table.Holds ρ case.guard) :
    quantifier.Witnessed builder.table ρ := by
  passed [checkCase] at h
  obtain ⟨⟨bound, -⟩, ⟨distinct, locals⟩, booleans, free, refuted⟩ := h
  have claim {ρ} (admits : builder.table.Admits ρ) (guard : builder.table.Holds ρ case.guard) :=
    Builder.refute_sound plain.toWellFormed refuted admits
  simp only [caseClaim, Formula.Holds, List.forall_mem_cons, Formula.holds_or, not_and, List.not_mem_nil, false_implies,
    implies_true, and_true] at claim
  generalize quantifier.bound.zip case.witnesses = pairs at *
  generalize builder.table = table at *
  have named {pair : Nat × Linear} (mem : pair ∈ pairs) :
      table.variables[pair.1]? = some (.named (table.name pair.1) (table.domain pair.1) false) := by
    have := locals pair mem
    unfold Table.isLocal at this
    split at this <;> simp_all [Table.name, Table.domain]
  have ⟨ρ', witnesses, others⟩ := exists_updated ρ (table.name ·.1) (·.2.value (table.value ρ)) pairs distinct
  have varies : table.Varies quantifier.bound ρ ρ' := by
    refine ⟨fun name domain shared declared => ?_, by rwa [← bound, List.map_map]⟩
    by_cases changed : name ∈ pairs.map (table.name ·.1)
    case neg => exact others name changed ▸ admits _ _ _ declared
    obtain ⟨pair, mem, rfl⟩ := List.mem_map.mp changed
    have ⟨v, found⟩ := Array.mem_iff_getElem?.mp declared
    cases (plain.names _ _ found _ rfl).symm.trans (plain.names _ _ (named mem) _ rfl)
    cases found.symm.trans (named mem)
    rw [witnesses pair mem]
    cases domain : table.domain pair.1
    · trivial
    · exact Classical.byContradiction fun negative => claim admits guard guard
        ⟨_, .tail _ (List.mem_map_of_mem (List.mem_filter.mpr ⟨mem, decide_eq_true domain⟩)), by
          simpa [Domain.Has] using negative⟩
    · exact Linear.isBit_sound (booleans pair mem domain) (Table.bits_sound plain.toWellFormed admits)
  have same := List.forall_mem_cons.mp (free_sound plain free admits varies)
  have guard := (Lit.holds_congr same.1).mpr guard
  refine ⟨ρ', varies, Classical.byContradiction fun fails => claim varies.1 guard guard ⟨_, .head _, ?_⟩⟩
  simp only [Formula.Holds, List.forall_mem_cons, List.forall_mem_map, Formula.holds_eq, Linear.value_var, Int.one_mul]
  refine ⟨fails, fun pair mem => ?_⟩
  rw [Table.value_named (named mem), witnesses pair mem]
  exact (Linear.value_congr fun term h =>
    same.2 (.var term.1) (List.mem_flatMap.mpr ⟨pair, mem, List.mem_map.mpr ⟨term, h, rfl⟩⟩)).symm

theorem check_sound {own : Mapping} {elimination : Elimination} (plain : builder.table.Plain)
    (h : quantifier.check builder own elimination = .ok ()) (admits : builder.table.Admits ρ) :
    let replaced := ∃ guard ∈ elimination.guards, builder.table.Holds ρ (own.lit guard)
    (elimination.hasCases → replaced → quantifier.Witnessed builder.table ρ) ∧
    (elimination.cover.isSome → quantifier.Witnessed builder.table ρ → replaced) := by
  passed [check, Option.mem_toList] at h
  refine ⟨fun hasCases ⟨guard, mem, holds⟩ => ?_, fun hasCover ⟨ρ', varies, body⟩ => ?_⟩
  · obtain ⟨case, listed, rfl⟩ : ∃ case ∈ elimination.cases, case.guard = guard := by
      cases elimination <;> first | contradiction | exact List.mem_map.mp mem
    exact case_sound plain (h.1 case listed) admits holds
  have ⟨free, refuted⟩ := h.2 _ (Option.some_get hasCover).symm
  have claim := Builder.refute_sound plain.toWellFormed refuted varies.1
  simp [coverClaim, Elimination.replacement] at claim
  have ⟨guard, mem, holds⟩ := claim body
  exact ⟨guard, mem,
    (Lit.holds_congr (free_sound plain free admits varies (.node _) (List.mem_map.mpr ⟨guard, mem, rfl⟩))).mp holds⟩

end Quantifier

end Sepcert
