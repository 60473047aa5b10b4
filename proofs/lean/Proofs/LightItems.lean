import Proofs.Rounds

/-!
# `light-items`: deterministic algorithms have ratio at least min(mk, m(k − 1) + k)

All values are 1, and every offer conflicts with the item held, so ALG ≤ 1.

*While the held item is heavy throughout*, it gets a heavy round on its k dimensions, and then a
light round on them. If it survives both, the mk light offers fit together. If it is swapped in
the light round, the k refused heavy offers go into the *bank*.

*From then on the held item has a light weight*, and gets a light round on its k − 1 own
dimensions. If it survives that, those m(k − 1) offers fit with the bank.

Swapping for ever fails too, in either stage. The first offer of a round goes on one of
the held item's own dimensions, so it fits with a *spare* set that avoids them. On a swap that
becomes the *main* set, and the old main set becomes the spare. So the main set gains an item
every two swaps.
-/

namespace Hardpack.LightItems
open Games

/-- The hypotheses of the theorem, for a goal that is at most both terms of the minimum. -/
structure Setting (p : Promise) (goal : Rat) : Prop where
  roomy : Roomy p
  two_le : 2 ≤ p.k
  goal_pos : 0 < goal
  le_heavy : goal ≤ (lightCount p.slack * p.k : Nat)
  le_light : goal ≤ (lightCount p.slack * (p.k - 1) + p.k : Nat)

variable {p : Promise} {goal main spare : Rat} {A : Survivor p goal}

/-- The algorithm holds an offer that is heavy throughout. -/
def HoldsHeavy (A : Survivor p goal) (main spare : Rat) : Prop :=
  ∃ items target own, A.Holds items (offer p (1 - p.slack) 1 target own) ∧ target < own ∧
    Packs items main 0 (own + (p.k - 1)) ∧ Packs items spare 0 own

/-- The algorithm holds a light offer, and the bank has k items that avoid its own dimensions. -/
def HoldsLight (A : Survivor p goal) (main spare : Rat) : Prop :=
  ∃ items target own, A.Holds items (offer p (light p) 1 target own) ∧ target < own ∧
    Packs items main 0 (own + (p.k - 1)) ∧ Packs items spare 0 own ∧ Packs items p.k 0 own

/-- An algorithm that holds a light offer has to swap it in the next round. -/
theorem must_swap_light (setting : Setting p goal) (now : HoldsLight A main spare) :
    main ≤ goal ∧ HoldsLight A (spare + 1) main := by
  obtain ⟨roomy, two_le, goal_pos, -, le_light⟩ := setting
  obtain ⟨items, target, own, holds, lt, mainSet, spareSet, bank⟩ := now
  have ok : Offerable p (light p) 1 := light_offerable roomy (by decide) fun _ => rfl
  have pos : 0 < goal * 1 := by grind
  refine ⟨Rat.le_of_lt (by simpa using holds.packs_lt mainSet pos), ?_⟩
  let dims := List.range' own (p.k - 1)
  rcases play_round (targets := lightTargets p dims) (fresh := own + (p.k - 1)) roomy ok holds
    (fun d h => by have := mem_of_mem_lightTargets h; grind [offer_weight])
    with kept | ⟨part, target', own', swap⟩
  · -- The m(k − 1) refused offers and the bank would reach the goal.
    obtain ⟨_, _, refused⟩ := light_round_packs (dims := dims) (lo := own)
      (fresh := own + (p.k - 1)) 1 roomy List.nodup_range' (by grind) (by omega)
    have := kept.packs_lt (bank.join refused (by omega)) pos
    simp [dims] at this le_light
    grind
  · have := swap.fresh_le
    have head : (lightTargets p dims).head? = some own := by
      rw [lightTargets_head roomy, List.head?_range', if_neg (by omega)]
    exact ⟨_, _, _, swap.holds, swap.target_lt,
      swap.add_first_offer roomy ok head (by omega) spareSet,
      mainSet.later (by omega), bank.later (by omega)⟩

/-- So a survivor never gets as far as holding a light offer. -/
theorem never_light (setting : Setting p goal) : ¬ HoldsLight A main spare :=
  fun now => no_endless_swaps (HoldsLight A) now fun _ _ => must_swap_light setting

/-- An algorithm that holds a heavy offer has to swap it in the heavy round. -/
theorem must_swap_heavy (setting : Setting p goal) (now : HoldsHeavy A main spare) :
    main ≤ goal ∧ HoldsHeavy A (spare + 1) main := by
  have ⟨roomy, two_le, goal_pos, le_heavy, _⟩ := setting
  obtain ⟨items, target, own, holds, lt, mainSet, spareSet⟩ := now
  have pos : 0 < goal * 1 := by grind
  refine ⟨Rat.le_of_lt (by simpa using holds.packs_lt mainSet pos), ?_⟩
  -- The held item's own dimensions come first, so that the first offer fits with the spare set.
  let dims := List.range' own (p.k - 1) ++ [target]
  have distinct : dims.Nodup := by grind [List.nodup_range']
  have length : dims.length = p.k := by grind
  have heavy : ∀ d ∈ dims, d < own + (p.k - 1) ∧
      (offer p (1 - p.slack) 1 target own).weight d = 1 - p.slack := by grind [offer_weight]
  rcases play_round roomy (heavy_offerable roomy) holds heavy with kept | ⟨part, _, _, swap⟩
  · exfalso
    have bank := heavy_round_packs (lo := 0) roomy distinct
      (fun d h => ⟨Nat.zero_le d, (heavy d h).1⟩) (Nat.zero_le _)
    have later : own + (p.k - 1) ≤ own + (p.k - 1) + dims.length * (p.k - 1) := by omega
    generalize own + (p.k - 1) + dims.length * (p.k - 1) = fresh at bank later
    rcases play_round (targets := lightTargets p dims) (fresh := fresh) roomy
      (light_offerable (v := 1) roomy (by decide) fun _ => rfl) kept
      (fun d h => by have := heavy d (mem_of_mem_lightTargets h); grind)
      with kept | ⟨part, _, _, swap⟩
    · -- The mk refused light offers would reach the goal.
      obtain ⟨_, _, refused⟩ := light_round_packs (lo := 0) (fresh := fresh) 1 roomy distinct
        (fun d h => by have := heavy d h; omega) (Nat.zero_le _)
      have := kept.packs_lt (refused.mono (List.sublist_append_right ..) (Nat.le_refl _)) pos
      rw [length, offer_value] at this
      grind
    · -- A swap in the light round would put the k refused heavy offers into the bank.
      rw [length] at bank
      exact never_light setting ⟨_, _, _, swap.holds, swap.target_lt, .nothing, .nothing,
        (bank.mono (List.sublist_append_right ..) (Nat.le_refl _)).later swap.fresh_le⟩
  · have head : dims.head? = some own := by
      rw [List.head?_append, List.head?_range', if_neg (by omega), Option.some_or]
    exact ⟨_, _, _, swap.holds, swap.target_lt,
      swap.add_first_offer roomy (heavy_offerable roomy) head (by omega) spareSet,
      mainSet.later swap.fresh_le⟩

theorem no_survivor (setting : Setting p goal) (A : Survivor p goal) : False :=
  no_endless_swaps (HoldsHeavy A) ⟨_, _, _, opening A setting.roomy, by decide, .nothing, .nothing⟩
    fun _ _ => must_swap_heavy setting

end LightItems

open Games LightItems in
theorem Proof.lightItems : Statement.lightItems := by
  intro k ε covers
  obtain ⟨two_le, slack_pos, slack_lt⟩ := of_decide_eq_true covers
  have roomy : Roomy ⟨k, ε, true⟩ := ⟨Nat.le_of_succ_le two_le, slack_pos, slack_lt⟩
  have : 2 * 2 ≤ lightCount ε * k := Nat.mul_le_mul (lightCount_bounds roomy).1 two_le
  exact forced_of_no_survivor <| no_survivor ⟨roomy, two_le,
    Rat.natCast_pos.2 (by unfold lightItemsBound; omega),
    Rat.natCast_le_natCast.2 (Nat.min_le_left ..), Rat.natCast_le_natCast.2 (Nat.min_le_right ..)⟩

end Hardpack
