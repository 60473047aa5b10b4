import Proofs.Rounds

/-!
# `chain`: every ratio below 4(k − 1)m can be forced on deterministic algorithms

Let n = (k − 1)m, and let G < 4n be the goal. Choose a *rise* ρ > 1 with Gρ < 4n. The game opens
like Lemma 10, with a heavy item of value 1.

While an item of value v is held, the adversary offers light rounds on its own dimensions, of n
items each. The first round's items are worth v/G each, and each later round's ρ times as much as
the round before. The algorithm cannot swap in the first round (`refuses_first_round`), and cannot
refuse all rounds. When it swaps, for an item of value v', the last whole round goes into the
*bank*, a set that fits. That adds (n/ρ) v' to the bank, which must still be below Gv (`must_swap`).

So the bank is worth (n/ρ) S, where S is the total value of the items taken in swaps. Look at the
share of S that comes from before the last swap. It is below 1, yet each swap raises it by at
least n/(Gρ) − 1/4 > 0 (`share_rises`). So the algorithm cannot go on swapping either.
-/

namespace Hardpack.Chain
open Games

/-- n, the number of items in a round. -/
def roundSize (p : Promise) : Rat := (lightCount p.slack * (p.k - 1) : Nat)

/-- The hypotheses of the theorem and the adversary's parameters. `rate` is n/ρ. -/
structure Setting (p : Promise) (goal rise rate : Rat) : Prop where
  roomy : Roomy p
  any_values : p.unitValues = false
  goal_pos : 0 < goal
  rise_gt : 1 < rise
  rate_eq : rate * rise = roundSize p
  goal_lt : goal < 4 * rate

variable {p : Promise} {goal rise rate bank v u : Rat} {A : Survivor p goal} {x : Item} {own : Nat}

/-- The algorithm holds an item of value `v`, and the bank avoids that item's own dimensions. -/
def Position (A : Survivor p goal) (bank v : Rat) : Prop :=
  ∃ items x own, A.Holds items x ∧ x.value = v ∧ HeavyOn p x own (own + (p.k - 1)) ∧
    Packs items bank 0 own

/-- The algorithm still holds `x` after a whole round of items of value `u`. That round fits with
the bank, and the bank alone still avoids the own dimensions of `x`. -/
def Refused (A : Survivor p goal) (x : Item) (own : Nat) (bank u : Rat) : Prop :=
  ∃ items fresh, A.Holds items x ∧ own + (p.k - 1) ≤ fresh ∧ Packs items bank 0 own ∧
    Packs items (bank + roundSize p * u) 0 fresh

/-- A round of items of value `u` is refused, or the algorithm takes one of them. -/
theorem offer_round (setting : Setting p goal rise rate) {items : List Item} {fresh : Nat}
    (holds : A.Holds items x) (heavy : HeavyOn p x own (own + (p.k - 1)))
    (le : own + (p.k - 1) ≤ fresh) (bankSet : Packs items bank 0 own) (pos : 0 < u) :
    Refused A x own bank u ∨ ∃ part target own',
      Swapped A items (light p) u (lightTargets p (List.range' own (p.k - 1))) fresh
        part target own' := by
  have ok : Offerable p (light p) u :=
    light_offerable setting.roomy pos (by simp [setting.any_values])
  refine (play_round setting.roomy ok holds fun d h => ?_).imp_left fun kept => ?_
  · have := mem_of_mem_lightTargets h
    grind [HeavyOn]
  · obtain ⟨fresh', _, refused⟩ := light_round_packs (dims := List.range' own (p.k - 1))
      (lo := own) (fresh := fresh) u setting.roomy List.nodup_range' (by grind) (by omega)
    rw [List.length_range'] at refused
    exact ⟨_, fresh', kept, by omega, bankSet.later (Nat.le_refl _),
      bankSet.join refused (by omega)⟩

/-- After a swap in the first round, the item let go would be worth G times the one held. -/
theorem refuses_first_round (setting : Setting p goal rise rate) {items : List Item}
    (holds : A.Holds items x) (heavy : HeavyOn p x own (own + (p.k - 1)))
    (bankSet : Packs items bank 0 own) (pos : 0 < x.value) (u_pos : 0 < u)
    (first : goal * u = x.value) : Refused A x own bank u := by
  refine (offer_round setting holds heavy (Nat.le_refl _) bankSet u_pos).resolve_right ?_
  rintro ⟨part, _, _, swap⟩
  have := A.item_lt swap.holds.1 (Rat.le_of_lt setting.roomy.slack_pos)
    (List.mem_append_left part holds.mem) pos
  rw [swap.holds.held_value, offer_value, first] at this
  exact Rat.lt_irrefl this

/-- The algorithm swaps in some later round, and the new bank is below G times the old value. -/
theorem must_swap (setting : Setting p goal rise rate) (now : Position A bank v) (pos : 0 < v) :
    ∃ v', 0 < v' ∧ bank + rate * v' < goal * v ∧ Position A (bank + rate * v') v' := by
  have ⟨_, _, goal_pos, rise_gt, rate_eq, _⟩ := setting
  obtain ⟨items, x, own, holds, rfl, heavy, bankSet⟩ := now
  have size_pos : 0 < roundSize p := rate_eq ▸ Rat.mul_pos (by grind) (by grind)
  have first_pos : 0 < x.value / goal := (Rat.lt_div_iff goal_pos).2 (by grind)
  have first := refuses_first_round setting holds heavy bankSet pos first_pos (by grind)
  generalize x.value / goal = start at first first_pos
  -- If it never swapped, the refused rounds would rise in value without bound.
  refine Classical.byContradiction fun never => no_endless_rise
    (fun u => start ≤ u ∧ Refused A x own bank u) (step := (rise - 1) * start)
    (bound := (goal * x.value - bank) / roundSize p) (Rat.mul_pos (by grind) first_pos)
    ⟨Rat.le_refl, first⟩ ?_
  rintro u ⟨start_le, items, fresh, holds, le, bankSet, withRound⟩
  have below := holds.packs_lt withRound (Rat.mul_pos goal_pos pos)
  have next_pos : 0 < rise * u := Rat.mul_pos (by grind) (by grind)
  refine ⟨Rat.le_of_lt ((Rat.lt_div_iff size_pos).2 (by grind)), rise * u, ?_⟩
  rcases offer_round setting holds heavy le bankSet next_pos with refused | ⟨part, _, own', swap⟩
  · have := Rat.mul_le_mul_of_nonneg_left start_le (c := rise - 1) (by grind)
    have := Rat.mul_pos (a := rise - 1) (by grind) first_pos
    exact ⟨by grind, by grind, refused⟩
  · rw [← rate_eq, Rat.mul_assoc] at below withRound
    exact absurd ⟨rise * u, next_pos, below, _, _, own', swap.holds, rfl,
      offer_heavyOn swap.target_lt, withRound.later swap.fresh_le⟩ never

theorem square_nonneg (a : Rat) : 0 ≤ a * a := by
  rcases Rat.nonneg_total a with h | h <;> have := Rat.mul_nonneg h h <;> grind

/-- Let a share `r` or more of `total` come from before the last swap, which took the value `v`.
If the next swap takes `v'`, and the bank stays below Gv, that share rises by `step`. The heart of
this is r (1 − r) ≤ 1/4, which is where the 4 in the bound comes from. -/
theorem share_rises {r step total v' : Rat} (goal_pos : 0 < goal) (step_pos : 0 < step)
    (rate_eq : rate = goal * (1 / 4 + step)) (r_nonneg : 0 ≤ r) (total_pos : 0 < total)
    (share : r * total ≤ total - v) (below : rate * (total + v') < goal * v) :
    (r + step) * (total + v') ≤ total := by
  have quarter : (r + step) * (1 - r) ≤ 1 / 4 + step := by
    have := square_nonneg (r - 1 / 2)
    have := Rat.mul_nonneg r_nonneg (Rat.le_of_lt step_pos)
    grind
  have growth : (1 / 4 + step) * (total + v') ≤ (1 - r) * total := by
    have : (1 / 4 + step) * (total + v') < v :=
      (Rat.mul_lt_mul_left goal_pos).1 (by rwa [rate_eq, Rat.mul_assoc] at below)
    grind
  have := Rat.mul_le_mul_of_nonneg_left growth (c := r + step) (by grind)
  have := Rat.mul_le_mul_of_nonneg_right quarter (Rat.le_of_lt total_pos)
  exact Rat.le_of_mul_le_mul_left (c := 1 / 4 + step) (by grind) (by grind)

theorem no_survivor (setting : Setting p goal rise rate) (A : Survivor p goal) : False := by
  have ⟨roomy, _, goal_pos, _, _, goal_lt⟩ := setting
  have step_pos : 0 < rate / goal - 1 / 4 :=
    (Rat.lt_iff_sub_pos ..).1 ((Rat.lt_div_iff goal_pos).2 (by grind))
  obtain ⟨v₁, pos, -, first⟩ := must_swap (A := A) (bank := 0) (v := 1) setting
    ⟨_, _, 1, opening A roomy, rfl, offer_heavyOn (by decide), .nothing⟩ (by decide)
  refine no_endless_rise (start := 0) (bound := 1)
    (fun r => ∃ total v, 0 ≤ r ∧ 0 < total ∧ 0 < v ∧ r * total ≤ total - v ∧
      Position A (rate * total) v)
    step_pos ⟨v₁, v₁, by decide, pos, pos, by grind, by rwa [Rat.zero_add] at first⟩ ?_
  rintro r ⟨total, v, r_nonneg, total_pos, pos, share, now⟩
  obtain ⟨v', pos', below, later⟩ := must_swap setting now pos
  rw [← Rat.mul_add] at below later
  have := share_rises goal_pos step_pos (by grind) r_nonneg total_pos share below
  exact ⟨Rat.le_of_mul_le_mul_right (by grind) total_pos, _, Rat.le_refl,
    total + v', v', by grind, by grind, pos', by grind, later⟩

end Chain

open Games Chain in
theorem Proof.chain : Statement.chain := by
  intro k ε covers goal goal_lt
  obtain ⟨two_le, slack_pos, slack_lt⟩ := of_decide_eq_true covers
  have roomy : Roomy ⟨k, ε, false⟩ := ⟨Nat.le_of_succ_le two_le, slack_pos, slack_lt⟩
  refine forced_of_no_survivor fun A => ?_
  -- The first item alone reaches any goal up to 1.
  have one_lt : 1 < goal := by
    have holds := opening A roomy
    simpa [holds.held_value] using
      A.item_lt holds.1 (Rat.le_of_lt slack_pos) holds.mem (heavy_offerable roomy).value_pos
  -- Put n/ρ halfway between G/4 and n.
  let n := roundSize ⟨k, ε, false⟩
  have : goal < 4 * n := by simp [chainLimit] at goal_lt; simp [n, roundSize]; grind
  obtain ⟨rate, _, _⟩ : ∃ rate, goal < 4 * rate ∧ rate < n := ⟨(goal / 4 + n) / 2, by grind⟩
  exact no_survivor (rise := n / rate) (rate := rate)
    ⟨roomy, rfl, by grind, (Rat.lt_div_iff (by grind)).2 (by grind), by grind, by grind⟩ A

end Hardpack
