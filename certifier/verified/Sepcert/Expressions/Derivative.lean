import Sepcert.Expressions.Meaning

/-!
# Partial derivatives

The derivatives of an expression by a letter together match what may follow that letter. Those of the expressions in the
list are computed once for each letter, from the first expression to the last.
-/

namespace Sepcert

open Automaton (Exits)

/-- The table in which entry `n` is made from the entries before it. -/
def tabulate {α : Type} (size : Nat) (entry : Array α → Nat → α) : Array α :=
  size.fold (fun n _ earlier => earlier.push (entry earlier n)) #[]

theorem tabulate_spec {α : Type} {size : Nat} {entry : Array α → Nat → α} {default : α} (P : Nat → α → Prop)
    (step : ∀ earlier, ∀ n < size, (∀ m < n, P m (earlier[m]?.getD default)) → P n (entry earlier n))
    (beyond : ∀ n, size ≤ n → P n default) (n : Nat) : P n ((tabulate size entry)[n]?.getD default) := by
  suffices (tabulate size entry).size = size ∧ ∀ m < size, P m ((tabulate size entry)[m]?.getD default) by grind
  clear beyond
  induction size with
  | zero => simp [tabulate]
  | succ size ih =>
    have ⟨length, known⟩ := ih fun earlier n _ => step earlier n (by omega)
    have last := step _ size (by omega) known
    rw [show tabulate (size + 1) entry = (tabulate size entry).push (entry (tabulate size entry) size) by
      simp [tabulate]]
    grind

/-- What derivatives refer to. The automaton of expression `n` has the number `n`, and others may follow. -/
structure Context where
  expressions : Array Expression
  automata : Array Automaton
  exits : Array (Array Exits)
  /-- Whether each expression matches the empty word. -/
  empty : Array Bool

namespace Context

def exitsOf (c : Context) (automaton state : Nat) : Exits := (c.exits[automaton]?.bind (·[state]?)).getD {}

def Words (c : Context) : Derivative → Word → Prop
  | .done, word => word = []
  | .all, _ => True
  | .nothing, _ => False
  | .node n, word => Matches c.expressions n word
  | .repeats part least most, word => Repeats (Matches c.expressions part) least most word
  | .state m q, word => ∃ automaton, c.automata[m]? = some automaton ∧ automaton.Leads q word
  | .concat first second, word => ∃ u v, word = u ++ v ∧ c.Words first u ∧ c.Words second v
  | .both first second, word => c.Words first word ∧ c.Words second word
  | .either first second, word => c.Words first word ∨ c.Words second word
  | .not inner, word => ¬ c.Words inner word

def repeatsEmpty (part : Bool) (least : Nat) (most : Option Nat) : Bool := (least = 0 || part) && most.all (least ≤ ·)

/-- Whether a derivative matches the empty word. -/
def accepts (c : Context) : Derivative → Bool
  | .done | .all => true
  | .nothing => false
  | .node n => c.empty[n]?.getD false
  | .repeats part least most => repeatsEmpty (c.empty[part]?.getD false) least most
  | .state m q => (c.exitsOf m q).accepts
  | .concat first second | .both first second => c.accepts first && c.accepts second
  | .either first second => c.accepts first || c.accepts second
  | .not inner => !c.accepts inner

def emptyEntry (c : Context) (earlier : Array Bool) (n : Nat) : Bool :=
  let known (m : Nat) := earlier[m]?.getD false
  match c.expressions[n]? with
  | none | some (.letters _) => false
  | some .emptyWord => true
  | some (.concat first second) => known first && known second
  | some (.union parts) => parts.any known
  | some (.intersection parts) => parts.all known
  | some (.complement part) => !known part
  | some (.repeats part least most) => repeatsEmpty (known part) least most
  | some (.automaton automaton) => (c.exitsOf n automaton.initial).accepts

def _root_.Sepcert.Expression.graph : Expression → Automaton
  | .automaton automaton => automaton
  | _ => ⟨[], 0, [], []⟩

def build (expressions : Array Expression) (others : List Automaton) : Check Context := do
  require (Ordered expressions) "an expression refers to a later one"
  let automata := expressions.toList.map (·.graph) ++ others
  let c : Context := ⟨expressions, automata.toArray, (← automata.mapM (·.exits)).toArray, #[]⟩
  pure { c with empty := tabulate expressions.size c.emptyEntry }

structure Valid (c : Context) : Prop where
  ordered : Ordered c.expressions
  graphs : ∀ {n : Nat} {automaton}, c.expressions[n]? = some (.automaton automaton) → c.automata[n]? = some automaton
  exits : ∀ m q, (c.exitsOf m q).Valid (fun q => c.Words (.state m q)) q
  empty : ∀ n, c.empty[n]?.getD false ↔ Matches c.expressions n []

variable {c : Context} {word : Word} {letter n : Nat}

theorem repeatsEmpty_iff {piece : Word → Prop} {part : Bool} {least : Nat} {most : Option Nat} (h : part ↔ piece []) :
    repeatsEmpty part least most ↔ Repeats piece least most [] := by
  cases most <;> simp [repeatsEmpty, repeats_nil, h]

theorem build_valid {expressions : Array Expression} {others : List Automaton} (h : build expressions others = .ok c) :
    c.Valid ∧ c.expressions = expressions ∧ ∀ i, c.automata[expressions.size + i]? = others[i]? := by
  passed [build] at h
  obtain ⟨ordered, _, built, same⟩ := h
  obtain ⟨f, rfl, each⟩ := mapM_ok built
  have graphs {n : Nat} {automaton} (found : expressions[n]? = some (.automaton automaton)) :
      c.automata[n]? = some automaton := by
    subst same
    have : n < expressions.size := by grind
    rw [List.getElem?_toArray, List.getElem?_append_left (by simpa), List.getElem?_map, Array.getElem?_toList, found]
    rfl
  have exits (m q : Nat) : (c.exitsOf m q).Valid (fun q => c.Words (.state m q)) q := by
    subst same
    simp only [exitsOf, Words, List.getElem?_toArray, List.getElem?_map]
    cases found : (expressions.toList.map (·.graph) ++ others)[m]? with
    | none => constructor <;> simp
    | some automaton => simpa using Automaton.exits_valid (each _ (List.mem_of_getElem? found)) q
  have entries : c.empty = tabulate expressions.size c.emptyEntry := by subst same; rfl
  obtain rfl : c.expressions = expressions := by subst same; rfl
  refine ⟨⟨ordered, graphs, exits, entries ▸ tabulate_spec (fun n (b : Bool) => b ↔ Matches c.expressions n []) ?_ ?_⟩,
    rfl, fun i => ?_⟩
  · intro earlier n exists' known
    have found := Array.getElem?_eq_getElem exists'
    generalize c.expressions[n] = expression at found
    have known := fun m mem => known m (ordered.earlier found m mem)
    rw [ordered.matches found]
    cases expression <;> simp only [emptyEntry, found, Expression.Matches, Expression.parts] at known ⊢
    case repeats => exact repeatsEmpty_iff (known _ (.head _))
    case automaton => simp [← (exits _ _).nil, Words, graphs found]
    case concat => simp only [List.nil_eq, List.append_eq_nil_iff]; grind
    all_goals grind
  · simp +contextual [not_matches]
  · rw [← congrArg automata same]; simp [List.getElem?_append_right]

theorem Valid.accepts (valid : c.Valid) {d : Derivative} : c.accepts d ↔ c.Words d [] := by
  induction d with
  | node n => exact valid.empty n
  | repeats part => exact repeatsEmpty_iff (valid.empty part)
  | state m q => exact (valid.exits m q).nil.symm
  | concat => simp only [Context.accepts, Words, List.nil_eq, List.append_eq_nil_iff]; grind
  | _ => simp_all [Context.accepts, Words, ← Bool.not_eq_true]

/-- Expression `n` as a derivative. -/
def start (c : Context) (n : Nat) : Derivative :=
  match c.expressions[n]? with
  | some .emptyWord => .done
  | some (.intersection []) => .all
  | some (.repeats part least most) => .repeats part least most
  | some (.automaton automaton) => .state n automaton.initial
  | _ => .node n

theorem Valid.start (valid : c.Valid) : c.Words (c.start n) word ↔ Matches c.expressions n word := by
  unfold Context.start
  split
  case h_5 => rfl
  case h_4 found => simp [valid.ordered.matches found, Words, Expression.Matches, valid.graphs found]
  all_goals simp [valid.ordered.matches ‹_›, Words, Expression.Matches]

theorem words_any {parts : List Derivative} : c.Words (.any parts) word ↔ ∃ d ∈ parts, c.Words d word := by
  have (list : List Derivative) : c.Words (list.foldr .either .nothing) word ↔ ∃ d ∈ list, c.Words d word := by
    induction list <;> simp [Words, *]
  simp [Derivative.any, this]

/-- The derivatives match what may follow `letter` in the `words`. -/
def Derives (c : Context) (words : Word → Prop) (letter : Nat) (derivatives : List Derivative) : Prop :=
  ∀ word, words (letter :: word) ↔ ∃ d ∈ derivatives, c.Words d word

def followed (firsts : List Derivative) (second : Derivative) : List Derivative :=
  firsts.map fun first => if first = .done then second else if second = .done then first else .concat first second

theorem words_followed {firsts : List Derivative} {second : Derivative} :
    (∃ d ∈ followed firsts second, c.Words d word) ↔
      ∃ u v, word = u ++ v ∧ (∃ d ∈ firsts, c.Words d u) ∧ c.Words second v := by
  have (first : Derivative) :
      c.Words (if first = .done then second else if second = .done then first else .concat first second) word ↔
      ∃ u v, word = u ++ v ∧ c.Words first u ∧ c.Words second v := by
    split
    · subst first; exact ⟨fun h => ⟨[], _, rfl, rfl, h⟩, by rintro ⟨_, _, rfl, ⟨⟩, h⟩; exact h⟩
    split
    · subst second; exact ⟨fun h => ⟨word, [], by simp, h, rfl⟩, by rintro ⟨_, _, rfl, h, ⟨⟩⟩; simpa⟩
    · rfl
  simp only [followed, List.mem_map]
  constructor
  · rintro ⟨_, ⟨d, mem, rfl⟩, h⟩
    have ⟨u, v, same, first, later⟩ := (this d).mp h
    exact ⟨u, v, same, ⟨d, mem, first⟩, later⟩
  · exact fun ⟨u, v, same, ⟨d, mem, first⟩, later⟩ => ⟨_, ⟨d, mem, rfl⟩, (this d).mpr ⟨u, v, same, first, later⟩⟩

def paired (firsts seconds : List Derivative) : List Derivative :=
  firsts.flatMap fun a => seconds.map fun b => if a = .all then b else if b = .all then a else .both a b

def negated (inner : List Derivative) : List Derivative :=
  if .all ∈ inner then [] else if inner = [] then [.all] else [.not (.any inner)]

def repeated (firsts : List Derivative) (part least : Nat) (most : Option Nat) : List Derivative :=
  if most = some 0 then [] else
    followed firsts (if most = some 1 ∧ least ≤ 1 then .done else .repeats part (least - 1) (most.map (· - 1)))

def moved (c : Context) (letter m q : Nat) : List Derivative :=
  ((c.exitsOf m q).transitions.filter (·.label.has letter)).map (.state m ·.destination)

variable {P Q : Word → Prop} {ps qs : List Derivative}

theorem Derives.congr (h : c.Derives P letter ps) (same : ∀ word, Q word ↔ P word) : c.Derives Q letter ps :=
  fun word => (same _).trans (h word)

theorem Derives.eraseDups (h : c.Derives P letter ps) : c.Derives P letter ps.eraseDups := by
  simpa [Derives] using h

theorem Derives.concat {second : Derivative} {empty : Bool} (first : c.Derives P letter ps)
    (later : c.Derives Q letter qs) (isEmpty : empty ↔ P []) (same : ∀ word, c.Words second word ↔ Q word) :
    c.Derives (fun word => ∃ u v, word = u ++ v ∧ P u ∧ Q v) letter (followed ps second ++ if empty then qs else []) := by
  intro word
  simp only [List.mem_append, or_and_right, exists_or, words_followed, ← first _, same]
  constructor
  · rintro ⟨_ | ⟨_, u⟩, v, ⟨⟩, p, q⟩
    · exact .inr (by simpa [isEmpty.mpr p] using (later word).mp q)
    · exact .inl ⟨u, v, rfl, p, q⟩
  · rintro (⟨u, v, rfl, p, q⟩ | ⟨d, mem, h⟩)
    · exact ⟨letter :: u, v, rfl, p, q⟩
    · have ⟨empty, mem⟩ := List.mem_ite_nil_right.mp mem
      exact ⟨[], _, rfl, isEmpty.mp empty, (later word).mpr ⟨d, mem, h⟩⟩

theorem Derives.both (first : c.Derives P letter ps) (second : c.Derives Q letter qs) :
    c.Derives (fun word => P word ∧ Q word) letter (paired ps qs) := by
  intro word
  have (a b : Derivative) : c.Words (if a = .all then b else if b = .all then a else .both a b) word ↔
      c.Words a word ∧ c.Words b word := by grind [Words]
  simp only [first word, second word, paired, List.mem_flatMap, List.mem_map]
  refine ⟨fun ⟨⟨a, ha, p⟩, b, hb, q⟩ => ⟨_, ⟨a, ha, b, hb, rfl⟩, (this a b).mpr ⟨p, q⟩⟩, ?_⟩
  rintro ⟨_, ⟨a, ha, b, hb, rfl⟩, h⟩
  exact ⟨⟨a, ha, ((this a b).mp h).1⟩, b, hb, ((this a b).mp h).2⟩

theorem Derives.not (h : c.Derives P letter ps) : c.Derives (¬ P ·) letter (negated ps) := by
  intro word
  simp only [h word, negated]
  split
  · exact iff_of_false (not_not_intro ⟨.all, ‹_›, trivial⟩) (by simp)
  split <;> simp [Words, words_any, *]

theorem Derives.repeats {part least : Nat} {most : Option Nat} (h : c.Derives (Matches c.expressions part) letter ps) :
    c.Derives (Repeats (Matches c.expressions part) least most) letter (repeated ps part least most) := by
  intro word
  rw [repeats_cons, repeated]
  split
  · simp [*]
  have (v : Word) : c.Words (if most = some 1 ∧ least ≤ 1 then .done else .repeats part (least - 1) (most.map (· - 1))) v ↔
      Repeats (Matches c.expressions part) (least - 1) (most.map (· - 1)) v := by
    split
    · cases v <;> simp [Words, repeats_nil, repeats_cons, *] <;> omega
    · rfl
  simp only [words_followed, this, ← h _]
  exact and_iff_right ‹_›

/-- The labels that decide what the derivatives by a letter are. -/
def labels (c : Context) : List Label :=
  c.expressions.toList.filterMap (fun | .letters label => some label | _ => none) ++
    c.exits.toList.flatMap (·.toList.flatMap (·.transitions.map (·.label)))

/-- No label tells the two letters apart. -/
def Same (c : Context) (letter sample : Nat) : Prop := ∀ label ∈ c.labels, label.has letter = label.has sample

variable {sample : Nat}

theorem Valid.moved (valid : c.Valid) (same : c.Same letter sample) (m q : Nat) :
    c.Derives (c.Words (.state m q)) letter (c.moved sample m q) := by
  intro word
  have same : ∀ t ∈ (c.exitsOf m q).transitions, t.label.has letter = t.label.has sample := fun t mem => by
    refine same _ (List.mem_append_right _ ?_)
    unfold exitsOf at mem
    cases found : c.exits[m]?.bind (·[q]?) <;> simp [found] at mem
    have ⟨_, outer, inner⟩ := Option.bind_eq_some_iff.mp found
    simp only [List.mem_flatMap, Array.mem_toList_iff]
    exact ⟨_, Array.mem_of_getElem? outer, _, Array.mem_of_getElem? inner, List.mem_map_of_mem mem⟩
  rw [(valid.exits m q).cons]
  simp only [Context.moved, List.mem_map, List.mem_filter]
  exact ⟨fun ⟨t, mem, has, h⟩ => ⟨_, ⟨t, ⟨mem, same t mem ▸ has⟩, rfl⟩, h⟩, by grind⟩

def firstEntry (c : Context) (letter : Nat) (earlier : Array (List Derivative)) (n : Nat) : List Derivative :=
  let known (m : Nat) := earlier[m]?.getD []
  match c.expressions[n]? with
  | none | some .emptyWord => []
  | some (.letters label) => if label.has letter then [.done] else []
  | some (.concat first second) =>
    (followed (known first) (c.start second) ++ if c.empty[first]?.getD false then known second else []).eraseDups
  | some (.union parts) => (parts.flatMap known).eraseDups
  | some (.intersection parts) => parts.foldr (fun part rest => paired (known part) rest) [.all]
  | some (.complement part) => negated (known part)
  | some (.repeats part least most) => repeated (known part) part least most
  | some (.automaton automaton) => c.moved letter n automaton.initial

/-- The derivatives of each expression by `letter`. -/
def firsts (c : Context) (letter : Nat) : Array (List Derivative) := tabulate c.expressions.size (c.firstEntry letter)

theorem Valid.firsts (valid : c.Valid) (same : c.Same letter sample) :
    ∀ n, c.Derives (Matches c.expressions n) letter ((c.firsts sample)[n]?.getD []) := by
  refine tabulate_spec (fun n => c.Derives (Matches c.expressions n) letter) (fun earlier n exists' known => ?_)
    (by simp +contextual [Derives, not_matches])
  have found := Array.getElem?_eq_getElem exists'
  generalize c.expressions[n] = expression at found
  replace known := fun m mem => known m (valid.ordered.earlier found m mem)
  refine .congr ?_ fun _ => valid.ordered.matches found
  cases expression <;> simp only [firstEntry, found, Expression.Matches, Expression.parts] at known ⊢
  case emptyWord => simp [Derives]
  case letters label =>
    have := same label (List.mem_append_left _ (List.mem_filterMap.mpr ⟨_, by
      simpa using Array.mem_of_getElem? found, rfl⟩))
    cases has : label.has sample <;> simp_all [Derives, Words, and_assoc]
  case concat => exact ((known _ (by simp)).concat (known _ (by simp)) (valid.empty _) fun _ => valid.start).eraseDups
  case union parts =>
    refine .eraseDups fun word => ?_
    have := fun m mem => known m mem word
    simp only [List.mem_flatMap]; grind
  case intersection parts =>
    clear found
    induction parts with
    | nil => simp [Derives, Words]
    | cons part rest ih =>
      exact ((known part (.head _)).both (ih fun m mem => known m (.tail _ mem))).congr fun _ => List.forall_mem_cons
  case complement => exact (known _ (.head _)).not
  case repeats => exact (known _ (.head _)).repeats
  case automaton => exact (valid.moved same n _).congr (by simp [Words, valid.graphs found])

/-- The derivatives of a derivative by `letter`, given the `firsts` for that letter. -/
def derive (c : Context) (letter : Nat) (firsts : Array (List Derivative)) : Derivative → List Derivative
  | .done | .nothing => []
  | .all => [.all]
  | .node n => firsts[n]?.getD []
  | .repeats part least most => repeated (firsts[part]?.getD []) part least most
  | .state m q => c.moved letter m q
  | .concat first second =>
    followed (c.derive letter firsts first) second ++ if c.accepts first then c.derive letter firsts second else []
  | .both first second => paired (c.derive letter firsts first) (c.derive letter firsts second)
  | .either first second => c.derive letter firsts first ++ c.derive letter firsts second
  | .not inner => negated (c.derive letter firsts inner)

theorem Valid.derive (valid : c.Valid) (same : c.Same letter sample) (d : Derivative) :
    c.Derives (c.Words d) letter (c.derive sample (c.firsts sample) d) := by
  induction d with
  | node n => exact valid.firsts same n
  | repeats part => exact (valid.firsts same part).repeats
  | state m q => exact valid.moved same m q
  | concat _ _ first second => exact first.concat second valid.accepts fun _ => .rfl
  | both _ _ first second => exact first.both second
  | not _ inner => exact inner.not
  | either _ _ first second => intro word; simp [Words, Context.derive, first word, second word, or_and_right, exists_or]
  | _ => simp [Derives, Words, Context.derive]

end Context

end Sepcert
