import Sepcert.CycleWords.Side

/-! # Cycle words: `nonempty`, `inseparable` and `not regular` -/

namespace Sepcert.CycleWord

/-- The skeleton with the cycles in their places. -/
def arrange (word : CycleWord) : List Piece :=
  let cycles := groupBy (·.after) word.cycles
  let after (n : Nat) := (cycles.getD n []).map fun cycle =>
    Piece.cycle (cycle.moves.filterMap (word.moves[·]?)) cycle.exponent cycle.rates
  after 0 ++ (word.skeleton.filterMap (word.moves[·]?)).zipIdx.flatMap fun (move, n) => .once move :: after (n + 1)

/-- The rules of the format on which no proof depends. `members` are the automata that the moves speak of. -/
def checkForm (word : CycleWord) (sides : Nat) (members : List Member) : Check Unit := do
  require (word.targets.sides.size = sides ∧ word.flows.length = sides ∧ word.cycles.all (·.rates.length = sides))
    "there is not one ray, flow and rate for each side"
  require ((word.skeleton ++ word.cycles.flatMap (·.moves)).all (· < word.moves.size)) "a move does not exist"
  let places := word.cycles.map (·.after) ++ [word.skeleton.length]
  require ((places.zip places.tail).all fun (a, b) => a ≤ b) "the cycles are not in order along the skeleton"
  require (sides = 1 → word.cycles.all (·.rates = [0])) "a single word has a cycle that is pumped"
  let groups := groupBy (·.group) members
  each word.moves.toList fun move => do
    let group := groups.getD move.group []
    let fits (member : Member) := if move.transitions[member.position]?.join.isNone then move.letter.isNone
      else (member.transition move).any (·.label.Reads move.letter)
    if move.isJoint then
      require (move.letter = some joint ∧ move.group + 1 ∈ groups) "a joint move leads to no group"
    else
      require (move.transitions.size = group.length ∧ group.all fits)
        "a move does not have one fitting transition for each automaton of its group"
  each word.flows.zipIdx fun (listed, side) => do
    let flows := Terms.collect (word.cycles.flatMap fun cycle => cycle.moves.map (·, cycle.rates.getD side 0))
    require (flows.map (·.1) = word.biCancelable ∧ flows.map (·.2) = listed) "the flows are not those of the cycles"

def pieces (word : CycleWord) (sides : Nat) (members : List Member) : Check (List Piece) := do
  word.checkForm sides members
  let pieces := word.arrange
  require (∀ piece ∈ pieces, piece.Pumps sides)
    "a cycle is pumped on one side only, or is repeated a negative number of times"
  pure pieces

variable {word : CycleWord} {table : Table} {system left right : System}

theorem pieces_pump {sides : Nat} {members : List Member} {found : List Piece}
    (h : word.pieces sides members = .ok found) :
    ∀ piece ∈ found, piece.Pumps sides := by
  passed [pieces] at h; exact h.2.2 ▸ h.2.1

/-- No DFA separates two languages if the two readings end up in them. -/
theorem inseparable {pieces : List Piece} {rays : Rays} {goal : Condition} {left right : Words} (wf : table.WellFormed)
    (pumps : ∀ piece ∈ pieces, piece.Pumps 2) (parallel : rays.checkSide table [] 1 goal = .ok ())
    (first : Eventually fun k => left (wordOf (reading pieces 0 k)) (table.point (rays.assignment table 0 k)))
    (second : Eventually fun k => right (wordOf (reading pieces 1 k)) (table.point (rays.assignment table 1 k))) :
    ¬ ∃ dfa : Dfa, Separates dfa.words left right := by
  intro ⟨dfa, separates⟩
  have vectors := Eventually.all (items := List.finRange dfa.size) fun q _ =>
    Rays.side_agrees wf parallel (dfa.accept q)
  have ⟨k, ⟨first, second⟩, words, vectors⟩ := ((first.and second).and ((dfa.confuses pumps).and vectors)).witness
  refine (separates _ _).2 second ?_
  rw [Dfa.words, ← words]
  exact (vectors _ (List.mem_finRange _)).mp ((separates _ _).1 first)

def checkNonempty (word : CycleWord) (table : Table) (system : System) : Check Unit := do
  let reader := system.reader (fun _ => 0) 0
  let pieces ← word.pieces 1 reader.members
  reader.check table pieces word.targets (reader.goal pieces)

theorem nonempty_sound (plain : table.Plain) (h : word.checkNonempty table system = .ok ()) :
    ∃ word x, system.words table word x :=
  have ⟨_, arranged, checked⟩ := bind_ok.mp h
  have ⟨_, holds, follows⟩ := (Reader.check_sound plain (pieces_pump arranged) checked Nat.one_pos).witness
  ⟨_, _, follows.inside holds⟩

def checkPair (word : CycleWord) (table : Table) (left right : System) : Check Unit := do
  require (left.groups.length = right.groups.length) "the languages have different numbers of groups"
  let first := left.reader (fun _ => 0) 0
  let second := right.reader (fun g => (left.groups.getD g []).length) 1
  let pieces ← word.pieces 2 (first.members ++ second.members)
  first.check table pieces word.targets (first.goal pieces)
  second.check table pieces word.targets (second.goal pieces)

theorem pair_sound (plain : table.Plain) (h : word.checkPair table left right = .ok ()) :
    ¬ ∃ dfa : Dfa, Separates dfa.words (left.words table) (right.words table) := by
  passed [checkPair] at h
  obtain ⟨-, pieces, arranged, first, second⟩ := h
  have pumps := pieces_pump arranged
  have inLeft := (Reader.check_sound plain pumps first Nat.two_pos).mono fun _ h => h.2.inside h.1
  have inRight := (Reader.check_sound plain pumps second Nat.one_lt_two).mono fun _ h => h.2.inside h.1
  have parallel := Reader.check_rays second
  simp only [System.reader] at inLeft inRight parallel
  exact inseparable plain.toWellFormed pumps parallel inLeft inRight

/-- In a flattened word the moves also speak of the complement. That takes the same transitions as the automaton, so the
proof has no need of it. -/
def checkNotRegular (word : CycleWord) (table : Table) (system : System) : Check Unit := do
  let (first, second) := (system.reader (fun _ => 0) 0, system.reader (fun _ => 0) 1)
  let complements : List Member := if word.flattened
    then first.members.map fun member =>
      { group := 0, position := 1, machine := member.machine.complement system.letters } else []
  let pieces ← word.pieces 2 (first.members ++ complements)
  require (complements.all fun member => (member.last pieces).isSome) "the moves are no path of the complement"
  require (∀ member ∈ second.members, member.machine.hasOneRun ((member.last pieces).getD 0)) "an automaton is ambiguous"
  table.checkMentions (second.goal pieces).lits system.counters.contains
  first.check table pieces word.targets (first.goal pieces)
  second.check table pieces word.targets (second.goal pieces).not

theorem not_regular_sound (plain : table.Plain) (h : word.checkNotRegular table system = .ok ()) :
    ¬ ∃ dfa : Dfa, Separates dfa.words (system.words table) (system.others table) := by
  passed [checkNotRegular] at h
  obtain ⟨pieces, arranged, -, unique, free, first, second⟩ := h
  have pumps := pieces_pump arranged
  have inside := (Reader.check_sound plain pumps first Nat.two_pos).mono fun _ h => h.2.inside h.1
  have outside := Reader.check_sound plain pumps second Nat.one_lt_two
  have parallel := Reader.check_rays second
  simp only [System.reader] at inside parallel
  exact inseparable plain.toWellFormed pumps parallel inside <| outside.mono fun _ ⟨fails, follows⟩ =>
    ⟨follows.letters, Table.point_in_space follows.admits, follows.outside plain unique free fails _⟩

end Sepcert.CycleWord
