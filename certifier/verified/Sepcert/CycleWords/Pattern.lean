import Sepcert.Basic.Chain
import Sepcert.Basic.Eventually
import Sepcert.Basic.Sums
import Sepcert.Evidence

/-!
# Patterns of moves and cycles

A cycle word is a list of pieces. Whatever follows the pieces once, and returns from each cycle to where it was,
follows each reading. A sum over a reading is linear in `k`. And no DFA tells two readings apart for suitable `k`.
-/

namespace Sepcert

inductive Piece
  | once (move : Move)
  | cycle (moves : List Move) (exponent : Int) (rates : List Int)

namespace Piece

def reading (side k : Nat) : Piece → List Move
  | once move => [move]
  | cycle moves exponent rates => (List.replicate (exponent + k * rates.getD side 0).toNat moves).flatten

/-- A cycle is pumped on all sides, or on none. -/
def Pumps (sides : Nat) : Piece → Bool
  | once _ => true
  | cycle _ exponent rates =>
    (∀ side < sides, 0 < rates.getD side 0) ∨ (∀ side < sides, rates.getD side 0 = 0) ∧ 0 ≤ exponent

/-- Each move, with how often a reading takes it: a fixed number, and a flow that `k` multiplies. -/
def weights (side : Nat) : Piece → List (Move × Int × Int)
  | once move => [(move, 1, 0)]
  | cycle moves exponent rates => moves.map (·, exponent, rates.getD side 0)

end Piece

def reading (pieces : List Piece) (side k : Nat) : List Move := pieces.flatMap (·.reading side k)

def wordOf (moves : List Move) : Word := moves.filterMap (·.letter)

/-- The state after the pieces, if `next` allows each move and each cycle returns. -/
def follow (next : Nat → Move → Option Nat) (state : Nat) : List Piece → Option Nat
  | [] => some state
  | .once move :: rest => (next state move).bind (follow next · rest)
  | .cycle moves .. :: rest => if moves.foldlM next state = some state then follow next state rest else none

variable {pieces : List Piece} {sides side : Nat}

theorem follow_sound {next : Nat → Move → Option Nat} {first last : Nat} (h : follow next first pieces = some last)
    (side k : Nat) :
    Chain (next · · = some ·) first (reading pieces side k) last := by
  have around (moves : List Move) : ∀ first last, moves.foldlM next first = some last →
      Chain (next · · = some ·) first moves last := by
    induction moves <;> simp [Option.bind_eq_some_iff]; grind
  induction pieces generalizing first with
  | nil => cases h; exact .nil
  | cons piece rest ih =>
    cases piece <;> simp only [follow, Option.bind_eq_some_iff, Option.ite_none_right_eq_some] at h
    · obtain ⟨_, step, later⟩ := h; exact .cons step (ih later)
    refine chain_append.mpr ⟨first, ?_, ih h.2⟩
    dsimp only [Piece.reading]
    induction Int.toNat _ with
    | zero => exact .nil
    | succ _ ih => exact chain_append.mpr ⟨first, around _ _ _ h.1, ih⟩

theorem reading_sums (pumps : ∀ piece ∈ pieces, piece.Pumps sides) (exists' : side < sides) : Eventually fun k => ∀ f :
    Move → Int,
    sumOf (reading pieces side k) f = sumOf (pieces.flatMap (·.weights side)) fun w => (w.2.1 + k * w.2.2) * f w.1 := by
  simp only [reading, sumOf_flatMap]
  refine (Eventually.all (P := fun piece k => ∀ f : Move → Int, sumOf (piece.reading side k) f =
    sumOf (piece.weights side) fun w => (w.2.1 + k * w.2.2) * f w.1) fun piece mem => ?_).mono fun _ h f =>
      sumOf_congr fun piece mem => h piece mem f
  cases piece with
  | once => exact .always (by simp [Piece.reading, Piece.weights])
  | cycle moves exponent rates =>
    have repeats (n : Nat) (f : Move → Int) : sumOf (List.replicate n moves).flatten f = n * sumOf moves f := by
      induction n <;> simp [List.replicate_succ, *]; grind
    have natural : Eventually fun k => 0 ≤ exponent + k * rates.getD side 0 := by
      rcases of_decide_eq_true (pumps _ mem) with positive | ⟨zero, _⟩
      · exact (Eventually.rises (positive side exists') (-exponent)).mono (by omega)
      · exact .always fun k => by rw [zero side exists']; omega
    exact natural.mono fun k h f => by
      simp only [Piece.reading, Piece.weights, repeats, Int.toNat_of_nonneg h, sumOf_map, sumOf_mul]

/-- By the pigeonhole principle, reading one word over and over puts a DFA into a loop. -/
theorem Dfa.loops (dfa : Dfa) (word : Word) (q : Fin dfa.size) : ∃ start period, 0 < period ∧ ∀ n ≥ start, ∀ laps,
    (List.replicate (n + laps * period) word).flatten.foldl dfa.next q =
    (List.replicate n word).flatten.foldl dfa.next q := by
  let after (n : Nat) := (List.replicate n word).flatten.foldl dfa.next q
  have ⟨a, b, less, same⟩ : ∃ a b, a < b ∧ after a = after b := Classical.byContradiction fun none => by
    have distinct : ((List.range (dfa.size + 1)).map after).Nodup :=
      List.pairwise_map.mpr (List.pairwise_lt_range.imp fun less same => none ⟨_, _, less, same⟩)
    have := distinct.length_le_of_subset fun q _ => List.mem_finRange q
    simp at this; omega
  have shift (n : Nat) : after (b + n) = after (a + n) := by
    simp only [after, ← List.replicate_append_replicate, List.flatten_append, List.foldl_append] at same ⊢
    rw [same]
  refine ⟨a, b - a, by omega, fun n large laps => show after _ = after _ from ?_⟩
  induction laps with
  | zero => simp
  | succ laps ih =>
    have := shift (n + laps * (b - a) - a)
    rw [← ih, Nat.succ_mul]
    grind

theorem Dfa.confuses (dfa : Dfa) (pumps : ∀ piece ∈ pieces, piece.Pumps 2) :
    Eventually fun k => ∀ q, (wordOf (reading pieces 0 k)).foldl dfa.next q =
    (wordOf (reading pieces 1 k)).foldl dfa.next q := by
  refine (Eventually.all (P := fun piece k => ∀ q ∈ List.finRange dfa.size,
    (wordOf (piece.reading 0 k)).foldl dfa.next q = (wordOf (piece.reading 1 k)).foldl dfa.next q) (items := pieces)
    fun piece mem => .all fun q _ => ?_).mono fun k h => ?_
  · cases piece with
    | once => exact .always fun _ => rfl
    | cycle moves exponent rates =>
      simp only [Piece.reading, wordOf, List.filterMap_flatten, List.map_replicate]
      rcases of_decide_eq_true (pumps _ mem) with positive | ⟨zero, _⟩
      case inr => exact .always fun k => by rw [zero 0 (by omega), zero 1 (by omega)]
      have ⟨start, period, periodic, loops⟩ := dfa.loops (wordOf moves) q
      refine ((Eventually.multiple periodic).and (.rises Int.one_pos (start - exponent))).mono fun k ⟨⟨j, multiple⟩,
        large⟩ => ?_
      have laps (rate : Int) (h : 0 < rate) :
          ∃ laps, (exponent + k * rate).toNat = (exponent + k).toNat + laps * period := by
        obtain ⟨r, rfl⟩ := Int.eq_succ_of_zero_lt h
        have : (k : Int) * (r + 1) = k + (j * r * period : Nat) := by subst multiple; grind
        exact ⟨j * r, by omega⟩
      have ⟨_, left⟩ := laps _ (positive 0 (by omega))
      have ⟨_, right⟩ := laps _ (positive 1 (by omega))
      rw [left, right]
      exact (loops _ (by omega) _).trans (loops _ (by omega) _).symm
  · clear pumps
    induction pieces with
    | nil => exact fun _ => rfl
    | cons piece rest ih =>
      have ⟨first, others⟩ := List.forall_mem_cons.mp h
      simp only [reading, wordOf, List.flatMap_cons, List.filterMap_append, List.foldl_append] at first ih ⊢
      exact fun q => by rw [first q (List.mem_finRange q), ih others]

end Sepcert
