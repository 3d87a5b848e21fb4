import Sepcert.Automata.Ambiguity
import Sepcert.Automata.Complement
import Sepcert.CycleWords.Members
import Sepcert.Sets.Rays

/-!
# One side of a cycle word

For large `k`, each automaton has a run on the side's reading, and the counters follow the side's ray. If the
targets hold along the ray, the reading is in the language. If they fail and the automata are deterministic, it is
not.
-/

namespace Sepcert

/-- A system, read with the rates and the ray of side `side`. -/
structure Reader where
  system : System
  members : List Member
  side : Nat

def System.reader (system : System) (offset : Nat → Nat) (side : Nat) : Reader := ⟨system, system.members offset, side⟩

namespace Reader

/-- The constraint, and the targets of the states where the automata end. -/
def goal (reader : Reader) (pieces : List Piece) : Condition :=
  .all (reader.system.constraint :: reader.members.map fun member =>
    member.machine.target ((member.last pieces).getD 0))

/-- The updates of all automata, each times `weight` of the numbers of its move. -/
def updates (reader : Reader) (pieces : List Piece) (weight : Int × Int → Int) : Terms :=
  (pieces.flatMap (·.weights reader.side)).flatMap fun w =>
    Terms.scale (weight w.2) (reader.members.flatMap (·.update w.1))

def check (reader : Reader) (table : Table) (pieces : List Piece) (rays : Rays) (goal : Condition) : Check Unit := do
  let (system, last) := (reader.system, reader.system.groups.length - 1)
  require (Cuts system.groups last) "the groups of a language cannot be told apart"
  require (follow (nextGroup system.letters last) 0 pieces = some last)
    "the moves do not go through the groups in order"
  each reader.members fun member => require (member.last pieces).isSome
    s!"the moves are no path of automaton {member.position} of group {member.group}, or a cycle does not return"
  let (fixed, flow) := (Terms.collect (reader.updates pieces (·.1)), Terms.collect (reader.updates pieces (·.2)))
  let line := rays.line table reader.side
  each system.counters fun c =>
      require (table.isInteger c ∧ line.start c = total fixed c ∧ line.direction c = total flow c)
    s!"the updates of counter {c} do not add up to its ray"
  rays.checkSide table [] reader.side goal

/-- What holds of a reading `word`, and the values `ρ` that the ray has there. -/
structure Follows (reader : Reader) (table : Table) (pieces : List Piece) (word : Word) (ρ : Assignment)
    (gains : Member → Valuation) : Prop where
  cuts : Cuts reader.system.groups (reader.system.groups.length - 1)
  letters : ∀ letter ∈ word, letter < reader.system.letters
  ends : reached (reader.system.groups.length - 1) 0 word = reader.system.groups.length - 1
  runs : ∀ member ∈ reader.members, Runs member.machine.transitions member.machine.initial
    (part (reader.system.groups.length - 1) member.group 0 word) (gains member) ((member.last pieces).getD 0)
  admits : table.Admits ρ
  counters : ∀ c ∈ reader.system.counters, table.isInteger c ∧ table.value ρ c = sumOf reader.members (gains · c)

variable {reader : Reader} {table : Table} {pieces : List Piece} {rays : Rays} {condition : Condition} {sides : Nat}

theorem check_rays (h : reader.check table pieces rays condition = .ok ()) :
    rays.checkSide table [] reader.side condition = .ok () := by
  passed [check] at h; exact h.2.2.2.2

theorem check_sound (plain : table.Plain) (pumps : ∀ piece ∈ pieces, piece.Pumps sides)
    (h : reader.check table pieces rays condition = .ok ()) (exists' : reader.side < sides) :
    Eventually fun k => condition.Holds (table.truth (rays.assignment table reader.side k)) ∧
      reader.Follows table pieces (wordOf (reading pieces reader.side k)) (rays.assignment table reader.side k)
        (·.gains (reading pieces reader.side k)) := by
  passed [check, total_collect] at h
  obtain ⟨cuts, groups, paths, counters, ray⟩ := h
  refine ((Rays.side_holds plain ray).and (reading_sums pumps exists')).mono fun k ⟨⟨admits, holds⟩, sums⟩ => ?_
  have ⟨letters, ends, parts⟩ := parts_of_moves (follow_sound groups reader.side k) (Nat.zero_le _)
  refine ⟨holds, cuts, letters, ends, fun member mem => ?_, admits, fun c mem => ?_⟩
  · have ⟨q, last⟩ := Option.isSome_iff_exists.mp (paths member mem)
    rw [parts, last]
    exact Member.runs (follow_sound last _ _)
  have ⟨integer, start, direction⟩ := counters c mem
  have ⟨_, found⟩ := Table.integer_named integer
  rw [Table.value_named found, Rays.assignment, plain.assignment_name found, Line.at, start, direction]
  simp only [Member.gains, total, updates, Terms.value_flatMap, Terms.value_scale]
  rw [sumOf_comm (items := reader.members), sums, ← sumOf_mul, ← sumOf_add]
  exact ⟨integer, sumOf_congr (by grind)⟩

variable {system : System} {offset : Nat → Nat} {side : Nat} {word : Word} {ρ : Assignment} {gains : Member → Valuation}

theorem holds_goal {I : Nat → Prop} : (reader.goal pieces).Holds I ↔
    reader.system.constraint.Holds I ∧ ∀ member ∈ reader.members,
    (member.machine.target ((member.last pieces).getD 0)).Holds I := by
  simp [goal]

theorem Follows.concat (h : (system.reader offset side).Follows table pieces word ρ gains) {I : Nat → Prop}
    {sum : Valuation} :
    Concat I system.groups word sum ↔
      Adds (fun member => member.machine.Accepts I (part (system.groups.length - 1) member.group 0 word))
        (system.members offset) sum :=
  h.cuts.concat.trans <| (and_iff_right h.ends).trans <| h.cuts.1 ▸ System.members_accept

theorem Follows.inside (h : (system.reader offset side).Follows table pieces word ρ gains)
    (holds : ((system.reader offset side).goal pieces).Holds (table.truth ρ)) :
    system.words table word (table.point ρ) :=
  have ⟨constraint, targets⟩ := holds_goal.mp holds
  ⟨h.letters, ρ, _, rfl, ⟨h.admits, fun c mem => (h.counters c mem).2, constraint⟩,
    h.concat.mpr (.of_forall gains fun member mem => ⟨_, h.runs member mem, targets member mem⟩)⟩

theorem Follows.outside (h : (system.reader offset side).Follows table pieces word ρ gains) (plain : table.Plain)
    (unique : ∀ member ∈ system.members offset, member.machine.hasOneRun ((member.last pieces).getD 0))
    (free : table.checkMentions ((system.reader offset side).goal pieces).lits system.counters.contains = .ok ())
    (fails : ¬ ((system.reader offset side).goal pieces).Holds (table.truth ρ)) (x : Assignment) :
    ¬ system.words table word x := by
  intro ⟨_, σ, sum, _, fits, concat⟩
  obtain ⟨rfl, targets⟩ := (h.concat.mp concat).unique gains (fun member =>
      (member.machine.target ((member.last pieces).getD 0)).Holds (table.truth σ))
    fun member mem own ⟨q, runs, holds⟩ => by
      obtain ⟨rfl, rfl⟩ := Machine.one_run (unique member mem) runs holds (h.runs member mem)
      exact ⟨rfl, holds⟩
  refine fails ((Condition.holds_congr (Table.mentions_sound plain free fits.admits fun c mem => ?_)).mpr
    (holds_goal.mpr ⟨fits.constraint, targets⟩))
  have mem := List.contains_iff_mem.mp mem
  have ⟨integer, value⟩ := h.counters c mem
  have ⟨_, found⟩ := Table.integer_named integer
  rw [← Table.value_named (ρ := ρ) found, ← Table.value_named (ρ := σ) found, value, fits.counters c mem]
  rfl

end Reader

end Sepcert
