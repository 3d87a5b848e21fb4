import Sepcert.Clauses.Form
import Sepcert.Explicit.Extension

/-!
# Invariants

The query of a clause has one side for the clause, and one for the formula of each application. Values that violate the
clause would give a collision: the clause's own on the first side, and on each other side those of the arguments.
-/

namespace Sepcert

theorem Mapping.value_var {map : Mapping} {source : Table} {builder : Builder} {ρ : Assignment} (from' : source.Plain)
    (plain : builder.table.Plain) (h : map.checkPlain source builder = .ok ()) :
    ∀ v < source.variables.size, builder.table.value ρ (map.var v) = source.value ρ v := by
  have wf := from'.toWellFormed
  have embeds := check_sound plain (bind_ok.mp h).choose_spec.1
  have truths : map.truth builder.table ρ = source.truth ρ :=
    funext fun n => propext (checkPlain_sound from' plain h ⟨n, false⟩)
  intro v
  induction v using Nat.strongRecOn with
  | ind v ih =>
  intro exists'
  have ⟨definition, found⟩ : ∃ definition, source.variables[v]? = some definition := ⟨_, Array.getElem?_eq_getElem exists'⟩
  have ordinary : ¬ source.isQuantifier v := by
    unfold Table.isQuantifier; split; exact absurd ‹_› from'.no_quantifier; simp
  have sums (sum : Linear) (parts : ∀ term ∈ sum.terms, .var term.1 ∈ source.parts (.var v)) :
      (sum.value fun v => builder.table.value ρ (map.var v)) = sum.value (source.value ρ) :=
    Linear.value_congr fun term mem => ih _ (wf.earlier found (.var term.1) (parts term mem)) (wf.part_exists (parts term mem))
  rw [Table.value_eval wf found ordinary, embeds.variables ρ v _ found ordinary, truths]
  cases definition <;> simp only [Variable.eval]
  case quotient dividend _ => rw [sums dividend (by grind [Table.parts])]
  case choice yes no => rw [sums yes (by grind [Table.parts]), sums no (by grind [Table.parts])]

/-- A formula of `own` for each predicate, with the table in which both meet. -/
structure Candidate where
  table : Table
  extension : Extension
  /-- The names of the variables that are natural numbers. -/
  naturals : Std.HashSet String
  predicates : Array Predicate
  formulas : Array Lit

namespace Candidate

def parameters (candidate : Candidate) (application : Application) : List Nat :=
  (candidate.predicates[application.predicate]?.map (·.parameters)).getD []

def formula (candidate : Candidate) (application : Application) : Formula :=
  .lit (candidate.extension.own.lit (candidate.formulas[application.predicate]?.getD .top))

/-- The side of each application, with that application. -/
def applied (candidate : Candidate) (clause : Clause) : List (Formula × Application) :=
  clause.body.map (fun application => (candidate.formula application, application)) ++
    clause.head.toList.map fun application => (.not (candidate.formula application), application)

/-- On `side`, each parameter equals its argument. -/
def equations (candidate : Candidate) (application : Application) (side : Nat) : List Equation :=
  let (table, kept) := (candidate.table, candidate.extension.kept)
  let arguments := ((candidate.parameters application).map table.name).zip application.arguments
  (candidate.parameters application).map fun v =>
    ⟨side, kept.var v, kept.linear ((arguments.lookup (table.name v)).getD (.const 0))⟩

def query (candidate : Candidate) (clause : Clause) : Query where
  table := candidate.extension.table
  sides := (clause.formula candidate.extension.kept.lit candidate.extension.kept.linear ::
    (candidate.applied clause).map (·.1)).toArray
  shared := fun _ => false
  equations := (candidate.applied clause).zipIdx.flatMap fun entry => candidate.equations entry.1.2 (entry.2 + 1)

def checkClause (candidate : Candidate) (clause : Clause) (proof : Proof) : Check Unit := do
  each clause.applications fun application => do
    require (application.predicate < candidate.predicates.size) "a predicate does not exist"
    require (∀ argument ∈ application.arguments, ∀ term ∈ argument.terms, term.1 < candidate.table.variables.size)
      "an argument has a variable that does not exist"
    require (∀ v ∈ candidate.parameters application, candidate.table.isShared v ∧
      candidate.table.name v ∉ candidate.naturals) "a parameter is not a shared integer or Boolean"
  (candidate.query clause).refute proof

end Candidate

def Table.naturals (table : Table) : Std.HashSet String :=
  .ofList (table.variables.toList.filterMap fun | .named name .nat _ => some name | _ => none)

def Table.checkInvariant (table : Table) (system : Clauses) (own : Table) (formulas : List Lit) (monadic : Bool)
    (proofs : List Proof) : Check Unit := do
  require (formulas.length = system.predicates.length ∧ proofs.length = system.clauses.length)
    "there is not one formula for each predicate, and one proof for each clause"
  let extension ← Extension.build table own fun _ => []
  extension.check table own formulas
  (if monadic then extension.table.checkMonadic [] (formulas.map extension.own.lit) else pure ())
  each (system.predicates.zip formulas) fun (predicate, formula) => do
    let parameters := Std.HashSet.ofList (predicate.parameters.map table.name)
    each (← extension.table.namesIn [extension.own.lit formula]) fun name =>
      require (name ∈ parameters) s!"the formula of `{predicate.name}` mentions `{name}`, which is no parameter of it"
  let candidate : Candidate := ⟨table, extension, extension.table.naturals, system.predicates.toArray, formulas.toArray⟩
  let proofs := proofs.toArray
  each system.clauses.zipIdx fun entry =>
    within s!"clause {entry.2}" (candidate.checkClause entry.1 (proofs.getD entry.2 ⟨#[], []⟩))

theorem lookup_map {α β : Type} {f : α → β} {names : List String} {items : List α} {name : String} :
    (names.zip (items.map f)).lookup name = ((names.zip items).lookup name).map f := by
  induction names generalizing items with
  | nil => simp
  | cons _ _ ih => cases items <;> simp [List.lookup_cons]; split <;> simp [ih]

variable {table own : Table} {system : Clauses} {formulas : List Lit} {extension : Extension} {clause : Clause}

theorem Candidate.clause_sound {proof : Proof} {ρ : Assignment} (plain : table.Plain)
    (checked : extension.check table own formulas = .ok ()) (length : formulas.length = system.predicates.length)
    (h : Candidate.checkClause ⟨table, extension, extension.table.naturals, system.predicates.toArray, formulas.toArray⟩
      clause proof = .ok ())
    (admits : table.Admits ρ) (constraint : table.Holds ρ clause.constraint)
    (body : ∀ application ∈ clause.body, table.Allows system own formulas (some (table.fact ρ application))) :
    table.Allows system own formulas (clause.head.map (table.fact ρ)) := by
  generalize same : Candidate.mk .. = candidate at h
  passed [checkClause] at h
  obtain ⟨formed, refuted⟩ := h
  have valid := Extension.check_sound plain checked
  have wf := valid.plain.toWellFormed
  have kept (ρ : Assignment) := Mapping.value_var (map := extension.kept) (ρ := ρ) plain valid.plain
    (by passed [Extension.check] at checked; exact checked.2.2.2.2.2.1)
  let σ (application : Application) := table.assign (candidate.parameters application) (table.fact ρ application).2
  have allows (application : Application) (mem : application ∈ clause.applications) (τ : Valuation) :
      (candidate.formula application).Holds τ (extension.table.truth (σ application)) ↔
        table.Allows system own formulas (some (table.fact ρ application)) := by
    have exists' := (formed application mem).1
    subst same
    simp only [List.size_toArray] at exists'
    simpa [formula, Table.Allows, Table.fact, σ, parameters, exists', length, Table.Holds] using valid.imported _ _
  have isApplication {entry} (mem : entry ∈ candidate.applied clause) : entry.2 ∈ clause.applications := by
    simp only [applied, Clause.applications] at *; grind
  let τ : Nat → Valuation
    | 0 => extension.table.value ρ
    | i + 1 => extension.table.value (((candidate.applied clause)[i]?.map (σ ·.2)).getD ρ)
  have own : extension.table.Satisfies (extension.table.value ρ) := Table.value_satisfies wf (valid.admits ▸ admits)
  have tables : (candidate.query clause).table = extension.table := by subst same; rfl
  refine Classical.byContradiction fun fails => (Query.refute_sound (tables ▸ wf.ordered) refuted).none τ ?_
  refine ⟨fun i _ => tables ▸ ?_, fun i side found => tables ▸ ?_, nofun, by simp [query], by simp [query], ?_⟩
  · rcases i with _ | i
    · exact own
    cases found : (candidate.applied clause)[i]? <;> simp only [τ, found]
    · exact own
    rename_i entry
    refine Table.value_satisfies_of_naturals wf fun name shared mem => ?_
    have natural : name ∈ candidate.naturals := by
      subst same
      simpa [Table.naturals] using ⟨_, mem, rfl⟩
    have foreign := (formed _ (isApplication (List.mem_of_getElem? found))).2.2
    have : (((candidate.parameters entry.2).map table.name).zip (table.fact ρ entry.2).2).lookup name = none :=
      List.lookup_eq_none_iff.mpr fun pair mem => by
        have ⟨v, isParameter, named⟩ := List.mem_map.mp (List.of_mem_zip mem).1
        have := (foreign v isParameter).2
        grind
    simp [σ, Table.assign, this]
  · rcases i with _ | i <;> simp [query] at found
    · subst found same
      simpa [Clause.formula, τ, Table.Holds] using (valid.kept ρ _).mpr constraint
    obtain ⟨application, found⟩ := found
    have mem := List.mem_of_getElem? found
    have allows := allows application (isApplication mem) (extension.table.value (σ application))
    simp only [τ, found, Option.map_some, Option.getD_some]
    simp only [applied, List.mem_append, List.mem_map, Option.mem_toList] at mem
    rcases mem with ⟨_, mem, ⟨⟩⟩ | ⟨_, head, ⟨⟩⟩
    · exact allows.mpr (body _ mem)
    · rw [Formula.Holds]
      exact fun h => fails (head ▸ allows.mp h)
  · simp only [query, List.forall_mem_flatMap, equations, List.forall_mem_map, List.mem_zipIdx_iff_getElem?]
    intro entry found v isParameter
    have ⟨_, arguments, parameters⟩ := formed _ (isApplication (List.mem_of_getElem? found))
    have ⟨name, _, named⟩ := Table.isShared_iff.mp (parameters v isParameter).1
    subst same
    simp only [τ, found, Option.map_some, Option.getD_some]
    refine (kept _ v (by grind)).trans ((Table.value_named named).trans ?_)
    have : table.name v = name := by simp only [Table.name] at *; rw [named]
    simp only [σ, Table.assign, Table.fact, lookup_map, this]
    cases listed : List.lookup name _ with
    | none => simp [Mapping.linear, Linear.const, Linear.value]
    | some argument =>
      obtain ⟨_, _, split, -⟩ := List.lookup_eq_some_iff.mp listed
      have mem := (List.of_mem_zip (split ▸ List.mem_append_right _ List.mem_cons_self)).2
      simpa [Mapping.linear, Linear.value] using
        Terms.value_congr fun term isTerm => (kept ρ _ (arguments _ mem _ isTerm)).symm

theorem Table.invariant_sound {monadic : Bool} {proofs : List Proof} (plain : table.Plain)
    (h : table.checkInvariant system own formulas monadic proofs = .ok ()) :
    ¬ table.Derives system none ∧ table.Closed system (table.Allows system own formulas) ∧
      (monadic → ∀ formula ∈ formulas, Decomposable table.space [] (own.Holds · formula)) := by
  passed [checkInvariant] at h
  obtain ⟨⟨length, -⟩, extension, -, checked, isMonadic, -, clauses⟩ := h
  have closed : table.Closed system (table.Allows system own formulas) := fun clause mem _ =>
    have ⟨i, found⟩ := List.mem_iff_getElem?.mp mem
    Candidate.clause_sound plain checked length (clauses (clause, i) (List.mem_zipIdx_iff_getElem?.mpr found))
  have allowed (fact : Option Fact) (derived : table.Derives system fact) : table.Allows system own formulas fact := by
    induction derived with
    | step mem admits holds _ ih => exact closed _ mem _ admits holds ih
  exact ⟨allowed none, closed, fun h => (Extension.check_sound plain checked).monadic (by simpa [h] using isMonadic)⟩

end Sepcert
