import Sepcert.Basic.Chain
import Sepcert.Sets.Monadic

/-!
# What a finite automaton can track

By the theorem of Myhill and Nerode, a DFA is an equivalence of words that has finitely many classes and survives
appending. Such equivalences are closed under the operations here, so no other file builds a DFA.
-/

namespace Sepcert

variable {α β γ : Type}

/-- An equivalence with finitely many classes. -/
structure FiniteIndex (R : α → α → Prop) : Prop where
  equivalence : Equivalence R
  finite : ∃ representatives : List α, ∀ a, ∃ r ∈ representatives, R a r

namespace FiniteIndex

variable {R S : α → α → Prop}

theorem congr (h : FiniteIndex R) (same : ∀ a b, R a b ↔ S a b) : FiniteIndex S :=
  (funext fun a => funext fun b => propext (same a b) : R = S) ▸ h

/-- Having the same value, of finitely many. -/
theorem kernel (f : α → β) (values : List β) (h : ∀ a, f a ∈ values) : FiniteIndex fun a b => f a = f b := by
  classical
  refine ⟨⟨fun _ => rfl, Eq.symm, Eq.trans⟩, values.filterMap fun value => if h : ∃ a, f a = value then
    some h.choose else none, fun a => ?_⟩
  have exists' : ∃ b, f b = f a := ⟨a, rfl⟩
  exact ⟨exists'.choose, List.mem_filterMap.mpr ⟨f a, h a, dif_pos exists'⟩, exists'.choose_spec.symm⟩

theorem classify (h : FiniteIndex R) : ∃ (f : α → α) (values : List α), (∀ a, f a ∈ values) ∧ ∀ a b, f a = f b ↔
    R a b := by
  classical
  have ⟨⟨refl, symm, trans⟩, values, represents⟩ := h
  have found (a : α) : (values.find? (R a ·)).isSome := by simpa using represents a
  have related (a : α) : R a ((values.find? (R a ·)).get (found a)) := by
    simpa using List.find?_some (Option.some_get (found a)).symm
  refine ⟨fun a => (values.find? (R a ·)).get (found a), values, fun a =>
    List.mem_of_find?_eq_some (Option.some_get _).symm, fun a b => ⟨?_, ?_⟩⟩
  · exact fun same => trans (related a) (symm (by simpa only [same] using related b))
  · intro h
    simp only [show R a = R b from funext fun c => propext ⟨trans (symm h), trans h⟩]

theorem and (first : FiniteIndex R) (second : FiniteIndex S) : FiniteIndex fun a b => R a b ∧ S a b := by
  have ⟨f, fs, hf, sameF⟩ := first.classify
  have ⟨g, gs, hg, sameG⟩ := second.classify
  exact (kernel (fun a => (f a, g a)) (fs.flatMap fun x => gs.map (x, ·)) (by simp [hf, hg])).congr
    (by simp [sameF, sameG])

theorem comap (h : FiniteIndex R) (g : β → α) : FiniteIndex fun a b => R (g a) (g b) :=
  have ⟨f, values, mem, same⟩ := h.classify
  (kernel (fun a => f (g a)) values fun _ => mem _).congr fun _ _ => same _ _

theorem all {R : γ → α → α → Prop} (items : List γ) (h : ∀ item ∈ items, FiniteIndex (R item)) :
    FiniteIndex fun a b => ∀ item ∈ items, R item a b := by
  induction items with
  | nil => exact (kernel (fun _ => ()) [()] (by simp)).congr (by simp)
  | cons item rest ih =>
    simp only [List.forall_mem_cons] at h ⊢
    exact h.1.and (ih h.2)

theorem iff (P : α → Prop) : FiniteIndex fun a b => P a ↔ P b :=
  (kernel P [True, False] fun a => by by_cases h : P a <;> simp [h]).congr (by simp)

end FiniteIndex

/-- The equivalence "these words lead to the same state" of some DFA. -/
structure Trackable (R : List α → List α → Prop) : Prop extends FiniteIndex R where
  append : ∀ {u v} (w : List α), R u v → R (u ++ w) (v ++ w)

namespace Trackable

variable {R S : List α → List α → Prop}

theorem and (first : Trackable R) (second : Trackable S) : Trackable fun u v => R u v ∧ S u v :=
  ⟨first.toFiniteIndex.and second.toFiniteIndex, fun w h => ⟨first.append w h.1, second.append w h.2⟩⟩

theorem all {R : γ → List α → List α → Prop} (items : List γ) (h : ∀ item ∈ items, Trackable (R item)) :
    Trackable fun u v => ∀ item ∈ items, R item u v :=
  ⟨.all items fun item mem => (h item mem).toFiniteIndex, fun w related item mem =>
    (h item mem).append w (related item mem)⟩

/-- The states to which a word leads, in a graph with finitely many. -/
theorem chains (step : Nat → α → Nat → Prop) (start : Nat) (states : List Nat) (h : ∀ p item q, step p item q →
    q ∈ states) :
    Trackable fun u v => ∀ q, Chain step start u q ↔ Chain step start v q := by
  refine ⟨(FiniteIndex.all (start :: states) fun q _ => .iff (Chain step start · q)).congr fun u v =>
    ?_, by simp +contextual [chain_append]⟩
  have reachable {w q} (chain : Chain step start w q) : q ∈ start :: states :=
    chain.invariant (· ∈ start :: states) List.mem_cons_self fun _ _ _ _ step => .tail _ (h _ _ _ step)
  exact ⟨fun same q => ⟨fun c => (same q (reachable c)).mp c, fun c => (same q (reachable c)).mpr c⟩, fun same q _ =>
    same q⟩

/-- How often some items occur, modulo `modulus` and up to `limit`. -/
theorem counts (test : α → Bool) {modulus : Nat} (positive : 0 < modulus) (limit : Nat) :
    Trackable fun u v => u.countP test % modulus = v.countP test % modulus ∧ min (u.countP test) limit =
    min (v.countP test) limit := by
  refine ⟨.and (.kernel _ (List.range modulus) fun _ => List.mem_range.mpr (Nat.mod_lt _ positive))
    (.kernel _ (List.range (limit + 1)) fun _ => List.mem_range.mpr (by omega)), fun w h => ?_⟩
  simp only [List.countP_append]
  exact ⟨by rw [Nat.add_mod, h.1, ← Nat.add_mod], by omega⟩

/-- The subset construction: a DFA can track the classes of all the lists that a word is the image of. -/
theorem image (h : Trackable R) (f : α → Option β) : ∃ E : List β → List β → Prop, Trackable E ∧
    ∀ list word, E (list.filterMap f) word → ∃ other, other.filterMap f = word ∧ R list other := by
  have ⟨⟨⟨refl, symm, trans⟩, representatives, represents⟩, append⟩ := h
  let over (list : List α) (word : List β) := ∃ other, other.filterMap f = word ∧ R list other
  have extend {u v w : List β} (same : ∀ list, over list u → over list v) (list : List α) :
      over list (u ++ w) → over list (v ++ w) := by
    intro ⟨_, spells, related⟩
    obtain ⟨front, back, rfl, rfl, rfl⟩ := List.filterMap_eq_append_iff.mp spells
    obtain ⟨other, rfl, close⟩ := same front ⟨front, rfl, refl _⟩
    exact ⟨other ++ back, List.filterMap_append, trans related (append back close)⟩
  refine ⟨fun u v => ∀ list, over list u ↔ over list v, ⟨?_, fun w same list => ?_⟩, fun list word same =>
    (same list).mp ⟨list, rfl, refl _⟩⟩
  · refine (FiniteIndex.all representatives fun r _ => .iff (over r)).congr fun u v =>
      ⟨fun same list => ?_, fun same r _ => same r⟩
    have ⟨r, mem, close⟩ := represents list
    have (word : List β) : over list word ↔ over r word :=
      exists_congr fun _ => and_congr_right' ⟨trans (symm close), trans close⟩
    rw [this, this, same r mem]
  · exact ⟨extend (fun list => (same list).mp) list, extend (fun list => (same list).mpr) list⟩

/-- Two languages are separable if no words of the two are equivalent and have alike vectors. -/
theorem separates {E : Word → Word → Prop} (h : Trackable E) {observations : List (String × Observation)}
    (valid : ∀ entry ∈ observations, entry.2.Valid) {left right : Words}
    (apart : ∀ u v x y, E u v → left u x → right v y → ¬ AlikePoints [] observations y x) :
    ∃ dfa : Dfa, Separates dfa.words left right := by
  have ⟨⟨⟨refl, symm, trans⟩, words, represents⟩, append⟩ := h
  have ⟨state, stands⟩ :=
      Classical.axiomOfChoice (r := fun word (q : Fin words.length) => E word words[q]) fun word => by
    have ⟨_, mem, close⟩ := represents word
    obtain ⟨q, h, rfl⟩ := List.getElem_of_mem mem
    exact ⟨⟨q, h⟩, close⟩
  have ⟨accept, defines⟩ := Classical.axiomOfChoice fun q : Fin words.length =>
    definable_closure (parameters := []) valid fun x => ∃ word, E word words[q] ∧ left word x
  let dfa : Dfa := ⟨words.length, state [], fun q letter => state (words[q] ++ [letter]), accept⟩
  have tracks (word : Word) : ∀ read (q : Fin words.length), E read words[q] →
      E (read ++ word) words[show Fin words.length from word.foldl dfa.next q] := by
    induction word with
    | nil => simp
    | cons letter rest ih =>
      exact fun read q close => List.append_cons .. ▸ ih _ _ (trans (append [letter] close) (stands _))
  refine ⟨dfa, fun word x => ⟨fun has => ?_, fun has accepted => ?_⟩⟩ <;> have close := tracks word [] _ (stands [])
  · exact (defines _ x).mpr ⟨x, ⟨word, close, has⟩, .refl⟩
  · have ⟨y, ⟨other, related, hasOther⟩, alike⟩ := (defines _ x).mp accepted
    exact apart other word y x (trans related (symm close)) hasOther has alike

end Trackable

end Sepcert
