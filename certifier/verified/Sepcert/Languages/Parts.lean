import Sepcert.Automata.Intersection

/-!
# The parts of a word

A language reads its word group by group, with the joint in between (`Concat`). Where no group but the last reads
the joint, the word alone says which part each group has (`part`), and the groups can be taken in any order.
-/

namespace Sepcert

def Concat (I : Nat → Prop) : List (List Machine) → Word → Valuation → Prop
  | [], _, _ => False
  | [group], word, sum => AllAccept I group word sum
  | group :: rest, word, sum =>
    ∃ u v a b, AllAccept I group u a ∧ Concat I rest v b ∧ word = u ++ joint :: v ∧ sum = a + b

/-- The part of group `g`, in a word that begins in group `current` and has no group after `last`. -/
def part (last g : Nat) : (current : Nat) → Word → Word
  | _, [] => []
  | current, letter :: rest =>
    if letter = joint ∧ current < last then part last g (current + 1) rest
    else if current = g then letter :: part last g current rest
    else part last g current rest

/-- The group in which that word ends. -/
def reached (last current : Nat) (word : Word) : Nat := min last (current + word.count joint)

variable {last g current : Nat} {u v word : Word} {I : Nat → Prop} {sum : Valuation}

theorem part_append (h : current ≤ last) :
    part last g current (u ++ v) = part last g current u ++ part last g (reached last current u) v := by
  induction u generalizing current with
  | nil => simp [part, reached, h]
  | cons letter rest ih =>
    simp only [List.cons_append, part]
    split
    · rw [ih (by omega)]; congr 2; grind [reached]
    · have : reached last current (letter :: rest) = reached last current rest := by grind [reached]
      split <;> simp [ih h, this]

theorem part_earlier (h : g < current) : part last g current word = [] := by
  fun_induction part last g current word <;> grind

theorem part_whole (h : joint ∉ word ∨ current = last) : part last g current word = if current = g then word else
    [] := by
  fun_induction part last g current word <;> grind

theorem part_subset : ∀ letter ∈ part last g current word, letter ∈ word := by
  fun_induction part last g current word <;> grind

theorem part_split (free : joint ∉ u) (h : current < last) :
    part last g current (u ++ joint :: v) = if current = g then u else part last g (current + 1) v := by
  have : reached last current u = current := by simp [reached, List.count_eq_zero.mpr free]; omega
  rw [part_append (by omega), part_whole (.inl free), this, part, if_pos (And.intro rfl h)]
  split <;> simp [part_earlier, *]

/-- No word of the group has the joint. -/
def jointFree (group : List Machine) : Bool := group.head?.any (·.readsBelow joint)

theorem AllAccept.jointFree {group : List Machine} (accepts : AllAccept I group word sum) (free : jointFree group) :
    joint ∉ word := by
  cases group with
  | nil => contradiction
  | cons m _ =>
    obtain ⟨_, _, accepts, -⟩ := accepts
    exact fun mem => Nat.lt_irrefl _ (accepts.below free _ mem)

theorem Concat.joints {groups : List (List Machine)} (h : Concat I groups word sum) (free : ∀ group ∈ groups,
    jointFree group) :
    word.count joint + 1 = groups.length := by
  fun_induction Concat I groups word sum with
  | case1 => contradiction
  | case2 group => simp [List.count_eq_zero.mpr (AllAccept.jointFree h (free _ List.mem_cons_self))]
  | case3 group rest _ _ _ ih =>
    obtain ⟨u, v, _, b, first, later, rfl, -⟩ := h
    simp [List.count_eq_zero.mpr (first.jointFree (free _ List.mem_cons_self)), ih v b later fun _ mem =>
      free _ (.tail _ mem)]

theorem concat_iff_parts {groups : List (List Machine)} (free : ∀ group ∈ groups.dropLast, jointFree group)
    (length : current + groups.length = last + 1) (h : current ≤ last) :
    Concat I groups word sum ↔ reached last current word = last ∧
      Adds (fun entry => AllAccept I entry.1 (part last entry.2 current word)) (groups.zipIdx current) sum := by
  induction groups generalizing current word sum with
  | nil => simp at length; omega
  | cons group rest ih =>
    rcases rest with _ | ⟨second, rest⟩
    · obtain rfl : current = last := by simpa using length
      simp [Concat, reached, Adds.singleton, part_whole]
    have earlier : current < last := by simp at length; omega
    have ⟨firstFree, laterFree⟩ := List.forall_mem_cons.mp free
    have split (u v : Word) (free : joint ∉ u) :
        (∃ a b, AllAccept I group u a ∧ Concat I (second :: rest) v b ∧ sum = a + b) ↔
            reached last current (u ++ joint :: v) = last ∧
          Adds (fun entry => AllAccept I entry.1 (part last entry.2 current (u ++ joint :: v)))
            ((group :: second :: rest).zipIdx current) sum := by
      have ends : reached last current (u ++ joint :: v) = reached last (current + 1) v := by
        simp [reached, List.count_eq_zero.mpr free]; omega
      have later (b : Valuation) := Adds.congr (items := (second :: rest).zipIdx (current + 1)) (sum := b)
        (R := fun entry => AllAccept I entry.1 (part last entry.2 current (u ++ joint :: v)))
        (S := fun entry => AllAccept I entry.1 (part last entry.2 (current + 1) v)) fun entry mem _ => by
          rw [part_split free earlier, if_neg (by have := List.le_snd_of_mem_zipIdx mem; omega)]
      rw [List.zipIdx_cons, Adds.eq_2, ends]
      simp only [later, ih (current := current + 1) laterFree (by simp at length ⊢; omega) earlier]
      simp only [part_split free earlier, if_true]
      grind
    constructor
    · rintro ⟨u, v, a, b, first, later, rfl, same⟩
      exact (split u v (first.jointFree firstFree)).mp ⟨a, b, first, later, same⟩
    · intro h
      obtain ⟨u, v, rfl, free⟩ := List.eq_append_cons_of_mem (a := joint) (xs := word)
        (List.count_pos_iff.mp (by have := h.1; rw [reached] at this; omega))
      have ⟨a, b, first, later, same⟩ := (split u v free).mpr h
      exact ⟨u, v, a, b, first, later, rfl, same⟩

/-- Each of the first `count` groups accepts its part. A group that does not exist accepts anything. -/
def GroupsAccept (I : Nat → Prop) (groups : List (List Machine)) (count : Nat) (parts : Nat → Word) (sum : Valuation) :
    Prop :=
  Adds (fun g => AllAccept I (groups[g]?.getD []) (parts g)) (List.range count) sum

/-- The groups can be told apart in a word, and `last` is the last of them. -/
def Cuts (groups : List (List Machine)) (last : Nat) : Prop := groups.length = last + 1 ∧ ∀ group ∈ groups.dropLast,
    jointFree group
deriving Decidable

theorem Cuts.concat {groups : List (List Machine)} (cuts : Cuts groups last) :
    Concat I groups word sum ↔ reached last 0 word = last ∧ GroupsAccept I groups (last + 1)
    (part last · 0 word) sum := by
  have : groups.zipIdx = (List.range (last + 1)).map fun g => (groups[g]?.getD [], g) :=
    List.ext_getElem (by simp [cuts.1]) (by simp +contextual)
  rw [concat_iff_parts (current := 0) cuts.2 (by simpa using cuts.1) (Nat.zero_le _), this, Adds.map, GroupsAccept]

end Sepcert
