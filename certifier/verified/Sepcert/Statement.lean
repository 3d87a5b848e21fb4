/-!
# What a result claims

This file says what a stored problem means and what each verdict asserts about it. It imports nothing and
has no algorithm. `Sepcert.sound` proves `Claim.True` of every result that the checker accepts, so an auditor
has to read only this file and the reader that fills its structures from a RON file.
Variables, nodes, states and letters are positions in lists, from 0.
-/

namespace Sepcert

/-! ## Formulas of integer arithmetic -/

/-- An integer for each variable of a table. -/
abbrev Valuation := Nat → Int

/-- An integer for each name. -/
abbrev Assignment := String → Int

/-- The list `[(0, 2), (1, -1)]` is the sum `2·x₀ - x₁`. -/
abbrev Terms := List (Nat × Int)

def Terms.value (terms : Terms) (values : Valuation) : Int :=
  (terms.map fun term => term.2 * values term.1).sum

structure Linear where
  terms : Terms
  constant : Int
  deriving DecidableEq, Hashable

def Linear.value (sum : Linear) (values : Valuation) : Int :=
  Terms.value sum.terms values + sum.constant

/-- A node of a table, or its negation. -/
structure Lit where
  node : Nat
  negated : Bool
  deriving DecidableEq, Hashable

/-- The truth of a literal, given that of each node. -/
def Lit.Holds (lit : Lit) (truth : Nat → Prop) : Prop :=
  if lit.negated then ¬ truth lit.node else truth lit.node

inductive Node
  | atMost (terms : Terms) (bound : Int)
  | and (children : List Lit)
  deriving DecidableEq, Hashable

/-- The truth of a node, given the values of the variables and the truth of its children. -/
def Node.Holds (values : Valuation) (truth : Nat → Prop) : Node → Prop
  | .atMost terms bound => Terms.value terms values ≤ bound
  | .and children => ∀ child ∈ children, child.Holds truth

/-- The truth of node `n` of a list. A node sees only earlier nodes, and the checker rejects a list
in which one refers to a later one. -/
def Truth (nodes : Array Node) (values : Valuation) (n : Nat) : Prop :=
  ∃ node, nodes[n]? = some node ∧ node.Holds values fun m => if m < n then Truth nodes values m else False

inductive Domain
  | int
  | nat
  | bool
  deriving DecidableEq, Hashable

def Domain.Has : Domain → Int → Prop
  | .int, _ => True
  | .nat, value => 0 ≤ value
  | .bool, value => value = 0 ∨ value = 1

inductive Variable
  /-- A coordinate of the sets if it is `shared`, and otherwise existentially quantified. -/
  | named (name : String) (domain : Domain) (shared : Bool)
  /-- `dividend / divisor`, rounded down. The checker rejects a divisor that is not positive. -/
  | quotient (dividend : Linear) (divisor : Int)
  /-- `if condition then yes else no`. -/
  | choice (condition : Lit) (yes no : Linear)
  /-- 1 if `body` holds for some values of the `bound` variables, and else 0. -/
  | exists (bound : List Nat) (body : Lit)
  deriving DecidableEq, Hashable

/-- The variables and nodes that all formulas of a problem share. -/
structure Table where
  variables : Array Variable
  nodes : Array Node

def Table.name (table : Table) (v : Nat) : String :=
  if let some (.named name ..) := table.variables[v]? then name else ""

/-- Each named variable has a value of its domain. -/
def Table.Admits (table : Table) (ρ : Assignment) : Prop :=
  ∀ name domain shared, .named name domain shared ∈ table.variables → domain.Has (ρ name)

/-- `ρ'` is `ρ` with other values for the `bound` variables. -/
def Table.Varies (table : Table) (bound : List Nat) (ρ ρ' : Assignment) : Prop :=
  table.Admits ρ' ∧ ∀ name ∉ bound.map table.name, ρ' name = ρ name

open Classical in
/-- The value of variable `v` when the named variables have their values in `ρ`. A definition sees
only earlier variables, and the checker rejects a table in which one refers to a later one. -/
noncomputable def Table.value (table : Table) (ρ : Assignment) (v : Nat) : Int :=
  let earlier (ρ : Assignment) : Valuation := fun u => if u < v then table.value ρ u else 0
  match table.variables[v]? with
  | none => 0
  | some (.named name ..) => ρ name
  | some (.quotient dividend divisor) => dividend.value (earlier ρ) / divisor
  | some (.choice condition yes no) =>
    if condition.Holds (Truth table.nodes (earlier ρ)) then yes.value (earlier ρ) else no.value (earlier ρ)
  | some (.exists bound body) =>
    if ∃ ρ', table.Varies bound ρ ρ' ∧ body.Holds (Truth table.nodes (earlier ρ')) then 1 else 0
termination_by v

/-- The formula `lit` is true when the named variables have their values in `ρ`. -/
def Table.Holds (table : Table) (ρ : Assignment) (lit : Lit) : Prop :=
  lit.Holds (Truth table.nodes (table.value ρ))

/-! ## Sets -/

abbrev Points := Assignment → Prop

open Classical in
/-- The values of the shared variables alone. All other names get 0. -/
noncomputable def Table.point (table : Table) (ρ : Assignment) : Assignment :=
  fun name => if ∃ domain, .named name domain true ∈ table.variables then ρ name else 0

/-- The space in which the sets lie. -/
def Table.space (table : Table) : Points := fun x => table.Admits x ∧ table.point x = x

/-- The set of a formula has the points at which some values of the other variables make it true. -/
def Table.set (table : Table) (lit : Lit) : Points := fun x =>
  ∃ ρ, table.Admits ρ ∧ table.point ρ = x ∧ table.Holds ρ lit

/-- A formula in which each atom has one variable, or has parameters alone. Any condition on the
parameters counts as an atom. In a problem with no parameter, such an atom is `true` or `false`. -/
inductive Monadic
  | atMost (name : String) (bound : Int)
  | congruent (name : String) (remainder : Int) (modulus : Nat)
  | onParameters (condition : List Int → Prop)
  | not (φ : Monadic)
  | and (φ ψ : Monadic)

def Monadic.Holds (parameters : List String) (x : Assignment) : Monadic → Prop
  | .atMost name bound => x name ≤ bound
  | .congruent name remainder modulus => (modulus : Int) ∣ x name - remainder
  | .onParameters condition => condition (parameters.map x)
  | .not φ => ¬ φ.Holds parameters x
  | .and φ ψ => φ.Holds parameters x ∧ ψ.Holds parameters x

/-- Each set lies within a monadic set, and these have no common point. For two sets, that is to say
that a monadic formula is true on the first and false on the second. -/
def Separable (space : Points) (parameters : List String) (sets : List Points) : Prop :=
  ∃ φ : Points → Monadic,
    (∀ set ∈ sets, ∀ x, set x → (φ set).Holds parameters x) ∧
    ¬ ∃ x, space x ∧ ∀ set ∈ sets, (φ set).Holds parameters x

/-- A monadic formula defines the set. -/
def Decomposable (space : Points) (parameters : List String) (set : Points) : Prop :=
  ∃ φ : Monadic, ∀ x, space x → (φ.Holds parameters x ↔ set x)

/-! ## Languages -/

abbrev Word := List Nat

inductive Alphabet
  | named (letters : List String)
  | codes
  /-- The code points of Unicode. -/
  | text
  deriving DecidableEq

/-- The last letter of `Alphabet.codes`. It stands between the parts of a word. -/
def joint : Nat := 65536

def Alphabet.size : Alphabet → Nat
  | .named letters => letters.length
  | .codes => joint + 1
  | .text => 0x110000

/-- Inclusive ranges of letters. A transition with no range is silent. -/
abbrev Label := List (Nat × Nat)

def Label.has (label : Label) (letter : Nat) : Bool :=
  label.any fun range => range.1 ≤ letter && letter ≤ range.2

structure Transition where
  source : Nat
  label : Label
  /-- The list `[(0, 2), (1, -1)]` adds 2 to the counter `x₀` and -1 to `x₁`. -/
  update : Terms
  destination : Nat

structure Automaton where
  states : List String
  initial : Nat
  transitions : List Transition
  /-- The states that may end a run, each with a formula that must then hold. -/
  accept : List (Nat × Lit)

/-- `Run transitions p word updates q`: a path from `p` to `q` reads `word` and makes `updates`. -/
inductive Run (transitions : List Transition) : Nat → Word → Terms → Nat → Prop
  | stop {p} : Run transitions p [] [] p
  | silent {t word updates q} : t ∈ transitions → t.label = [] → Run transitions t.destination word updates q →
      Run transitions t.source word (t.update ++ updates) q
  | read {t letter word updates q} : t ∈ transitions → t.label.has letter →
      Run transitions t.destination word updates q →
      Run transitions t.source (letter :: word) (t.update ++ updates) q

/-- All automata of a group read `word`, each ends where its formula `holds`, and together they make `updates`. -/
inductive GroupReads (holds : Lit → Prop) (word : Word) : List Automaton → Terms → Prop
  | none : GroupReads holds word [] []
  | more {automaton others own updates q target} : Run automaton.transitions automaton.initial word own q →
      (q, target) ∈ automaton.accept → holds target → GroupReads holds word others updates →
      GroupReads holds word (automaton :: others) (own ++ updates)

/-- Each group reads its own part of a word, and together they make `updates`. -/
inductive GroupsRead (holds : Lit → Prop) : List (List Automaton) → List Word → Terms → Prop
  | none : GroupsRead holds [] [] []
  | more {group groups part parts own updates} : GroupReads holds part group own →
      GroupsRead holds groups parts updates → GroupsRead holds (group :: groups) (part :: parts) (own ++ updates)

/-- The sum of all that `updates` add to `counter`. -/
def total (updates : Terms) (counter : Nat) : Int :=
  Terms.value updates fun v => if v = counter then 1 else 0

/-- An intersection and concatenation of Parikh automata. -/
structure Language where
  counters : List Nat
  groups : List (List Automaton)
  constraint : Lit

/-- A set of words, each with a vector. With no shared variable the vector is 0, and these are just words. -/
abbrev Words := Word → Assignment → Prop

/-- The words of a language, each with the values of its shared counters. -/
def Table.words (table : Table) (language : Language) : Words := fun word x =>
  ∃ ρ parts updates, table.Admits ρ ∧ table.point ρ = x ∧ word = List.intercalate [joint] parts ∧
    GroupsRead (table.Holds ρ) language.groups parts updates ∧
    (∀ counter ∈ language.counters, table.value ρ counter = total updates counter) ∧
    table.Holds ρ language.constraint

/-- A complete deterministic finite automaton. Each state has a monadic formula on the vector that goes
with the word. Where there is no vector that is just true or false, as in any textbook. -/
structure Dfa where
  size : Nat
  initial : Fin size
  next : Fin size → Nat → Fin size
  accept : Fin size → Monadic

def Dfa.words (dfa : Dfa) : Words := fun word x => (dfa.accept (word.foldl dfa.next dfa.initial)).Holds [] x

/-- `separator` has all of `left` and nothing of `right`. -/
def Separates (separator left right : Words) : Prop :=
  ∀ word x, (left word x → separator word x) ∧ (right word x → ¬ separator word x)

/-- The words over `alphabet` that are not in `language`. -/
def complement (space : Points) (alphabet : Alphabet) (language : Words) : Words := fun word x =>
  (∀ letter ∈ word, letter < alphabet.size) ∧ space x ∧ ¬ language word x

/-! ## Regular expressions -/

/-- An expression, whose parts are positions in a list of expressions. -/
inductive Expression
  | emptyWord
  | letters (label : Label)
  | concat (first second : Nat)
  | union (parts : List Nat)
  | intersection (parts : List Nat)
  | complement (part : Nat)
  | repeats (part least : Nat) (most : Option Nat)
  | automaton (automaton : Automaton)

/-- `word` is made of at least `least` and at most `most` pieces. -/
def Repeats (piece : Word → Prop) (least : Nat) (most : Option Nat) (word : Word) : Prop :=
  ∃ pieces : List Word, pieces.flatten = word ∧ (∀ each ∈ pieces, piece each) ∧
    least ≤ pieces.length ∧ ∀ bound ∈ most, pieces.length ≤ bound

/-- A run on `word` leads from `state` to a state that has a target, whatever that says. -/
def Automaton.Leads (automaton : Automaton) (state : Nat) (word : Word) : Prop :=
  ∃ updates, ∃ entry ∈ automaton.accept, Run automaton.transitions state word updates entry.1

/-- Whether an expression matches `word`, given what its parts match. -/
def Expression.Matches (part : Nat → Word → Prop) (word : Word) : Expression → Prop
  | .emptyWord => word = []
  | .letters label => ∃ letter, word = [letter] ∧ label.has letter
  | .concat first second => ∃ u v, word = u ++ v ∧ part first u ∧ part second v
  | .union parts => ∃ n ∈ parts, part n word
  | .intersection parts => ∀ n ∈ parts, part n word
  | .complement n => ¬ part n word
  | .repeats n least most => Repeats (part n) least most word
  | .automaton graph => graph.Leads graph.initial word

/-- Expression `n` of a list matches `word`. It sees only earlier ones, and the checker rejects a list in which one
refers to a later one. -/
def Matches (expressions : Array Expression) (n : Nat) (word : Word) : Prop :=
  ∃ expression, expressions[n]? = some expression ∧
    expression.Matches (fun m piece => if m < n then Matches expressions m piece else False) word

/-- Without a counter, the word must match the expression. With one, a match adds 1 to that. -/
structure Test where
  expression : Nat
  counter : Option Nat

open Classical in
noncomputable def Test.update (test : Test) (expressions : Array Expression) (word : Word) : Terms :=
  if Matches expressions test.expression word then test.counter.toList.map (·, 1) else []

/-- A language in which automata and tests read the same word. -/
structure Description where
  counters : List Nat
  automata : List Automaton
  tests : List Test
  constraint : Lit

def Table.described (table : Table) (alphabet : Alphabet) (expressions : Array Expression) (language : Description) :
    Words := fun word x =>
  (∀ letter ∈ word, letter < alphabet.size) ∧
  (∀ test ∈ language.tests, test.counter = none → Matches expressions test.expression word) ∧
  ∃ ρ updates, table.Admits ρ ∧ table.point ρ = x ∧ GroupReads (table.Holds ρ) word language.automata updates ∧
    (∀ counter ∈ language.counters,
      table.value ρ counter = total (updates ++ language.tests.flatMap (·.update expressions word)) counter) ∧
    table.Holds ρ language.constraint

/-! ## Horn clauses -/

structure Predicate where
  name : String
  parameters : List Nat

/-- A predicate, by its position, with a term for each of its parameters. -/
structure Application where
  predicate : Nat
  arguments : List Linear

/-- For all values of the variables, the body and the constraint imply the head. The head `none` is `false`. -/
structure Clause where
  body : List Application
  constraint : Lit
  head : Option Application

structure Clauses where
  predicates : List Predicate
  clauses : List Clause

/-- A predicate, and values of which it holds. -/
abbrev Fact := Nat × List Int

noncomputable def Table.fact (table : Table) (ρ : Assignment) (application : Application) : Fact :=
  (application.predicate, application.arguments.map (·.value (table.value ρ)))

/-- The facts that the clauses derive. They are *unsafe* if they derive `none`, which is `false`. -/
inductive Table.Derives (table : Table) (system : Clauses) : Option Fact → Prop
  | step {clause ρ} : clause ∈ system.clauses → table.Admits ρ → table.Holds ρ clause.constraint →
      (∀ application ∈ clause.body, table.Derives system (some (table.fact ρ application))) →
      table.Derives system (clause.head.map (table.fact ρ))

/-- No clause leads out of this set of facts. -/
def Table.Closed (table : Table) (system : Clauses) (facts : Option Fact → Prop) : Prop :=
  ∀ clause ∈ system.clauses, ∀ ρ, table.Admits ρ → table.Holds ρ clause.constraint →
    (∀ application ∈ clause.body, facts (some (table.fact ρ application))) → facts (clause.head.map (table.fact ρ))

/-- The `parameters` have the `values`, and all other names have 0. -/
def Table.assign (table : Table) (parameters : List Nat) (values : List Int) : Assignment :=
  fun name => (((parameters.map table.name).zip values).lookup name).getD 0

/-- The facts that satisfy the formula of their predicate. The `formulas` are in the table `own`. -/
def Table.Allows (table : Table) (system : Clauses) (own : Table) (formulas : List Lit) : Option Fact → Prop
  | none => False
  | some (p, values) => ∃ predicate formula, system.predicates[p]? = some predicate ∧ formulas[p]? = some formula ∧
    own.Holds (table.assign predicate.parameters values) formula

/-! ## Verdicts -/

structure NamedSet where
  name : String
  holds : Lit
  parent : Option Nat

inductive Subject
  | sets (sets : List NamedSet)
  | languages (alphabet : Alphabet) (languages : List Language)
  | patterns (alphabet : Alphabet) (expressions : Array Expression) (languages : List Description)
  | clauses (system : Clauses)

structure Problem where
  table : Table
  parameters : List Nat
  subject : Subject

/-- A problem with its syntax taken away. -/
inductive Meaning
  | sets (space : Points) (parameters : List String) (sets : List Points)
  | languages (space : Points) (alphabet : Alphabet) (languages : List Words)
  | clauses (derived : Option Fact → Prop)

def Problem.meaning : Problem → Meaning
  | ⟨table, parameters, .sets sets⟩ => .sets table.space (parameters.map table.name) (sets.map (table.set ·.holds))
  | ⟨table, _, .languages alphabet languages⟩ => .languages table.space alphabet (languages.map table.words)
  | ⟨table, _, .patterns alphabet expressions languages⟩ =>
    .languages table.space alphabet (languages.map (table.described alphabet expressions))
  | ⟨table, _, .clauses system⟩ => .clauses (table.Derives system)

inductive Question
  | separate
  | decompose
  | regular
  | empty
  deriving DecidableEq

/-- `answer` is the right answer to the question. The verdicts `separable`, `decomposable`, `regular` and `empty`
are the answer `True`, and `inseparable`, `not decomposable`, `not regular` and `nonempty` are the answer `False`. -/
def Meaning.Answers (answer : Prop) : Question → Meaning → Prop
  | .separate, .sets space parameters all => answer ↔ Separable space parameters all
  | .decompose, .sets space parameters [set] => answer ↔ Decomposable space parameters set
  | .empty, .sets _ _ [set] => answer ↔ ∀ x, ¬ set x
  | .separate, .languages _ _ [left, right] => answer ↔ ∃ dfa : Dfa, Separates dfa.words left right
  | .regular, .languages space alphabet [language] =>
    answer ↔ ∃ dfa : Dfa, Separates dfa.words language (complement space alphabet language)
  | .empty, .languages _ _ [language] => answer ↔ ∀ word x, ¬ language word x
  | _, _ => False

/-! ## Explicit separators

These have a table of their own, whose variables are the problem's by name. -/

inductive Item
  | node (n : Nat)
  | var (v : Nat)
  deriving DecidableEq, Hashable

/-- The nodes and variables that a node or a definition refers to. -/
def Table.parts (table : Table) : Item → List Item
  | .node n => match table.nodes[n]? with
    | some (.atMost terms _) => terms.map (.var ·.1)
    | some (.and children) => children.map (.node ·.node)
    | none => []
  | .var v => match table.variables[v]? with
    | some (.quotient dividend _) => dividend.terms.map (.var ·.1)
    | some (.choice condition yes no) => .node condition.node :: (yes.terms ++ no.terms).map (.var ·.1)
    | some (.exists bound body) => .node body.node :: bound.map .var
    | _ => []

/-- A formula mentions its own node, and the parts of all that it mentions. -/
inductive Table.Mentions (table : Table) (lit : Lit) : Item → Prop
  | root : table.Mentions lit (.node lit.node)
  | part {item part} : table.Mentions lit item → part ∈ table.parts item → table.Mentions lit part

/-- Set `i` is set `top` or lies below it, in a tree in which parents come after their children. -/
def inSubtree (parent : Nat → Nat) (top i : Nat) : Bool :=
  i = top || if i < top ∧ i < parent i then inSubtree parent top (parent i) else false
termination_by top - i

/-- The formula of each side follows from that side and the formulas of its children. The last side is
the root, and its formula is `False`. -/
def Interpolates (parent : Nat → Nat) (formulas sides : List Points) : Prop :=
  formulas.length + 1 = sides.length ∧ ∀ (i : Nat) side, sides[i]? = some side → ∀ x, side x →
    (∀ j child, formulas[j]? = some child → parent j = i → child x) → ∃ own, formulas[i]? = some own ∧ own x

/-- Each formula depends only on variables that are mentioned both inside its subtree and outside it. -/
def Local (table : Table) (parent : Nat → Nat) (formulas : List Points) (sides : List Lit) : Prop :=
  let mentioned (name : String) (top : Nat) (inside : Bool) := ∃ i side v,
    sides[i]? = some side ∧ inSubtree parent top i = inside ∧ table.Mentions side (.var v) ∧ table.name v = name
  ∀ top formula, formulas[top]? = some formula → ∀ x y, table.space x → table.space y →
    (∀ name, mentioned name top true → mentioned name top false → x name = y name) → (formula x ↔ formula y)

/-- No transition is silent, and a state has at most one on each letter. -/
def Deterministic (transitions : List Transition) : Prop :=
  ∀ s ∈ transitions, s.label ≠ [] ∧ ∀ t ∈ transitions, ∀ letter,
    s.source = t.source → s.label.has letter → t.label.has letter → s = t

inductive Shape
  /-- A formula for each side but the last. They are ordinary Craig interpolants unless `monadic` is set. -/
  | interpolants (monadic : Bool) (formulas : List Lit)
  /-- An automaton whose targets are formulas on the vector that goes with a word. -/
  | dfa (automaton : Automaton)

/-- The parent of set `i`. A single set has its complement, side 1, as its parent. -/
def parentIn (sets : List NamedSet) (i : Nat) : Nat := (sets[i]?.bind (·.parent)).getD 1

/-- The separator, whose formulas are in the table `own`, is what its shape says and separates the problem's sides.
Interpolants also keep to the variables of their cuts. A formula is monadic if a `Monadic` one is equivalent to it. -/
def Shape.Separates (own : Table) (problem : Problem) : Shape → Prop
  | .interpolants monadic lits =>
    let formulas : List Points := lits.map fun lit x => own.Holds x lit
    ∃ sets space parameters sides, problem.subject = .sets sets ∧ problem.meaning = .sets space parameters sides ∧
      -- One set is to be separated from its complement.
      Interpolates (parentIn sets) formulas (if let [set] := sides then [set, fun x => space x ∧ ¬ set x] else sides) ∧
      Local problem.table (parentIn sets) formulas
        (if let [set] := sets then [set.holds, set.holds] else sets.map (·.holds)) ∧
      (monadic → ∀ formula ∈ formulas, Decomposable space parameters formula)
  | .dfa automaton =>
    let words : Words := fun word x => ∃ updates, GroupReads (own.Holds x) word [automaton] updates
    Deterministic automaton.transitions ∧ ∃ space alphabet sides, problem.meaning = .languages space alphabet sides ∧
      (∀ entry ∈ automaton.accept, Decomposable space [] (own.Holds · entry.2)) ∧
      match sides with
      | [left, right] => Sepcert.Separates words left right
      | [language] => Sepcert.Separates words language (complement space alphabet language)
      | _ => False

/-! ## Claims -/

def Table.quantifiers (table : Table) : List Nat :=
  (List.range table.variables.size).filter fun v => table.variables[v]? matches some (.exists ..)

inductive Claim
  /-- A verdict, and perhaps an explicit separator. For `empty`, that is evidence and claims nothing. -/
  | verdict (question : Question) (answer : Bool) (separator : Option (Table × Shape))
  /-- For each quantifier of the problem in order, the formulas of `own` whose disjunction replaces it. -/
  | eliminated (own : Table) (guards : List (List Lit))
  /-- A formula of `own` without quantifiers that defines the one set of the problem. -/
  | equivalent (own : Table) (formula : Lit)
  /-- Horn clauses are safe, and these formulas of `own`, one for each predicate, are an invariant. -/
  | invariant (own : Table) (formulas : List Lit) (monadic : Bool)
  /-- Horn clauses are unsafe. -/
  | failure

/-- What the theorem `Sepcert.sound` concludes. -/
def Claim.True (problem : Problem) : Claim → Prop
  | .invariant own formulas monadic =>
    let table := problem.table
    ∃ system, problem.subject = .clauses system ∧ ¬ table.Derives system none ∧
      table.Closed system (table.Allows system own formulas) ∧
      (monadic → ∀ formula ∈ formulas, Decomposable table.space [] (own.Holds · formula))
  | .failure => ∃ system, problem.subject = .clauses system ∧ problem.table.Derives system none
  | .verdict question answer separator =>
    problem.meaning.Answers answer question ∧
    ∀ own shape, separator = some (own, shape) → question ≠ .empty → shape.Separates own problem
  | .eliminated own guards =>
    let table := problem.table
    own.quantifiers = [] ∧ guards.length = table.quantifiers.length ∧
    (∀ entry ∈ table.quantifiers.zip guards, ∀ ρ, table.Admits ρ →
      (table.value ρ entry.1 = 1 ↔ ∃ guard ∈ entry.2, own.Holds ρ guard)) ∧
    -- No variable is left that the set quantifies implicitly.
    ∃ set, problem.subject = .sets [set] ∧ ∀ x, table.space x → (table.set set.holds x ↔ table.Holds x set.holds)
  | .equivalent own formula =>
    own.quantifiers = [] ∧ ∃ set, problem.subject = .sets [set] ∧
      ∀ x, problem.table.space x → (problem.table.set set.holds x ↔ own.Holds x formula)

end Sepcert
