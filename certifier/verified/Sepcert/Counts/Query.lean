import Sepcert.Counts.Flow
import Sepcert.Counts.Lemmas
import Sepcert.Sets.Verdicts

/-! # The query of blocks. Two tours that are alike, and meet the demands of the sides, would be a collision. -/

namespace Sepcert

/-- The tour, with these values of the named variables, is what the demand asks for. -/
structure Demand.Met (demand : Demand) (table : Table) (blocks : List Block) (tour : Tour) (ρ : Assignment) : Prop where
  valid : tour.Valid blocks
  admits : table.Admits ρ
  counters : ∀ c ∈ demand.counters, table.value ρ c = tour.gains blocks demand.factor c
  passes : demand.constraint.Holds (table.truth ρ) ∧ tour.Passes blocks demand.factor (table.truth ρ) ↔ demand.accepted

def Layout.query (layout : Layout) (table : Table) (demands : List Demand) (separator : Separator) : Query :=
  let (flow, offsets) := (layout.flow, layout.offsets)
  { table, separator, sides := (demands.map (layout.side flow)).toArray, lemma := layout.lemma offsets,
    shared := fun v => if v < layout.base then table.isShared v else layout.names[v - layout.base]?.any (·.isCount) }

/-- The rules of the format on which no proof depends. -/
def Plan.checkForm (plan : Plan) (blocks : List Block) : Check Unit :=
  each plan.entries.zipIdx fun (entry, g) => if entry.blocks.length < 2 then pure () else do
    require (entry.classes.all (Label.isWellFormed · plan.letters)) "a class is not a well-formed label"
    require (entry.classes = [] → ∀ block ∈ blocks, block.group = g → ∀ edge ∈ block.graph.edges, edge.label = [])
      s!"group {g} has letters and no class"

def refuteBlocks (table : Table) (plan : Plan) (blocks : List Block) (demands : List Demand) (separator : Separator)
    (proof : Proof) :
    Check Unit := do
  let layout := Layout.build table.variables.size blocks plan.entries.toArray
  require (∀ demand ∈ demands, ∀ c ∈ demand.counters, c < table.variables.size) "a counter does not exist"
  plan.checkForm blocks
  layout.check
  (layout.query table demands separator).refute proof

/-- No tour that meets the first demand is alike to one that meets the others. -/
structure Apart (table : Table) (blocks : List Block) (first : Demand) (others : List Demand) (separator : Separator) :
    Prop where
  valid : ∀ (v : Nat) (o : Observation), separator[v]? = some o → o.Valid
  none : ∀ a b ρ σ, first.Met table blocks a ρ → b.Valid blocks → table.Admits σ →
      (∀ demand ∈ others, demand.Met table blocks b σ) →
    Tour.Alike (separator.toList.map (·.2)) a b → ¬ AlikePoints [] (table.observations separator) (table.point σ)
      (table.point ρ)

theorem refuteBlocks_sound {table : Table} {plan : Plan} {blocks : List Block} {first : Demand} {others : List Demand}
    {separator : Separator} {proof : Proof} (wf : table.WellFormed) (products : ∀ block ∈ blocks, block.graph.IsProduct)
    (h : refuteBlocks table plan blocks (first :: others) separator proof = .ok ()) :
    Apart table blocks first others separator := by
  passed [refuteBlocks] at h
  have base : (Layout.build table.variables.size blocks plan.entries.toArray).base = table.variables.size := rfl
  have same : (Layout.build table.variables.size blocks plan.entries.toArray).blocks = blocks := rfl
  generalize Layout.build _ _ _ = layout at h base same
  subst same
  obtain ⟨counters, -, checked, refuted⟩ := h
  have refuted := Query.refute_sound (query := layout.query table _ separator) wf.ordered refuted
  refine ⟨fun v o h => (refuted.observations v o h).2, fun a b ρ σ met valid admits metOthers alike points => ?_⟩
  have ⟨standIn, stands⟩ := Layout.exists_standIn checked
  let values (tour : Tour) (ρ : Assignment) := layout.valuation (table.value ρ) tour standIn
  have own {tour ρ} (v : Nat) (h : v < table.variables.size) : values tour ρ v = table.value ρ v := if_pos (base ▸ h)
  have counts {tour : Tour} {ρ} (valid : tour.Valid layout.blocks) : layout.Counts (values tour ρ) tour standIn :=
    ⟨products, valid, stands, Layout.valuation_values checked⟩
  have holds {tour ρ} {demand : Demand} (mem : demand ∈ first :: others) (met : demand.Met table layout.blocks tour ρ) :
      (layout.side layout.flow demand).Holds (values tour ρ) (Truth table.nodes (values tour ρ)) := by
    rw [wf.truth_beyond own]
    refine (counts met.valid).side (fun k => ?_)
      (fun c h => (own c (counters _ mem c h)).trans (met.counters c h)) met.passes
    simp only [values, Layout.valuation]; split <;> omega
  refine refuted.none (fun | 0 => values a ρ | _ + 1 => values b σ) ⟨?_, ?_, nofun, ?_, ?_, by simp [Layout.query]⟩
  · rintro (_ | _) _
    · exact (Table.value_satisfies wf met.admits).beyond wf own
    · exact (Table.value_satisfies wf admits).beyond wf own
  · rintro (_ | i) side found <;> simp [Layout.query] at found
    · exact found ▸ holds List.mem_cons_self met
    · obtain ⟨demand, found, rfl⟩ := found
      exact holds (.tail _ (List.mem_of_getElem? found)) (metOthers _ (List.mem_of_getElem? found))
  · rintro v o observed (_ | _) _
    · exact .refl
    have shared := (refuted.observations v o observed).1
    simp only [Layout.query, values, Layout.valuation] at shared ⊢
    by_cases inTable : v < layout.base <;> simp only [inTable, if_true, if_false] at shared ⊢
    · rw [Table.value_shared shared, Table.value_shared shared]; exact Table.alike_observed points observed
    rcases name : layout.names[v - layout.base]? with _ | _ | _ | _ | _ <;> simp [name, Name.isCount] at shared
    · exact (alike.2 _ o (List.mem_map.mpr ⟨(v, o), Std.HashMap.mem_toList_iff_getElem?_eq_some.mpr observed,
        rfl⟩) _).symm
    · simp only [Option.elim, Name.value, alike.1]; exact .refl
  · rintro _ f stated (_ | _) _ _
    · exact (counts met.valid).lemma stated
    · exact (counts valid).lemma stated

end Sepcert
