import Sepcert.Explicit.Monadic
import Sepcert.Import.Problem

/-! # The problem's table, with that of an explicit separator imported into it -/

namespace Sepcert

structure Extension where
  builder : Builder
  /-- The images of the problem's table, which are the items themselves, and of the separator's. -/
  kept : Mapping
  own : Mapping

namespace Extension

def table (extension : Extension) : Table := extension.builder.table

/-- Imports `own`, and adds the `claims` that are to be refuted. Nothing is proved about this. -/
def build (table own : Table) (claims : Mapping → List Formula) : Check Extension := do
  let steps : StateT Builder Check Mapping := do
    let map ← Builder.import own
    for claim in claims map do discard (Builder.add claim)
    pure map
  let (map, builder) ← steps.run (.of table)
  pure ⟨builder, .identity table, map⟩

/-- Accepts the extension if it embeds both tables, and the separator's `formulas` mention no local. -/
def check (extension : Extension) (table own : Table) (formulas : List Lit) : Check Unit := do
  own.checkForm
  each formulas own.hasLit
  own.checkPlain
  extension.table.checkPlain
  require (table.namedIn extension.table ∧ extension.table.namedIn table) "a named variable is not one of the problem's"
  extension.kept.checkPlain table extension.builder
  extension.own.checkPlain own extension.builder
  extension.table.checkMentions (formulas.map extension.own.lit) extension.table.isShared

structure Valid (extension : Extension) (table own : Table) (formulas : List Lit) : Prop where
  plain : extension.table.Plain
  admits : extension.table.Admits = table.Admits
  point : extension.table.point = table.point
  kept : ∀ ρ l, extension.table.Holds ρ (extension.kept.lit l) ↔ table.Holds ρ l
  imported : ∀ ρ l, extension.table.Holds ρ (extension.own.lit l) ↔ own.Holds ρ l
  atPoint : ∀ ρ, table.Admits ρ → ∀ l ∈ formulas, extension.table.Holds ρ (extension.own.lit l) ↔
    own.Holds (table.point ρ) l

variable {extension : Extension} {base own : Table} {formulas : List Lit}

theorem check_sound (basePlain : base.Plain) (h : extension.check base own formulas = .ok ()) :
    extension.Valid base own formulas := by
  passed [check] at h
  obtain ⟨-, -, ownPlain, plain, names, kept, imported, free⟩ := h
  have plain := Table.checkPlain_sound plain
  have ⟨admits, point⟩ := Table.same_names names
  have imported (ρ : Assignment) := Mapping.checkPlain_sound (ρ := ρ) (Table.checkPlain_sound ownPlain) plain imported
  refine ⟨plain, admits, point, fun _ => Mapping.checkPlain_sound basePlain plain kept, imported, fun ρ h l mem => ?_⟩
  rw [← imported, ← point]
  exact (Table.holds_at_point plain free (admits ▸ h) _ (List.mem_map_of_mem mem)).symm

theorem Valid.space (valid : extension.Valid base own formulas) : extension.table.space = base.space := by
  unfold Table.space; rw [valid.admits, valid.point]

theorem Valid.monadic {parameters : List String} (valid : extension.Valid base own formulas)
    (h : extension.table.checkMonadic parameters (formulas.map extension.own.lit) = .ok ()) :
    ∀ l ∈ formulas, Decomposable base.space parameters (own.Holds · l) :=
  fun l mem => valid.space ▸ (Table.checkMonadic_sound valid.plain h _ (List.mem_map_of_mem mem)).congr fun x _ =>
    valid.imported x l

end Extension

end Sepcert
