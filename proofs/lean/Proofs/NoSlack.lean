import Proofs.LightItems
import Proofs.Loads

/-! With no slack, `light-items` may be played at any small slack, and so forces any ratio. -/

namespace Hardpack

theorem Proof.weakerPromise : Statement.weakerPromise := by
  intro p k ε items sparser lighter allowed u mem
  have keeps := allowed u mem
  exact { keeps with
    sparse := Nat.le_trans keeps.sparse sparser
    used := fun i uses => by have := keeps.used i uses; grind }

private theorem lightCount_inverse (m : Nat) : lightCount (1 / (m + 1 : Nat)) = m := by
  rw [lightCount, Rat.div_def, Rat.div_def, Rat.one_mul, Rat.one_mul, Rat.inv_inv,
    ← Rat.intCast_natCast, Rat.ceil_intCast]
  omega

theorem Proof.noSlack : Statement.noSlack := by
  intro k _ covers goal A legal
  obtain ⟨sparsity, rfl⟩ := of_decide_eq_true covers
  obtain ⟨n, large⟩ := Games.exists_nat_gt goal
  let ε : Rat := 1 / (n + 2 + 1 : Nat)
  have three : 2 < ((n + 2 + 1 : Nat) : Rat) := Rat.natCast_lt_natCast (a := 2).mpr (by omega)
  have pos : 0 < ε := Sums.div_pos (by decide) (by grind)
  have small : ε < 1 / 2 := (Rat.div_lt_iff (by grind)).mpr (by grind)
  have widen {items} := Proof.weakerPromise ⟨k, ε, true⟩ k 0 items (Nat.le_refl k) (Rat.le_of_lt pos)
  obtain ⟨items, allowed, S, fits, worth, beaten⟩ :=
    Proof.lightItems k ε (decide_eq_true ⟨sparsity, pos, small⟩) A
      ⟨fun items allowed => legal.fits items (widen allowed),
        fun items u allowed => legal.no_return items u (widen allowed)⟩
  refine ⟨items, widen allowed, S, fits, worth, Rat.le_trans ?_ beaten⟩
  have enough : n ≤ lightItemsBound k ε := by
    have := Nat.le_mul_of_pos_right (n + 2) (m := k) (by omega)
    have := Nat.le_mul_of_pos_right (n + 2) (m := k - 1) (by omega)
    rw [lightItemsBound, lightCount_inverse]
    omega
  refine Rat.mul_le_mul_of_nonneg_right
    (Rat.le_trans (Rat.le_of_lt large) (Rat.natCast_le_natCast.mpr enough))
    (Sums.sum_nonneg fun t _ => Upper.value_nonneg allowed t)

end Hardpack
