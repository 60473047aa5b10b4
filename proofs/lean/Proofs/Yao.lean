import Proofs.Sums

/-!
# Yao's principle

Draw an instance uniformly from a finite list. If every deterministic algorithm earns at most
`bound` on average, then so does any mixture of them, by changing the order of the two sums. So on
some instance in the list the mixture's expected value is at most `bound`.
-/

namespace Hardpack.Yao
open Sums

variable {α : Type} {cases : List α} {f : α → Rat} {bound : Rat}

/-- Some term is at most the mean. -/
theorem exists_le_mean (nonempty : cases ≠ []) (total : sum cases f ≤ cases.length * bound) :
    ∃ a ∈ cases, f a ≤ bound := by
  obtain ⟨a, rest, rfl⟩ := List.exists_cons_of_ne_nil nonempty
  refine Classical.byContradiction fun none => ?_
  have above (b : α) (h : b ∈ a :: rest) : bound < f b := Rat.not_le.1 fun le => none ⟨b, h, le⟩
  have first := above a (by simp)
  have others := sum_le (l := rest) fun b h => Rat.le_of_lt (above b (by simp [h]))
  rw [sum_const] at others
  simp at total
  grind

/-- Yao's principle, for the uniform distribution on the instances `draw a`, with `a` in `cases`. -/
theorem principle {p : Promise} (draw : α → List Item) (nonempty : cases ≠ [])
    (deterministic : ∀ A, Legal p A →
      (∑ a ∈ cases, value (draw a) (A (draw a))) ≤ cases.length * bound)
    (M : Mixture) (legal : LegalMixture p M) :
    ∃ a ∈ cases, expected M (draw a) (value (draw a)) ≤ bound := by
  refine exists_le_mean nonempty ?_
  calc (∑ a ∈ cases, ∑ entry ∈ M, entry.1 * value (draw a) (entry.2 (draw a)))
    _ = ∑ entry ∈ M, entry.1 * (∑ a ∈ cases, value (draw a) (entry.2 (draw a))) := by
      rw [sum_swap]
      simp only [sum_mul]
    _ ≤ ∑ entry ∈ M, cases.length * bound * entry.1 := sum_le fun entry mem => by
      rw [Rat.mul_comm _ entry.1]
      exact mul_le_left (legal.nonneg entry mem) (deterministic _ (legal.legal entry mem))
    _ = cases.length * bound := by rw [sum_mul, sum, legal.total, Rat.mul_one]

end Hardpack.Yao
