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

/-- Yao's principle: the last condition of `ForcedOnRandomized` follows from the others. -/
theorem principle {p : Promise} {ratio : Rat} (hard : List (List Item)) (opt : Rat)
    (nonempty : hard ≠ []) (pos : 0 < opt)
    (optimum : ∀ I ∈ hard, p.Allows I ∧ ∃ S, Fits I S ∧ opt ≤ value I S)
    (deterministic : ∀ A, Legal p A → ratio * (∑ I ∈ hard, value I (A I)) ≤ hard.length * opt) :
    ForcedOnRandomized p ratio := by
  refine ⟨hard, opt, nonempty, pos, optimum, deterministic, fun M legal => ?_⟩
  obtain ⟨I, mem, poor⟩ : ∃ I ∈ hard, ratio * expected M I (value I) ≤ opt := by
    refine exists_le_mean nonempty ?_
    calc (∑ I ∈ hard, ratio * (∑ entry ∈ M, entry.1 * value I (entry.2 I)))
      _ = ∑ entry ∈ M, entry.1 * (ratio * (∑ I ∈ hard, value I (entry.2 I))) := by
        simp only [← sum_mul]
        rw [sum_swap]
        exact sum_congr fun _ _ => sum_congr (by grind)
      _ ≤ ∑ entry ∈ M, hard.length * opt * entry.1 := sum_le fun entry mem => by
        rw [Rat.mul_comm _ entry.1]
        exact mul_le_left (legal.nonneg entry mem) (deterministic _ (legal.legal entry mem))
      _ = hard.length * opt := by rw [sum_mul, sum, legal.total, Rat.mul_one]
  obtain ⟨-, S, fits, large⟩ := optimum I mem
  exact ⟨I, mem, S, fits, by grind, Rat.le_trans poor large⟩

end Hardpack.Yao
