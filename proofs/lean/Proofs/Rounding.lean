import Algorithms
import Proofs.Sums

/-! Rounding up to b binary digits raises a positive number by a factor of at most 1 + 2^(1−b). -/

namespace Hardpack.Upper
open Sums

/-- `round` takes a positive number up, by at most the given factor. -/
def RoundsUp (round : Rat → Rat) (factor : Rat) : Prop :=
  ∀ x, 0 < x → x ≤ round x ∧ round x ≤ factor * x

/-- The lengths of numerator and denominator give the exponent, or one too many. -/
theorem exponent_le {x : Rat} (pos : 0 < x) :
    (2 : Rat) ^ ((x.num.toNat.log2 - x.den.log2 : Int) - 1) ≤ x := by
  have num_pos : 0 < x.num := by simpa [Rat.lt_iff] using pos
  have num : (2 : Rat) ^ x.num.toNat.log2 ≤ x.num := by
    have := Rat.natCast_le_natCast.mpr (Nat.log2_self_le (n := x.num.toNat) (by omega))
    rwa [← Rat.intCast_natCast x.num.toNat, Int.toNat_of_nonneg (by omega), Rat.natCast_pow] at this
  have den : (x.den : Rat) ≤ 2 ^ (x.den.log2 + 1) := by
    have := Rat.natCast_le_natCast.mpr (Nat.le_of_lt (Nat.lt_log2_self (n := x.den)))
    rwa [Rat.natCast_pow] at this
  have whole : x * x.den = x.num := by
    have := Rat.div_mul_cancel (a := x.num) (b := x.den) (by simp [x.den_nz])
    rwa [← Rat.mkRat_eq_div, Rat.mkRat_self] at this
  have split : (2 : Rat) ^ ((x.num.toNat.log2 - x.den.log2 : Int) - 1) * 2 ^ (x.den.log2 + 1)
      = 2 ^ x.num.toNat.log2 := by
    rw [← Rat.zpow_natCast, ← Rat.zpow_natCast, ← Rat.zpow_add (by decide)]
    congr 1
    omega
  apply Rat.le_of_mul_le_mul_right (c := 2 ^ (x.den.log2 + 1)) _ (Rat.pow_pos (by decide))
  rw [split]
  exact Rat.le_trans num (whole ▸ mul_le_left (Rat.le_of_lt pos) den)

theorem ceil_multiple (x : Rat) {step : Rat} (pos : 0 < step) :
    x ≤ (x / step).ceil * step ∧ (x / step).ceil * step ≤ x + step := by
  have := mul_le_left (Rat.le_of_lt pos) (Rat.le_ceil (x := x / step))
  have := mul_le_left (Rat.le_of_lt pos) (Rat.le_of_lt (Rat.ceil_lt (x := x / step)))
  have := Rat.div_mul_cancel (a := x) (Rat.ne_of_gt pos)
  grind

theorem roundUp_roundsUp (b : Nat) : RoundsUp (roundUp (b + 1)) (1 + 1 / 2 ^ b) := by
  intro x pos
  obtain ⟨e, below, rounded⟩ : ∃ e : Int, 2 ^ e ≤ x ∧
      roundUp (b + 1) x = (x / 2 ^ (e + 1 - (b + 1 : Nat))).ceil * 2 ^ (e + 1 - (b + 1 : Nat)) := by
    refine ⟨_, ?_, rfl⟩
    split
    · assumption
    · exact exponent_le pos
  have step : (2 : Rat) ^ (e + 1 - (b + 1 : Nat)) = 1 / 2 ^ b * 2 ^ e := by
    rw [show e + 1 - (b + 1 : Nat) = -(b : Int) + e by omega, Rat.zpow_add (by decide),
      Rat.zpow_neg, Rat.zpow_natCast, Rat.div_def, Rat.one_mul]
  have small : 0 < 1 / (2 : Rat) ^ b := div_pos (by decide) (Rat.pow_pos (by decide))
  have near := ceil_multiple x (Rat.zpow_pos (a := 2) (n := e + 1 - (b + 1 : Nat)) (by decide))
  rw [← rounded, step] at near
  have := mul_le_left (Rat.le_of_lt small) below
  generalize 1 / (2 : Rat) ^ b = η at *
  grind

end Hardpack.Upper
