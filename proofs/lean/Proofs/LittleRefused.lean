import Proofs.Ledger

/-!
# Little is refused

An item that was refused had a gain of at most its cost, and the final prices together are at
most (c + sk) f(A). So no set that fits is worth much more than the members A.
-/

namespace Hardpack.Upper
open Sums

variable {r : Pricing} {f : List Nat → Rat} {items : List Item} {k n t : Nat} {δ factor C : Rat}
  {S : List Nat}

/-- A set adds to `A` at most what its items add one by one. -/
theorem worth_le_sum_of_gains (submodular : Submodular f) (S A : List Nat) :
    f (S ++ A) ≤ f A + ∑ t ∈ S, (f (t :: A) - f A) := by
  induction S with
  | nil => simp [Rat.add_zero]
  | cons t S ih =>
    have := submodular.diminishing A (S ++ A) t (List.subset_append_right _ _)
    simp only [sum_cons, List.cons_append]
    grind

namespace Setting
variable (h : Setting r f items k δ factor)
include h

/-- No item adds more to the final members than it costs at the final prices. -/
theorem gain_le_final_cost (arrived : t < n) :
    f (t :: members r f items n) - f (members r f items n) ≤ cost items t (price r f items n) := by
  by_cases joins : Joins r f items t
  · have := h.submodular.monotone (t :: members r f items n) (members r f items n)
      (by simp [mem_members, arrived, joins])
    have : 0 ≤ cost items t (price r f items n) :=
      sum_nonneg fun i _ => Rat.mul_nonneg (h.weights.nonneg t i) (h.price_nonneg n i)
    grind
  · have refused : gain r f items t ≤ cost items t (price r f items t) := Rat.not_lt.mp fun cheap =>
      joins ⟨fun i uses => Rat.le_trans (h.weights.light t i uses) h.fits_alone, cheap⟩
    exact Rat.le_trans (h.submodular.diminishing _ _ t (members_mono (Nat.le_of_lt arrived)))
      (Rat.le_trans refused (h.cost_mono (h.prices_only_rise (Nat.le_of_lt arrived))))

/-- A member adds at most (c + sk) times its gain to the sum of all prices, before rounding. -/
theorem total_rise (joins : Joins r f items t) :
    sum (dims items t) (exactRise r f items t) ≤ (r.growth + r.markup * k) * gain r f items t := by
  have split : sum (dims items t) (exactRise r f items t) =
    r.growth * cost items t (price r f items t)
      + (dims items t).length * (r.markup * gain r f items t) := by
    rw [cost, ← sum_mul, ← sum_const, ← sum_add]
    exact sum_congr fun i _ => by rw [exactRise, Rat.mul_assoc]
  have := mul_le_left h.growth (Rat.le_of_lt joins.2)
  have := mul_le_left (Rat.mul_nonneg (Rat.le_of_lt h.markup) (h.gain_nonneg t))
    (Rat.natCast_le_natCast.mpr (h.weights.sparse t))
  grind

/-- So the cost of a set that fits in capacity C rises by at most C times as much. -/
theorem cost_rise (nonneg : 0 ≤ C) (fits : Fits items S C) (joins : Joins r f items t) :
    (∑ x ∈ S, cost items x (price r f items (t + 1))) ≤ (∑ x ∈ S, cost items x (price r f items t))
      + C * factor * (r.growth + r.markup * k) * gain r f items t := by
  let rise i := if i ∈ dims items t then r.round (exactRise r f items t i) else 0
  have bounds : ∀ i ∈ dims items t, 0 ≤ rise i ∧ rise i ≤ factor * exactRise r f items t i := by
    intro i uses
    have := h.rounded_rise joins i
    grind
  have split : (∑ x ∈ S, cost items x (price r f items (t + 1)))
      = (∑ x ∈ S, cost items x (price r f items t)) + ∑ x ∈ S, cost items x rise := by
    simp only [cost, price_succ, joins, true_and, Rat.mul_add, sum_add, rise]
  have := calc (∑ x ∈ S, cost items x rise)
    _ ≤ ∑ x ∈ S, ∑ i ∈ dims items t, weight items x i * rise i :=
      sum_le fun x _ => sum_le_of_support (h.weights.distinct x)
        (fun i uses => Rat.mul_nonneg (h.weights.nonneg x i) (bounds i uses).1) (by grind)
    _ = ∑ i ∈ dims items t, rise i * load items S i := by
      rw [sum_swap]
      exact sum_congr fun i _ => by simp only [load_eq, ← sum_mul, Rat.mul_comm]
    _ ≤ ∑ i ∈ dims items t, C * (factor * exactRise r f items t i) := sum_le fun i uses => by
      have := mul_le_left (bounds i uses).1 (fits.within i)
      have := mul_le_left nonneg (bounds i uses).2
      grind
    _ ≤ C * (factor * ((r.growth + r.markup * k) * gain r f items t)) := by
      rw [sum_mul, sum_mul]
      exact mul_le_left nonneg
        (mul_le_left (by have := h.factor_ge_one; grind) (h.total_rise joins))
  grind

theorem final_cost (nonneg : 0 ≤ C) (fits : Fits items S C) (n : Nat) :
    (∑ x ∈ S, cost items x (price r f items n))
      ≤ C * factor * (r.growth + r.markup * k) * f (members r f items n) := by
  induction n with
  | zero => simp [cost, price, ledger, sum_const, h.submodular.empty]
  | succ t ih =>
    by_cases joins : Joins r f items t
    · have := h.cost_rise nonneg fits joins
      rw [members_succ, if_pos joins]
      unfold gain at this
      grind
    · simpa only [price, members, ledger_succ, if_neg joins] using ih

/-- OPT ≤ (1 + C (c + sk)) f(A), with the factor for rounding. -/
theorem little_is_refused (nonneg : 0 ≤ C) (fits : Fits items S C) :
    f S ≤ (1 + C * factor * (r.growth + r.markup * k)) * f (members r f items items.length) := by
  have := h.submodular.monotone _ _ (List.subset_append_left S (members r f items items.length))
  have := worth_le_sum_of_gains h.submodular S (members r f items items.length)
  have := sum_le fun t mem => h.gain_le_final_cost (fits.arrived t mem)
  have := h.final_cost nonneg fits items.length
  grind

end Setting
end Hardpack.Upper
