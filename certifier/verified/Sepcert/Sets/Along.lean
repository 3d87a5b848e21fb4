import Std.Data.HashMap
import Sepcert.Sets.Line
import Sepcert.Table.Support

/-!
# The truth of a formula along a line

Far along a line each atom has a fixed truth value, and so has each formula. If the line also keeps to
the definitions of the variables, that is the truth of the formula in the sense of the statement.
-/

namespace Sepcert

/-- The truth values of some nodes. -/
abbrev Known := Std.HashMap Nat Bool

/-- The value of `f` in three-valued logic, given those of its leaves. -/
def Formula.decide (atom : Terms → Int → Option Bool) (known : Known) : Formula → Option Bool
  | .lit l => known[l.node]?.map (· != l.negated)
  | .atMost terms bound => atom terms bound
  | .not f => (f.decide atom known).map (!·)
  | .and fs =>
    let values := fs.map fun f => f.decide atom known
    if some false ∈ values then some false else if none ∈ values then none else some true

/-- Extends `known` to the nodes at the given positions, which list children before their parents. -/
def Known.extend (atom : Terms → Int → Option Bool) (nodes : Array Node) (positions : List Nat) (known : Known) :
    Known :=
  positions.foldl (init := known) fun known n =>
    match nodes[n]?.bind fun node => (Formula.ofNode node).decide atom known with
    | some value => known.insert n value
    | none => known

namespace Line

variable {table : Table} {line : Line Nat} {nodes : Array Node} {known : Known}

def atom (line : Line Nat) (terms : Terms) (bound : Int) : Option Bool :=
  let slope := Terms.value terms line.direction
  some (slope < 0 ∨ slope = 0 ∧ Terms.value terms line.start ≤ bound)

def Knows (line : Line Nat) (nodes : Array Node) (known : Known) : Prop :=
  ∀ (n : Nat) (value : Bool), known[n]? = some value → Eventually fun k => Truth nodes (line.at k) n ↔ value

theorem decide_sound (knows : line.Knows nodes known) : ∀ (f : Formula) (value : Bool),
    f.decide line.atom known = some value → Eventually fun k => f.Holds (line.at k) (Truth nodes (line.at k)) ↔ value
  | .lit l, value, h => by
    obtain ⟨_, found, rfl⟩ := Option.map_eq_some_iff.mp (Formula.decide.eq_1 .. ▸ h)
    exact (knows _ _ found).mono (by grind [Formula.Holds, Lit.Holds])
  | .atMost terms bound, value, h => by
    rw [Formula.decide] at h
    cases h
    refine (Eventually.below (Terms.value terms line.start) (Terms.value terms line.direction) bound).mono ?_
    unfold Line.at
    simp [Terms.value_line]
  | .not f, value, h => by
    rw [Formula.decide] at h
    obtain ⟨_, decided, rfl⟩ := Option.map_eq_some_iff.mp h
    exact (decide_sound knows f _ decided).mono (by simp +contextual)
  | .and fs, value, h => by
    simp only [Formula.decide, List.mem_map] at h
    split at h
    · obtain ⟨f, mem, decided⟩ := ‹∃ _, _›
      exact (decide_sound knows f _ decided).mono (by grind [Formula.Holds])
    split at h <;> cases h
    refine (Eventually.all fun f (mem : f ∈ fs) => decide_sound knows f true ?_).mono (by simp)
    rcases decided : f.decide line.atom known with _ | _ | _ <;> grind

theorem extend_knows (ordered : ordered nodes) (positions : List Nat) :
    line.Knows nodes (Known.extend line.atom nodes positions {}) := by
  refine foldl_invariant (line.Knows nodes) (by simp [Knows]) fun known n _ knows => ?_
  split
  · obtain ⟨node, found, decided⟩ := Option.bind_eq_some_iff.mp ‹_›
    have := decide_sound knows _ _ decided
    simp only [Formula.holds_ofNode, ← truth_model ordered _ n node found] at this
    intro m value
    have := knows m value
    grind
  · exact knows

/-- Accepts `line` if `goal`, and the facts about the variables that it mentions, hold along it. -/
def check (line : Line Nat) (table : Table) (goal : Condition) (support : Support) : Check Unit := do
  support.check table (goal.lits.map (.node ·.node))
  let known := Known.extend line.atom table.nodes support.nodes {}
  each support.variables fun v => each table.variables[v]?.toList fun definition =>
    require (∀ fact ∈ definition.facts v, fact.decide line.atom known = some true)
      s!"the ray leaves the domain or the definition of variable {v}"
  require (goal.formula.decide line.atom known = some true) "the ray does not end up in its side"

theorem check_sound {support : Support} {goal : Condition} (plain : table.Plain)
    (h : line.check table goal support = .ok ()) : Eventually fun k =>
      goal.Holds (table.truth (table.assignment (line.at k))) := by
  passed [check, Support.check_ok, List.forall_mem_map] at h
  obtain ⟨⟨closed, roots⟩, facts, decided⟩ := h
  have knows := extend_knows (line := line) plain.ordered support.nodes
  have facts := Eventually.all fun v mem => .all fun definition found =>
    .all fun fact h => decide_sound knows fact _ (facts v mem definition found fact h)
  refine (facts.and (decide_sound knows _ _ decided)).mono fun k ⟨facts, holds⟩ => ?_
  simp only [iff_true, Condition.holds_formula, Option.mem_toList, Support.mem_variables] at facts holds
  have := closed.unique plain (fun _ _ _ _ _ found => plain.assignment_name found) facts
  exact (Condition.holds_congr fun lit mem => Lit.holds_congr (this (.node _) (roots lit mem) nofun)).mpr holds

end Line

end Sepcert
