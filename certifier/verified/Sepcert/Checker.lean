import Sepcert.Clauses.Derivation
import Sepcert.Clauses.Invariant
import Sepcert.Explicit.Dfa
import Sepcert.Explicit.Interpolants
import Sepcert.Projection.Reduction

/-!
# The checker, and the theorem that it is sound

`check` is the function that `sepcert-verified` runs on each result. `sound`, at the end, says that what it accepts
is true.
-/

namespace Sepcert

namespace Problem

/-- The rules of the format on which no proof depends. -/
def checkForm (problem : Problem) : Check Unit := do
  problem.table.checkForm
  require ((problem.parameters.zip problem.parameters.tail).all fun (a, b) => a ≤ b) "the parameters are not in order"
  require (problem.parameters.all problem.table.isShared) "a parameter is not shared"
  match problem.subject with
  | .sets sets => each sets.zipIdx fun (set, i) => do
    problem.table.hasLit set.holds
    require (set.parent.elim (i + 1 == sets.length) fun parent => i < parent && parent < sets.length)
      "the sets are not a tree with its root last"
  | .patterns alphabet expressions languages =>
    require (problem.parameters = []) "languages have no parameters"
    checkExpressions problem.table alphabet expressions
    each languages (·.checkForm problem.table alphabet expressions)
  | .languages alphabet languages =>
    require (problem.parameters = []) "languages have no parameters"
    each languages (·.check problem.table alphabet)
  | .clauses system =>
    require (problem.parameters = []) "Horn clauses have no parameters"
    problem.table.checkClauses system

def names (problem : Problem) : List String := problem.parameters.map problem.table.name

variable {problem stated : Problem} {question : Question} {answer : Bool} {evidence : Evidence} {own : Table}
  {shape : Shape}

theorem meaning_sets {sets : List NamedSet} (h : problem.subject = .sets sets) :
    problem.meaning = .sets problem.table.space problem.names ((sets.map (·.holds)).map problem.table.set) := by
  cases problem; subst h; simp [meaning, names]

theorem meaning_languages {alphabet : Alphabet} {languages : List Language}
    (h : problem.subject = .languages alphabet languages) :
    problem.meaning = .languages problem.table.space alphabet (languages.map problem.table.words) := by
  cases problem; subst h; rfl

/-- Accepts a certificate, and returns the answer that it proves. -/
def checkCertificate (problem : Problem) (question : Question) (certificate : Certificate) : Check Bool :=
  match problem.subject with
  | .sets sets => problem.table.checkSets problem.names question (sets.map (·.holds)) certificate
  | .languages alphabet languages => problem.table.checkLanguages alphabet question languages certificate
  | .patterns .. => reject "the expressions are not unfolded"
  | .clauses _ => reject "the question is not one about Horn clauses"

theorem certificate_sound {certificate : Certificate} (plain : problem.table.Plain)
    (h : problem.checkCertificate question certificate = .ok answer) :
    problem.meaning.Answers answer question := by
  unfold checkCertificate at h
  split at h
  · exact meaning_sets ‹_› ▸ Table.checkSets_sound plain h
  · exact meaning_languages ‹_› ▸ Table.checkLanguages_sound plain h
  · simp at h
  · exact (reject_ok.mp h).elim

/-- Accepts an explicit separator. `problem` is the reduced problem, and `stated` the one in the file. -/
def checkSeparator (problem stated : Problem) (question : Question) (own : Table) (shape : Shape)
    (evidence : Evidence) : Check Unit :=
  let table := problem.table
  match shape, question, problem.subject, stated.subject with
  | .interpolants true formulas, .empty, .sets [⟨_, ⟨gate, false⟩, _⟩], _ => do
    let sides := (table.nodes[gate]?.map (·.children)).getD []
    require (2 ≤ sides.length ∧ table.nodes[gate]? = some (.and sides)) "the set is no conjunction"
    Tree.check ⟨sides, (· + 1), own, formulas⟩ table problem.names true table sides evidence.proofs
  | .interpolants monadic formulas, question, .sets sets, .sets given => do
    require (question = .separate ∨ question = .decompose) "the separator does not fit the question"
    let sides ← table.sides question (sets.map (·.holds))
    Tree.check ⟨sides, parentIn given, own, formulas⟩ table problem.names monadic stated.table
      (if let [set] := given then [set.holds, set.holds] else given.map (·.holds)) evidence.proofs
  | .dfa dfa, question, .languages alphabet languages, _ => do
    require (question ≠ .empty) "the separator does not fit the question"
    dfa.checkSeparator table own alphabet languages evidence.omitted evidence.inductions evidence.proofs
  | _, _, _, _ => reject "the separator does not fit the problem"

def _root_.Sepcert.Shape.isMonadicInterpolants (shape : Shape) : Bool := shape matches .interpolants true _

theorem separator_sound (plain : problem.table.Plain)
    (h : problem.checkSeparator stated question own shape evidence = .ok ()) :
    (question ≠ .empty → problem.meaning = stated.meaning → shape.Separates own stated) ∧
    (shape.isMonadicInterpolants → problem.meaning.Answers (true = true) question) := by
  unfold checkSeparator at h
  split at h <;> passed [] at h
  · have ⟨φ, contains, disjoint⟩ := (Tree.check_sound plain h.2).1.separable
    refine ⟨fun different => absurd rfl different, fun _ =>
      meaning_sets ‹_› ▸ iff_of_true rfl fun x ⟨ρ, admits, point, holds⟩ => ?_⟩
    refine disjoint ⟨x, point ▸ Table.point_in_space admits, fun side mem => contains side mem x ?_⟩
    obtain ⟨child, isChild, rfl⟩ := List.mem_map.mp mem
    exact ⟨ρ, admits, point, (truth_model plain.ordered _ _ _ h.1.2).mp holds child isChild⟩
  · have subject := ‹problem.subject = _›
    have statedSubject := ‹stated.subject = _›
    obtain ⟨fits, sides, listed, checked⟩ := h
    have ⟨valid, isLocal⟩ := Tree.check_sound plain checked
    refine ⟨fun _ same => ?_, fun isMonadic => ?_⟩
    · rw [meaning_sets subject] at same
      refine ⟨_, _, _, _, statedSubject, same.symm, ?_,
        isLocal (Meaning.sets.inj (same.trans (meaning_sets statedSubject))).1.symm, valid.monadic⟩
      exact (congrArg (Interpolates _ _) (Table.sides_sets plain listed ‹_›)).mp valid.interpolates
    · cases ‹Bool›; contradiction
      exact meaning_sets subject ▸ Table.answers_of_sides plain listed (iff_of_true rfl valid.separable)
  · exact ⟨fun _ same => Automaton.separator_sound plain h.2 (same ▸ meaning_languages ‹_›), nofun⟩

def checkVerdict (stated : Problem) (question : Question) (answer : Bool) (separator : Option (Table × Shape))
    (evidence : Evidence) : Check Unit := do
  let problem ← stated.reduce question answer evidence.projection
  (match evidence.certificate with
    | .interpolants =>
      require (answer ∧ separator.any (·.2.isMonadicInterpolants))
        "the certificate needs interpolants, and their verdict"
    | certificate => do
      let proved ← problem.checkCertificate question certificate
      require (proved = answer) "the certificate is for the other verdict")
  each separator.toList fun separator => within "explicit separator" do
    require (question ≠ .decompose ∨ !separator.2 matches .interpolants false _) "a decomposition must be monadic"
    problem.checkSeparator stated question separator.1 separator.2 evidence

theorem verdict_sound {separator : Option (Table × Shape)} (wf : stated.table.WellFormed)
    (h : stated.checkVerdict question answer separator evidence = .ok ()) :
    (Claim.verdict question answer separator).True stated := by
  passed [checkVerdict, Option.mem_toList] at h
  obtain ⟨problem, reduced, certified, separated⟩ := h
  have ⟨plain, same, transfer⟩ := reduce_sound wf reduced
  refine ⟨transfer ?_, fun own shape given different =>
    (separator_sound plain (separated _ given).2).1 different (same different)⟩
  split at certified <;> passed [Option.any_eq_true] at certified
  · obtain ⟨rfl, _, given, monadic⟩ := certified
    exact (separator_sound plain (separated _ given).2).2 monadic
  · obtain ⟨_, checked, rfl⟩ := certified
    exact certificate_sound plain checked

/-- Accepts a formula without quantifiers that separates the one set of a problem from its complement. -/
def checkEquivalent (stated : Problem) (own : Table) (formula : Lit) (evidence : Evidence) : Check Unit := do
  require (own.quantifiers = []) "the formula has a quantifier"
  require (stated.subject matches .sets [⟨_, _, none⟩]) "`Eliminate` takes one set"
  let problem ← stated.reduce .decompose true evidence.projection
  within "explicit separator" (problem.checkSeparator stated .decompose own (.interpolants false [formula]) evidence)

theorem equivalent_sound {formula : Lit} (wf : stated.table.WellFormed)
    (h : stated.checkEquivalent own formula evidence = .ok ()) : (Claim.equivalent own formula).True stated := by
  passed [checkEquivalent] at h
  obtain ⟨free, single, problem, reduced, separated⟩ := h
  have ⟨plain, same, _⟩ := reduce_sound wf reduced
  obtain ⟨set, subject, root⟩ : ∃ set, stated.subject = .sets [set] ∧ set.parent = none := by
    split at single
    · exact ⟨_, ‹_›, rfl⟩
    · contradiction
  obtain ⟨_, _, _, _, given, meaning, ⟨-, follows⟩, -⟩ := (separator_sound plain separated).1 nofun (same nofun)
  cases subject.symm.trans given
  cases (meaning_sets subject).symm.trans meaning
  refine ⟨free, set, subject, fun x inside =>
    ⟨fun member => ?_, fun holds => Classical.byContradiction fun outside => ?_⟩⟩
  · obtain ⟨_, ⟨⟩, holds⟩ := follows 0 _ rfl x member fun j _ _ parent => by
      cases j <;> simp [parentIn, root] at parent
    exact holds
  · obtain ⟨_, ⟨⟩, _⟩ := follows 1 _ rfl x ⟨inside, outside⟩ fun j _ child _ => by
      cases j <;> simp at child
      exact child ▸ holds

/-- The Horn clauses of a problem, which have no quantifier. -/
def clauses (problem : Problem) (evidence : Evidence) : Check Clauses := do
  problem.table.checkPlain
  require evidence.projection.isNone "Horn clauses have no projection"
  let .clauses system := problem.subject | reject "the problem has no Horn clauses"
  pure system

theorem clauses_sound {system : Clauses} (h : problem.clauses evidence = .ok system) :
    problem.table.Plain ∧ problem.subject = .clauses system := by
  passed [clauses] at h
  obtain ⟨plain, -, h⟩ := h
  split at h <;> passed [] at h
  exact ⟨Table.checkPlain_sound plain, h ▸ ‹_›⟩

/-- A verdict on languages depends only on what they mean. -/
theorem _root_.Sepcert.Claim.True.of_languages {separator : Option (Table × Shape)} {alphabet : Alphabet}
    {languages : List Language} (h : (Claim.verdict question answer separator).True problem)
    (subject : problem.subject = .languages alphabet languages) (same : problem.meaning = stated.meaning) :
    (Claim.verdict question answer separator).True stated := by
  refine ⟨same ▸ h.1, fun own shape given different => ?_⟩
  have separates := h.2 own shape given different
  cases shape <;> simp only [Shape.Separates, subject, same] at separates ⊢
  · simp at separates
  · exact separates

/-- Accepts a verdict. Expressions are unfolded for it, unless the evidence is about them as they are. -/
def checkStated (stated : Problem) (question : Question) (answer : Bool) (separator : Option (Table × Shape))
    (evidence : Evidence) : Check Unit :=
  let with' (alphabet : Alphabet) (languages : List Language) : Problem := ⟨stated.table, [], .languages alphabet languages⟩
  match stated.subject, question, evidence.certificate with
  | .patterns alphabet expressions [language], .empty, .closed set => do
    require (answer ∧ separator.isNone ∧ set.group = 0) "a closed set shows that the one group is empty, and no more"
    discard <| (with' alphabet [language.language []]).reduce .separate answer evidence.projection
    set.check alphabet.size expressions language.automata language.tests
  | .patterns alphabet expressions [language], .empty, .word word => do
    require (!answer ∧ separator.isNone) "a word shows that a language is not empty, and no more"
    let decided ← language.decide alphabet expressions word.spelling
    let reduced ← (with' alphabet [decided]).reduce .separate answer evidence.projection
    match reduced.subject with
    | .languages alphabet [language] => word.checkMember reduced.table alphabet language
    | _ => reject "the reduced problem is not one language"
  | .patterns alphabet expressions languages, _, _ => do
    let languages ← languages.mapM (·.unfold alphabet expressions (question = .regular))
    (with' alphabet languages).checkVerdict question answer separator evidence
  | _, _, _ => stated.checkVerdict question answer separator evidence

theorem stated_sound {separator : Option (Table × Shape)} (wf : stated.table.WellFormed)
    (h : stated.checkStated question answer separator evidence = .ok ()) :
    (Claim.verdict question answer separator).True stated := by
  obtain ⟨table, parameters, subject⟩ := stated
  unfold checkStated at h
  dsimp only at h
  split at h
  · passed [] at h
    exact ⟨iff_of_true h.1.1 fun _ _ => ClosedSet.not_described h.2.2, fun _ _ _ different => absurd rfl different⟩
  · passed [] at h
    obtain ⟨⟨no, -⟩, decided, agrees, reduced, projected, h⟩ := h
    refine ⟨iff_of_false (by simpa using no) fun empty => ?_, fun _ _ _ different => absurd rfl different⟩
    have ⟨plain, same, _⟩ := reduce_sound (by exact wf) projected
    split at h
    · have ⟨x, has⟩ := CycleWord.member_sound plain h
      have same := (Meaning.languages.inj ((meaning_languages ‹_›).symm.trans (same nofun))).2.2
      rw [List.head_eq_of_cons_eq same] at has
      exact empty _ x ((Description.decide_words wf agrees).mp has)
    · simp at h
  · passed [] at h
    obtain ⟨_, unfolded, h⟩ := h
    have : Nonempty Language := ⟨[], [], .top⟩
    obtain ⟨language, rfl, each⟩ := mapM_ok unfolded
    refine (verdict_sound (by exact wf) h).of_languages rfl ?_
    simp only [meaning, List.map_map]
    exact congrArg _ (List.map_congr_left fun own mem => Description.unfold_words wf (each own mem))
  · exact verdict_sound wf h

end Problem

def check (result : Result) : Check Unit := do
  result.problem.table.check
  result.problem.checkForm
  match result.claim with
  | .invariant own formulas monadic =>
    let system ← result.problem.clauses result.evidence
    result.problem.table.checkInvariant system own formulas monadic result.evidence.certificate.proofs
  | .failure =>
    let system ← result.problem.clauses result.evidence
    result.problem.table.checkDerivation system result.evidence.certificate.inferences
  | .verdict question answer separator => result.problem.checkStated question answer separator result.evidence
  | .eliminated own guards =>
    require (result.evidence.certificate matches .eliminated) "the certificate is for another verdict"
    result.problem.checkEliminated own guards ((result.evidence.projection.map (·.eliminations)).getD [])
  | .equivalent own formula =>
    require (result.evidence.certificate matches .eliminated) "the certificate is for another verdict"
    result.problem.checkEquivalent own formula result.evidence

/-- If the checker accepts a result, then its claim about its problem is true. -/
theorem sound (result : Result) (accepted : check result = .ok ()) : result.claim.True result.problem := by
  passed [check] at accepted
  obtain ⟨formed, -, h⟩ := accepted
  have wf := Table.check_sound formed
  cases claim : result.claim <;> passed [claim] at h
  · exact Problem.stated_sound wf h
  · exact Problem.eliminated_sound wf h.2
  · exact Problem.equivalent_sound wf h.2
  · obtain ⟨system, found, h⟩ := h
    have ⟨plain, subject⟩ := Problem.clauses_sound found
    exact ⟨system, subject, Table.invariant_sound plain h⟩
  · obtain ⟨system, found, h⟩ := h
    have ⟨plain, subject⟩ := Problem.clauses_sound found
    exact ⟨system, subject, Table.derivation_sound plain h⟩

end Sepcert
