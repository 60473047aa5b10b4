import Statements

/-!
# Yao's principle

Draw an instance uniformly from a finite list. If every deterministic algorithm earns at most
`bound` on average, then so does any mixture of them, by changing the order of the two sums. So on
some instance in the list the mixture's expected value is at most `bound`.
-/

namespace Hardpack.Yao

variable {α : Type} {cases : List α} {f g : α → Rat}

theorem sum_linear (c : Rat) :
    (cases.map fun a => c * f a + g a).sum = c * (cases.map f).sum + (cases.map g).sum := by
  induction cases <;> grind

theorem sum_const (c : Rat) : (cases.map fun _ => c).sum = cases.length * c := by
  induction cases <;> simp [*] <;> grind

theorem sum_le_sum (le : ∀ a ∈ cases, f a ≤ g a) : (cases.map f).sum ≤ (cases.map g).sum := by
  induction cases with
  | nil => simp
  | cons a rest ih =>
    have := le a (by simp)
    have := ih fun b h => le b (by simp [h])
    simp only [List.map_cons, List.sum_cons]
    grind

/-- Some term is at most the mean. -/
theorem exists_le_mean {bound : Rat} (nonempty : cases ≠ [])
    (total : (cases.map f).sum ≤ cases.length * bound) : ∃ a ∈ cases, f a ≤ bound := by
  obtain ⟨a, rest, rfl⟩ := List.exists_cons_of_ne_nil nonempty
  refine Classical.byContradiction fun none => ?_
  have above (b : α) (h : b ∈ a :: rest) : bound < f b := Rat.not_le.1 fun le => none ⟨b, h, le⟩
  have first := above a (by simp)
  have others := sum_le_sum (cases := rest) fun b h => Rat.le_of_lt (above b (by simp [h]))
  rw [sum_const] at others
  simp at total
  grind

/-- Yao's principle, for the uniform distribution on the instances `draw a`, with `a` in `cases`. -/
theorem principle {p : Promise} {bound : Rat} (draw : α → List Item) (nonempty : cases ≠ [])
    (deterministic : ∀ A, Legal p A →
      (cases.map fun a => value (draw a) (A (draw a))).sum ≤ cases.length * bound)
    (M : Mixture) (legal : LegalMixture p M) :
    ∃ a ∈ cases, expected M (draw a) (value (draw a)) ≤ bound := by
  have mixed : (cases.map fun a => expected M (draw a) (value (draw a))).sum ≤
      (M.map (·.1)).sum * (cases.length * bound) := by
    obtain ⟨nonneg, -, legal⟩ := legal
    induction M with
    | nil => simp [expected, sum_const]
    | cons entry rest ih =>
      have ih := ih (fun e h => nonneg e (by simp [h])) (fun e h => legal e (by simp [h]))
      have := Rat.mul_le_mul_of_nonneg_left (deterministic entry.2 (legal entry (by simp)))
        (nonneg entry (by simp))
      simp only [expected, List.map_cons, List.sum_cons] at ih ⊢
      rw [sum_linear]
      grind
  rw [legal.total, Rat.one_mul] at mixed
  exact exists_le_mean nonempty mixed

end Hardpack.Yao
