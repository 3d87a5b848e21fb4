import Sepcert.Evidence
import Sepcert.Sets.Along

/-!
# Rays

A stored ray may put a variable that its side does not mention outside its domain, and may give a Boolean
any value. So the checker first *settles* the ray into the domains, and proves its claims of the settled line.
-/

namespace Sepcert

def Table.domain (table : Table) (v : Nat) : Domain :=
  match table.variables[v]? with
  | some (.named _ domain _) => domain
  | _ => .int

/-- A start and a slope that end up in the domain, and are the given ones if those do. -/
def Domain.settle (start slope : Int) : Domain → Int × Int
  | .int => (start, slope)
  | .nat => if slope < 0 ∨ slope = 0 ∧ start < 0 then (0, 0) else (start, slope)
  | .bool => if slope < 0 ∨ slope = 0 ∧ start ≤ 0 then (0, 0) else (1, 0)

namespace Line

variable {table : Table}

def settled (line : Line Nat) (table : Table) : Line Nat where
  start v := ((table.domain v).settle (line.start v) (line.direction v)).1
  direction v := ((table.domain v).settle (line.start v) (line.direction v)).2

theorem settled_admitted (wf : table.WellFormed) (line : Line Nat) :
    Eventually fun k => table.Admits (table.assignment ((line.settled table).at k)) := by
  refine (Eventually.all (items := List.range table.variables.size) fun v _ =>
    .below (line.start v) (line.direction v) (-1)).mono fun k h name domain shared mem => ?_
  have ⟨v, found⟩ := Array.mem_iff_getElem?.mp mem
  have := h v (by grind)
  rw [wf.assignment_name found]
  cases domain <;> simp only [Domain.Has, settled, Line.at, Table.domain, found, Domain.settle] <;> grind

/-- The line of the points. -/
noncomputable def points (line : Line Nat) (table : Table) : Line String :=
  ⟨table.point (table.assignment line.start), table.point (table.assignment line.direction)⟩

theorem points_at {line : Line Nat} {k : Nat} :
    (line.points table).at k = table.point (table.assignment (line.at k)) := by
  funext name
  simp only [points, Line.at, Table.point, Table.assignment]
  split <;> simp

end Line

namespace Rays

def ray (rays : Rays) (i : Nat) : Ray := rays.sides.getD i {}

def stored (rays : Rays) (table : Table) (i : Nat) : Line Nat where
  start v := (if table.isShared v then rays.origin else (rays.ray i).locals).getD v 0
  direction v := (rays.ray i).direction.getD v 0

/-- The line of side `i`. -/
def line (rays : Rays) (table : Table) (i : Nat) : Line Nat := (rays.stored table i).settled table

/-- The rules of the format on which no proof depends. -/
def checkForm (rays : Rays) (table : Table) (i : Nat) (side : Formula) (support : Support) : Check Unit := do
  let (ray, line) := (rays.ray i, rays.stored table i)
  require (rays.origin.keys.all table.isShared ∧ ray.locals.keys.all (!table.isShared ·))
    "the origin has a variable that is not shared, or the locals have one that is"
  require ((ray.locals.keys ++ ray.direction.keys).all (· < table.variables.size)) "a variable does not exist"
  require (1 < rays.sides.size ∨ ray.direction.values.all (· = 0)) "a point has a direction"
  each ray.clause fun lit =>
    match table.nodes[lit.node]? with
    | some (.atMost terms bound) =>
      require (line.atom terms bound = some !lit.negated) s!"the literal {lit} does not hold along the ray"
    | _ => reject s!"the literal {lit} is not an atom"
  let clause : Known := .ofList (ray.clause.map fun lit => (lit.node, !lit.negated))
  let known := clause.extend (fun _ _ => none) table.nodes support.nodes
  require (side.decide (fun _ _ => none) known = some true) "the clause does not make the side true"
  each support.variables fun v =>
    require (table.domain v = .nat → line.atom [(v, -1)] 0 = some true) s!"variable {v} becomes negative"

/-- Accepts ray `i` if it runs parallel to the first, and ends up where `goal` holds. -/
def checkSide (rays : Rays) (table : Table) (parameters : List String) (i : Nat) (goal : Condition) : Check Unit :=
  within s!"side {i}" do
    let (first, own) := ((rays.ray 0).direction, (rays.ray i).direction)
    each ((first.keys ++ own.keys).filter table.isShared) fun v => do
      require ((first.getD v 0).sign = (own.getD v 0).sign) s!"variable {v} moves in two ways"
      require (table.name v ∈ parameters ∨ table.isBool v → first.getD v 0 = own.getD v 0)
        s!"the exact variable {v} moves at two rates"
    let support := table.support goal.formula
    rays.checkForm table i goal.formula support
    (rays.line table i).check table goal support

/-- The values of the named variables on side `i`. -/
def assignment (rays : Rays) (table : Table) (i k : Nat) : Assignment := table.assignment ((rays.line table i).at k)

variable {rays : Rays} {table : Table} {parameters : List String} {i : Nat} {goal : Condition}

theorem side_holds (plain : table.Plain) (h : rays.checkSide table parameters i goal = .ok ()) :
    Eventually fun k => table.Admits (rays.assignment table i k) ∧
    goal.Holds (table.truth (rays.assignment table i k)) := by
  passed [checkSide] at h
  exact (Line.settled_admitted plain.toWellFormed _).and (Line.check_sound plain h.2.2)

theorem side_agrees (wf : table.WellFormed) (h : rays.checkSide table parameters i goal = .ok ()) (φ : Monadic) :
    Eventually fun k => φ.Holds parameters (table.point (rays.assignment table 0 k)) ↔
      φ.Holds parameters (table.point (rays.assignment table i k)) := by
  passed [checkSide] at h
  simp only [assignment, ← Line.points_at]
  refine Line.Parallel.agree (fun name => ?_) φ
  simp only [Line.points, Table.point]
  split
  case isFalse => simp
  obtain ⟨domain, mem⟩ := ‹∃ _, _›
  have ⟨v, found⟩ := Array.mem_iff_getElem?.mp mem
  have shared : table.isShared v := by simp [Table.isShared, found]
  have ⟨sign, exact⟩ : ((rays.ray 0).direction.getD v 0).sign = ((rays.ray i).direction.getD v 0).sign ∧
      (name ∈ parameters → (rays.ray 0).direction.getD v 0 = (rays.ray i).direction.getD v 0) := by
    by_cases mem : v ∈ (rays.ray 0).direction.keys ++ (rays.ray i).direction.keys
    · have ⟨sign, exact⟩ := h.1 v (List.mem_filter.mpr ⟨mem, shared⟩)
      exact ⟨sign, fun parameter => exact (.inl (by simpa [Table.name, found]))⟩
    · simp only [List.mem_append, Std.HashMap.mem_keys, not_or] at mem
      simp [Std.HashMap.getD_eq_fallback, mem]
  have ⟨negative, zero⟩ := same_sign sign
  simp only [wf.assignment_name found, line, Line.settled, stored, shared, if_true]
  cases table.domain v <;> simp only [Domain.settle, negative, zero] <;> grind

end Rays

end Sepcert
