import Sepcert.Import.Problem
import Sepcert.Projection.Elimination

/-! # The reduced problem has no quantifier, and its answer is the problem's -/

namespace Sepcert

/-- The table of the reduced problem, with the claims of the eliminations added. -/
structure Reduction where
  builder : Builder
  /-- The images of the projection's table, and of the problem's. -/
  own : Mapping
  map : Mapping
  /-- Each quantifier with its elimination. -/
  eliminations : List (Nat × Elimination)

def Table.boundBy (table : Table) (q : Nat) : List Nat := if let some (.exists bound _) :=
  table.variables[q]? then bound else []

def Table.bodyOf (table : Table) (q : Nat) : Lit := if let some (.exists _ body) :=
  table.variables[q]? then body else .bottom

def Table.quantifier (table : Table) (map : Mapping) (q : Nat) : Quantifier :=
  ⟨(table.boundBy q).map map.var, map.lit (table.bodyOf q)⟩

/-- Builds the reduced table as the format does. Nothing is proved about this. -/
def Projection.build (projection : Projection) (table : Table) : Check Reduction := do
  let eliminations := table.quantifiers.zip projection.eliminations
  let steps : StateT Builder Check (Mapping × Mapping) := do
    let own ← Builder.import projection.table
    let replacements := Std.HashMap.ofList (← eliminations.mapM fun (q, elimination) =>
      (q, ·) <$> Builder.add (elimination.replacement own))
    let map ← Builder.import table (replacements.getD · .bottom)
    for (q, elimination) in eliminations do
      let quantifier := table.quantifier map q
      let domains := Std.HashMap.ofList (quantifier.bound.zip ((table.boundBy q).map table.domain))
      for case in elimination.cases do
        discard <| Builder.add (quantifier.caseClaim (domains.getD · .int) (case.image own))
      discard <| Builder.add (quantifier.coverClaim (elimination.replacement own))
    pure (own, map)
  let ((own, map), builder) ← steps.run (.of ⟨#[], #[.and []]⟩)
  pure ⟨builder, own, map, eliminations⟩

/-- The literals that occur in `root`, as the format defines them. -/
def Polarity.of (table : Table) (root : Lit) : Polarity := Id.run do
  let support := table.support (.lit root)
  let mut occurs : Std.HashSet Lit := {root}
  for v in support.variables do
    if let some (.choice condition ..) := table.variables[v]? then
      occurs := (occurs.insert condition).insert condition.not
  for (node, n) in table.nodes.toList.zipIdx.reverse do
    let below := match (table.flag node).bind (table.variables[·]?) with
      | some (.exists _ body) => [body.not]
      | _ => node.children
    if ⟨n, false⟩ ∈ occurs then occurs := occurs.insertMany below
    if ⟨n, true⟩ ∈ occurs then occurs := occurs.insertMany (below.map (·.not))
  return ⟨(· ∈ occurs), fun v => .var v ∈ support.items && !table.isQuantifier v⟩

namespace Reduction

def table (reduction : Reduction) : Table := reduction.builder.table

/-- Accepts the reduction if it embeds both tables, and each elimination proves its claims. -/
def check (reduction : Reduction) (problem : Problem) (own : Table) : Check Unit := do
  own.checkPlain
  reduction.table.checkPlain
  reduction.own.checkPlain own reduction.builder
  reduction.map.check problem.table reduction.builder
  reduction.map.checkProblem reduction.table problem
  each reduction.eliminations fun entry => within s!"quantifier {entry.1}" do
    let quantifier := problem.table.quantifier reduction.map entry.1
    require (quantifier.bound.map reduction.table.name = (problem.table.boundBy entry.1).map problem.table.name)
      "a bound variable has a wrong image"
    quantifier.check reduction.builder reduction.own entry.2

/-- Accepts the reduction if each quantifier is proved in the directions in which it occurs. -/
def checkPolarity (reduction : Reduction) (table : Table) (polarity : Polarity) : Check Unit := do
  polarity.check table
  each table.nodes.toList.zipIdx fun node => each (table.flag node.1).toList fun q => do
    let entry ← expect (reduction.eliminations.find? (·.1 = q)) "a quantifier has no elimination"
    let replacement ← reduction.builder.find (entry.2.replacement reduction.own)
    require (reduction.map.lit ⟨node.2, false⟩ = replacement.not) "a quantifier has a wrong image"
    let body := table.bodyOf q
    require (polarity.occurs ⟨node.2, true⟩ → entry.2.cover.isSome ∧ polarity.occurs body)
      s!"`Lower` is too weak for quantifier {q}"
    require (polarity.occurs ⟨node.2, false⟩ → entry.2.hasCases ∧ polarity.occurs body.not)
      s!"`Upper` is too weak for quantifier {q}"

variable {reduction : Reduction} {problem : Problem} {own : Table} {ρ : Assignment}

/-- What `check` shows. -/
structure Valid (reduction : Reduction) (problem : Problem) (own : Table) : Prop where
  ownPlain : own.Plain
  plain : reduction.table.Plain
  guards : ∀ ρ l, reduction.table.Holds ρ (reduction.own.lit l) ↔ own.Holds ρ l
  embeds : reduction.map.Embeds problem.table reduction.table
  moved : reduction.map.checkProblem reduction.table problem = .ok ()
  eliminations : ∀ entry ∈ reduction.eliminations, ∀ bound body,
      problem.table.variables[entry.1]? = some (.exists bound body) →
    ∀ ρ, problem.table.Admits ρ →
    let replaced := ∃ guard ∈ entry.2.guards, reduction.table.Holds ρ (reduction.own.lit guard)
    let witnessed := ∃ ρ', problem.table.Varies bound ρ ρ' ∧ body.Holds (reduction.map.truth reduction.table ρ')
    (entry.2.hasCases → replaced → witnessed) ∧ (entry.2.cover.isSome → witnessed → replaced)

theorem check_sound (h : reduction.check problem own = .ok ()) : reduction.Valid problem own := by
  passed [check] at h
  obtain ⟨ownPlain, plain, guards, embeds, moved, eliminations⟩ := h
  have ownPlain := Table.checkPlain_sound ownPlain
  have plain := Table.checkPlain_sound plain
  refine ⟨ownPlain, plain, fun _ => Mapping.checkPlain_sound ownPlain plain guards, Mapping.check_sound plain embeds,
    moved, ?_⟩
  intro entry mem bound body found ρ admits
  have ⟨names, checked⟩ := eliminations entry mem
  have same := (Mapping.checkProblem_names moved).1
  have := Quantifier.check_sound (ρ := ρ) plain checked (show reduction.table.Admits ρ from same ▸ admits)
  rw [← table] at this
  simp only [Quantifier.Witnessed, Table.Varies, names, same] at this
  simpa only [Table.quantifier, Table.boundBy, Table.bodyOf, found, Table.Varies, Table.Holds,
    Mapping.holds_lit] using this

theorem Valid.replaced {polarity : Polarity} (valid : reduction.Valid problem own)
    (h : reduction.checkPolarity problem.table polarity = .ok ()) :
    polarity.Replaced reduction.map problem.table reduction.table problem.table.Admits := by
  passed [checkPolarity, List.mem_zipIdx_iff_getElem?, Array.getElem?_toList, Option.mem_toList] at h
  intro n node q bound body found flag quantifier
  obtain ⟨entry, listed, replacement, built, image, upper, lower⟩ := h.2 (node, n) found q flag
  obtain rfl : entry.1 = q := by simpa using List.find?_some listed
  have proved := valid.eliminations entry (List.mem_of_find?_eq_some listed) bound body quantifier
  have meaning (ρ : Assignment) : ¬ reduction.map.truth reduction.table ρ n ↔ ∃ guard ∈ entry.2.guards,
      reduction.table.Holds ρ (reduction.own.lit guard) := by
    rw [Mapping.truth, image, Table.Holds, Lit.holds_not, Classical.not_not]
    exact (Builder.find_sound valid.plain.toWellFormed built).trans (by
      simp only [Elimination.replacement, Formula.holds_clause, List.mem_map]
      exact ⟨fun ⟨_, ⟨guard, mem, same⟩, holds⟩ => ⟨guard, mem, same ▸ holds⟩, fun ⟨guard, mem, holds⟩ =>
        ⟨_, ⟨guard, mem, rfl⟩, holds⟩⟩)
  simp only [Table.bodyOf, quantifier] at upper lower
  simp only [meaning]
  exact ⟨fun occurs => ⟨(upper occurs).2, fun ρ admits => (proved ρ admits).2 (upper occurs).1⟩,
    fun occurs => ⟨(lower occurs).2, fun ρ admits => (proved ρ admits).1 (lower occurs).1⟩⟩

theorem Valid.iff (valid : reduction.Valid problem own) (wf : problem.table.WellFormed)
    (h : reduction.checkPolarity problem.table (.all problem.table) = .ok ()) (admits : problem.table.Admits ρ)
    (l : Lit) :
    reduction.table.Holds ρ (reduction.map.lit l) ↔ problem.table.Holds ρ l :=
  Polarity.iff_image wf valid.embeds (bind_ok.mp h).choose_spec.1 (fun _ h => h) (valid.replaced h) l admits

/-- A set is empty if a larger one is, and has a point if a smaller one does. -/
theorem Valid.one_sided {set : NamedSet} {answer : Bool} (valid : reduction.Valid problem own)
    (wf : problem.table.WellFormed)
    (subject : problem.subject = .sets [set]) {polarity : Polarity}
    (h : reduction.checkPolarity problem.table polarity = .ok ())
    (occurs : polarity.occurs (if answer then set.holds else set.holds.not))
    (answers : (reduction.map.problem reduction.table problem).meaning.Answers answer .empty) :
    problem.meaning.Answers answer .empty := by
  have implies (ρ : Assignment) (admits : problem.table.Admits ρ) :=
    Polarity.implies_image wf valid.embeds (bind_ok.mp h).choose_spec.1 (fun _ h => h)
      (valid.replaced h) _ occurs admits
  have ⟨admits, point⟩ := Mapping.checkProblem_names valid.moved
  obtain ⟨source, _, _⟩ := problem
  subst subject
  simp only [Mapping.problem, Problem.meaning, List.map, Meaning.Answers, Table.set, admits, point] at answers ⊢
  simp only [Table.Holds, Mapping.holds_lit] at answers implies ⊢
  cases answer <;> simp at implies answers ⊢ <;> grind

end Reduction

def Elimination.isExact (elimination : Elimination) : Bool := elimination.hasCases && elimination.cover.isSome

/-- Builds and checks the reduced table. -/
def Projection.reduce (projection : Projection) (problem : Problem) : Check Reduction := within "projection" do
  require (projection.eliminations.length = problem.table.quantifiers.length)
    "there is not one elimination for each quantifier"
  projection.table.checkForm
  each projection.eliminations fun elimination => do
    each elimination.guards projection.table.hasLit
    require (elimination.cases.all (·.witnesses.all (·.terms.all (·.1 < projection.table.variables.size))))
      "a witness has a variable that does not exist"
  let reduction :=
    { ← projection.build problem.table with eliminations := problem.table.quantifiers.zip projection.eliminations }
  reduction.check problem projection.table
  pure reduction

theorem Projection.reduce_sound {projection : Projection} {problem : Problem} {reduction : Reduction}
    (h : projection.reduce problem = .ok reduction) :
    reduction.Valid problem projection.table ∧ projection.eliminations.length = problem.table.quantifiers.length ∧
      reduction.eliminations = problem.table.quantifiers.zip projection.eliminations := by
  passed [reduce] at h
  obtain ⟨length, -, -, _, -, checked, rfl⟩ := h
  exact ⟨Reduction.check_sound checked, length, rfl⟩

/-- A rule of the format: without a quantifier, a set that is negated has no local, even one that its normal form loses. -/
def Problem.checkNegatedForm (problem : Problem) (question : Question) : Check Unit :=
  match problem.table.quantifiers, question, problem.subject with
  | [], .decompose, .sets sets => problem.table.checkMentions (sets.map (·.holds)) problem.table.isShared
  | _, _, _ => pure ()

/-- The problem without quantifiers that the certificate is about. -/
def Problem.reduce (problem : Problem) (question : Question) (answer : Bool) : Option Projection → Check Problem
  | none =>
    require (problem.table.quantifiers = []) "the problem has a quantifier, and the result no projection" >>= fun _ =>
      pure problem
  | some projection => do
    problem.checkNegatedForm question
    let reduction ← projection.reduce problem
    (match projection.eliminations.all (·.isExact), question, problem.subject with
      | true, _, _ => reduction.checkPolarity problem.table (.all problem.table)
      | false, .empty, .sets [set] => do
        let root := if answer then set.holds else set.holds.not
        let polarity := Polarity.of problem.table root
        require (polarity.occurs root) "the set does not occur in itself"
        reduction.checkPolarity problem.table polarity
      | _, _, _ => reject "`Lower` and `Upper` are only for the emptiness of a set")
    pure (reduction.map.problem reduction.table problem)

theorem Problem.reduce_sound {problem reduced : Problem} {question : Question} {answer : Bool}
    {projection : Option Projection}
    (wf : problem.table.WellFormed) (h : problem.reduce question answer projection = .ok reduced) :
    reduced.table.Plain ∧
    (question ≠ .empty → reduced.meaning = problem.meaning) ∧
    (reduced.meaning.Answers answer question → problem.meaning.Answers answer question) := by
  cases projection <;> passed [reduce] at h
  · obtain ⟨free, rfl⟩ := h
    exact ⟨⟨wf, free⟩, fun _ => rfl, id⟩
  obtain ⟨-, reduction, built, h, rfl⟩ := h
  have valid := (Projection.reduce_sound built).1
  refine ⟨valid.plain, ?_⟩
  split at h
  · rw [Mapping.same_meaning valid.moved fun _ => valid.iff wf h]
    exact ⟨fun _ => rfl, id⟩
  · passed [] at h
    exact ⟨fun different => absurd rfl different, valid.one_sided wf ‹_› h.2 h.1⟩
  · simp at h

/-- Accepts the claim that the guards of a projection replace the quantifiers of the problem. -/
def Problem.checkEliminated (problem : Problem) (own : Table) (guards : List (List Lit))
    (eliminations : List Elimination) : Check Unit := do
  let reduction ← Projection.reduce ⟨own, eliminations⟩ problem
  require (guards = eliminations.map (·.guards) ∧ ∀ elimination ∈ eliminations, elimination.isExact)
    "an elimination is not exact"
  reduction.checkPolarity problem.table (.all problem.table)
  match problem.subject with
  | .sets [set] => reduction.table.checkMentions [reduction.map.lit set.holds] reduction.table.isShared
  | _ => reject "`Eliminate` takes one set"

theorem Problem.eliminated_sound {problem : Problem} {own : Table} {guards : List (List Lit)}
    {eliminations : List Elimination}
    (wf : problem.table.WellFormed) (h : problem.checkEliminated own guards eliminations = .ok ()) :
    (Claim.eliminated own guards).True problem := by
  passed [checkEliminated] at h
  obtain ⟨reduction, built, ⟨rfl, exact⟩, polarity, free⟩ := h
  have ⟨valid, length, listed⟩ := Projection.reduce_sound built
  refine ⟨valid.ownPlain.free, by simpa using length, ?_, ?_⟩
  · rw [List.zip_map_right, List.forall_mem_map]
    intro entry mem ρ admits
    have ⟨quantifier, isListed⟩ := List.of_mem_zip mem
    have ⟨bound, body, found⟩ : ∃ bound body, problem.table.variables[entry.1]? = some (.exists bound body) := by
      have := (List.mem_filter.mp quantifier).2
      split at this <;> simp_all
    have ⟨lower, upper⟩ := valid.eliminations entry (listed ▸ mem) bound body found ρ admits
    have ⟨hasCases, hasCover⟩ := Bool.and_eq_true_iff.mp (exact _ isListed)
    have bodies : (∃ ρ', problem.table.Varies bound ρ ρ' ∧ body.Holds (reduction.map.truth reduction.table ρ')) ↔
        ∃ ρ', problem.table.Varies bound ρ ρ' ∧ problem.table.Holds ρ' body :=
      exists_congr fun _ => and_congr_right fun varies =>
        Mapping.holds_lit.symm.trans (valid.iff wf polarity varies.1 body)
    simp only [valid.guards, bodies, hasCases, hasCover, true_implies] at lower upper
    simp only [Prod.map, id, Table.value_exists wf found]
    split
    · exact iff_of_true rfl (upper ‹_›)
    · exact iff_of_false (by omega) (mt lower ‹_›)
  split at free
  case h_2 => simp at free
  refine ⟨_, ‹_›, fun x inSpace => ⟨?_, fun holds => ⟨x, inSpace.1, inSpace.2, holds⟩⟩⟩
  rintro ⟨ρ, admits, rfl, holds⟩
  have ⟨same, point⟩ := Mapping.checkProblem_names valid.moved
  rw [← valid.iff wf polarity inSpace.1, ← point, Table.holds_at_point valid.plain free (same ▸ admits) _ (.head _)]
  exact (valid.iff wf polarity admits _).mpr holds

end Sepcert
