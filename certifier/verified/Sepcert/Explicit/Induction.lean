import Sepcert.Automata.Machine
import Sepcert.Refutation.Premises

/-!
# Emptiness by induction over runs

Each state holds some cells. The counters start in one, and each transition leads from each into another, so every run
ends in a cell of its last state. A refutation then shows that no such cell has a point of the state's target.
-/

namespace Sepcert

def Range.Has (range : Range) (x : Int) : Prop := (∀ low ∈ range.1, low ≤ x) ∧ ∀ high ∈ range.2, x ≤ high

/-- Adding `shift` leads from all of one range into the other. -/
def Range.leads (range : Range) (shift : Int) (other : Range) : Bool :=
  other.1.all (fun least => range.1.any (least ≤ · + shift)) && other.2.all fun most => range.2.any (· + shift ≤ most)

theorem Range.leads_sound {range other : Range} {shift x : Int} (h : range.leads shift other) (has : range.Has x) :
    other.Has (x + shift) := by
  obtain ⟨_ | _, _ | _⟩ := range <;> obtain ⟨_ | _, _ | _⟩ := other <;> simp_all [leads, Has] <;> omega

/-- How often the modulus is taken off on the way from one range into the other. -/
def Gauge.laps (gauge : Gauge) (change : Int) : Range → Range → Int
  | (some low, _), (some least, _) => (low + change - least) / gauge.modulus
  | _, _ => 0

def Cell.range (cell : Cell) (j : Nat) : Range := cell[j]?.getD (none, none)

namespace Induction

/-- With these multiples of the moduli taken off, the gauges read values in the ranges of the cell. -/
def Inside (induction : Induction) (cell : Cell) (sum : Valuation) (multiples : Nat → Int) : Prop :=
  ∀ entry ∈ induction.gauges.zipIdx,
    (cell.range entry.2).Has (Terms.value entry.1.terms sum - entry.1.modulus * multiples entry.2)

def cell (induction : Induction) (position : Nat) : Cell := induction.cells[position]?.getD #[]

def held (induction : Induction) (state : Nat) : List Nat := (induction.states[state]?.map (·.1)).getD []

def around (induction : Induction) (state : Nat) : List Nat := (induction.states[state]?.map (·.2)).getD []

/-- `update` leads from all of `cell` into one of the cells at `targets`. -/
def leads (induction : Induction) (cell : Cell) (update : Terms) (targets : List Nat) : Bool :=
  let changes := induction.gauges.zipIdx.map fun entry => (entry, Terms.value entry.1.terms (total update))
  targets.any fun target => changes.all fun ((gauge, j), change) =>
    let (range, other) := (cell.range j, (induction.cell target).range j)
    range.leads (change - gauge.modulus * gauge.laps change range other) other

def Holds (induction : Induction) (cells : List Nat) (sum : Valuation) : Prop :=
  ∃ position ∈ cells, ∃ multiples, induction.Inside (induction.cell position) sum multiples

variable {induction : Induction} {sum : Valuation}

theorem leads_sound {cell : Cell} {update : Terms} {targets : List Nat} {multiples : Nat → Int}
    (h : induction.leads cell update targets) (inside : induction.Inside cell sum multiples) :
    induction.Holds targets (sum + total update) := by
  simp only [leads, List.any_eq_true, List.all_eq_true, List.forall_mem_map] at h
  obtain ⟨target, mem, h⟩ := h
  let laps (j : Nat) := (induction.gauges[j]?.map fun gauge =>
    gauge.laps (Terms.value gauge.terms (total update)) (cell.range j) ((induction.cell target).range j)).getD 0
  refine ⟨target, mem, fun j => multiples j + laps j, fun entry listed => ?_⟩
  have added : Terms.value entry.1.terms (sum + total update) =
      Terms.value entry.1.terms sum + Terms.value entry.1.terms (total update) := by
    have := Terms.value_line (t := entry.1.terms) (ρ := sum) (σ := total update) (k := 1)
    simp only [Int.one_mul] at this
    exact this
  refine cast (congrArg _ ?_) (Range.leads_sound (h entry listed) (inside entry listed))
  simp only [laps, List.mem_zipIdx_iff_getElem?.mp listed, added, Option.map_some, Option.getD_some, Int.mul_add]
  omega

/-- The value of gauge `j`. The multiples are variables past the end of the table, which has `size` of its own. -/
def reading (size : Nat) (entry : Gauge × Nat) : Linear :=
  ⟨entry.1.terms ++ if entry.1.modulus = 0 then [] else [(size + entry.2, -entry.1.modulus)], 0⟩

def bounds (induction : Induction) (size : Nat) (cell : Cell) : Formula :=
  .and <| induction.gauges.zipIdx.flatMap fun entry =>
    (cell.range entry.2).1.toList.map (fun low => .le (.const low) (reading size entry)) ++
    (cell.range entry.2).2.toList.map fun high => .le (reading size entry) (.const high)

/-- Some state has a point of its target in a cell around its own. The formula mentions all gauges. -/
def claim (induction : Induction) (size : Nat) (m : Machine) (accepting : List Nat) : Formula :=
  let points := (accepting.flatMap fun q => (induction.around q).map (m.target q, ·)).eraseDups
  .and (.or (points.map fun point => .and [point.1.formula, induction.bounds size (induction.cell point.2)]) ::
    induction.gauges.zipIdx.map fun entry => .le (reading size entry) (reading size entry))

/-- The rules of the format on which no proof depends. -/
def checkForm (induction : Induction) (m : Machine) : Check Unit := do
  require (induction.gauges.all (0 ≤ ·.modulus)) "the modulus of a gauge is negative"
  require (induction.cells.all (·.size = induction.gauges.length)) "a cell has not one range for each gauge"
  require (induction.states.size = m.targets.size) "the induction has not one entry for each state"
  require (induction.states.all fun (held, around) => (held ++ around).all (· < induction.cells.size)) "a cell does not exist"

/-- Accepts the induction and its refutation if they show that `m` accepts nothing. -/
def check (induction : Induction) (table : Table) (counters : List Nat) (m : Machine) (proof : Proof) : Check Unit := do
  induction.checkForm m
  let size := table.variables.size
  require (∀ gauge ∈ induction.gauges, ∀ term ∈ gauge.terms, term.1 ∈ counters ∧ term.1 < size) "a gauge reads what is no counter"
  require (induction.leads (.replicate induction.gauges.length (some 0, some 0)) [] (induction.held m.initial))
    "no cell of the first state holds the start"
  each m.transitions fun t =>
    require (∀ cell ∈ induction.held t.source, induction.leads (induction.cell cell) t.update (induction.held t.destination))
      s!"a transition leads out of the cells of state {t.source}"
  let accepting := (List.range m.targets.size).filter (m.target · ≠ .const false)
  each accepting fun q => require (∀ cell ∈ induction.held q, induction.leads (induction.cell cell) [] (induction.around q))
    s!"a cell of state {q} lies in none that is refuted"
  Query.refute { table, sides := #[induction.claim size m accepting], shared := fun _ => false } proof

theorem holds_after {transitions : List Transition} {p q : Nat} {word : Word} {before : Valuation}
    (closed : ∀ t ∈ transitions, ∀ cell ∈ induction.held t.source,
      induction.leads (induction.cell cell) t.update (induction.held t.destination))
    (runs : Runs transitions p word sum q) (holds : induction.Holds (induction.held p) before) :
    induction.Holds (induction.held q) (before + sum) := by
  induction runs generalizing before with
  | stop => simpa
  | step mem _ _ ih =>
    have ⟨cell, listed, _, inside⟩ := holds
    exact add_assoc ▸ ih (leads_sound (closed _ mem cell listed) inside)

theorem check_sound {table : Table} {counters : List Nat} {m : Machine} {proof : Proof} {ρ : Assignment} {word : Word}
    (wf : table.WellFormed) (h : induction.check table counters m proof = .ok ()) (admits : table.Admits ρ)
    (counted : ∀ c ∈ counters, table.value ρ c = sum c) : ¬ m.Accepts (table.truth ρ) word sum := by
  intro ⟨q, runs, target⟩
  passed [check] at h
  obtain ⟨-, gauges, start, closed, around, refuted⟩ := h
  have accepting : q ∈ (List.range m.targets.size).filter (m.target · ≠ .const false) := by
    have : m.target q ≠ .const false := fun same => by simp [same] at target
    simpa [this] using Classical.byContradiction fun outside => this (by simp [Machine.target, Nat.le_of_not_lt outside])
  have first := leads_sound (sum := 0) (multiples := fun _ => 0) start fun entry mem => by
    have zero : Terms.value entry.1.terms 0 = 0 := by induction entry.1.terms <;> simp_all
    simp [Cell.range, Range.Has, zero, (List.mem_zipIdx' mem).1]
  obtain ⟨cell, held, _, inside⟩ := holds_after closed runs first
  obtain ⟨outer, listed, multiples, inside⟩ := leads_sound (around q accepting cell held) inside
  let size := table.variables.size
  let τ : Valuation := fun v => if v < size then table.value ρ v else multiples (v - size)
  have own (v : Nat) (h : v < size) : τ v = table.value ρ v := if_pos h
  have reads (entry) (mem : entry ∈ induction.gauges.zipIdx) :
      (reading size entry).value τ = Terms.value entry.1.terms sum - entry.1.modulus * multiples entry.2 := by
    have same : Terms.value entry.1.terms τ = Terms.value entry.1.terms sum := Terms.value_congr fun term isTerm =>
      have ⟨counter, exists'⟩ := gauges _ (List.fst_mem_of_mem_zipIdx mem) term isTerm
      (own _ exists').trans (counted _ counter)
    have : τ (size + entry.2) = multiples entry.2 := by simp only [τ]; grind
    by_cases plain : entry.1.modulus = 0 <;> simp [reading, Linear.value, same, plain, this, Int.neg_mul, Int.sub_eq_add_neg]
  refine (Query.refute_sound wf.ordered refuted).none (fun _ => τ)
    ⟨fun _ _ => (Table.value_satisfies wf admits).beyond wf own, fun i side found => ?_, nofun, by simp, by simp, nofun⟩
  obtain rfl : induction.claim size m _ = side := by cases i <;> simp at found; exact found
  simp only [wf.truth_beyond own, claim, Formula.Holds.eq_4, List.forall_mem_cons, List.forall_mem_map, Formula.holds_le,
    Int.le_refl, implies_true, and_true, Formula.holds_or]
  refine ⟨_, List.mem_map_of_mem (a := (m.target q, outer)) (List.mem_eraseDups.mpr
    (List.mem_flatMap.mpr ⟨q, by simpa using accepting, List.mem_map_of_mem listed⟩)), ?_⟩
  simp only [Formula.Holds.eq_4, List.forall_mem_cons, Condition.holds_formula, bounds, List.forall_mem_flatMap,
    List.forall_mem_append, List.forall_mem_map, Formula.holds_le, Linear.value_const, Option.mem_toList]
  refine ⟨target, fun entry mem => ?_, nofun⟩
  simpa [reads entry mem, Range.Has] using inside entry mem

end Induction

end Sepcert
