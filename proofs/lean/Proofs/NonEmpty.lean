import Proofs.Holding

/-! The theorems speak of something: `greedy` is legal, and adding up values is submodular. -/

namespace Hardpack
namespace Upper
open Sums

variable {p : Promise} {items : List Item} {S : List Nat}

/-- The total value of a set, each item counted once. -/
def additive : Objective := fun items S =>
  ∑ t ∈ List.range items.length, if t ∈ S then (itemAt items t).value else 0

theorem additive_settled : Settled additive := by
  intro items u S arrived
  have : items.length ∉ S := fun mem => Nat.lt_irrefl _ (arrived _ mem)
  simp only [additive, List.length_append, List.length_singleton, List.range_succ, sum_append,
    sum_cons, sum_nil, if_neg this, Rat.add_zero]
  exact sum_congr fun t mem => by rw [itemAt_append u (List.mem_range.mp mem)]

theorem additive_submodular (allowed : p.Allows items) : Submodular (additive items) where
  empty := by simp [additive, sum_const]
  monotone S T sub := sum_le fun t _ => by have := value_nonneg allowed t; grind
  diminishing S T x sub := by
    suffices additive items (x :: T) + additive items S ≤
        additive items (x :: S) + additive items T by
      grind
    simp only [additive, ← sum_add]
    exact sum_le fun t _ => by have := value_nonneg allowed t; have := @sub t; grind

theorem additive_eq_value {capacity : Rat} (allowed : p.Allows items)
    (fits : Fits items S capacity) :
    additive items S = value items S := by
  have filtered := sum_filter (List.range items.length) (· ∈ S) fun t => (itemAt items t).value
  simp only [decide_eq_true_eq] at filtered
  rw [additive, ← filtered]
  exact Rat.le_antisymm
    (sum_le_of_support (List.nodup_range.sublist List.filter_sublist)
      (fun t _ => value_nonneg allowed t) (by grind))
    (sum_le_of_support fits.distinct (fun t _ => value_nonneg allowed t)
      fun t mem => .inl (by simp [mem, fits.arrived t mem]))

end Upper

open Upper

theorem Proof.greedyLegal : Statement.greedyLegal := fun p =>
  holding_legal p (by decide) (by simp) (by simp)

theorem Proof.nonEmpty : Statement.nonEmpty := by
  refine ⟨⟨greedy, fun p => ⟨Proof.greedyLegal p, ?_, ?_, ?_⟩⟩,
    ⟨additive, additive_settled, fun p items allowed =>
      ⟨additive_submodular allowed, fun S _ => additive_eq_value allowed⟩⟩, by decide +kernel⟩
  · simp only [List.forall_mem_singleton]; decide
  · simp [Rat.add_zero]
  · simp [Proof.greedyLegal p]

end Hardpack
