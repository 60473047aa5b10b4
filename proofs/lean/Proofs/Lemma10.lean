import Proofs.Rounds

/-!
# Lemma 10: deterministic algorithms have ratio at least k

All values are 1 and all weights are heavy. The held item gets one offer on each dimension that
it has to itself: k for the first item, and k − 1 for any later one. So ALG ≤ 1.

The adversary keeps two sets that fit. The *spare* set avoids those dimensions, and the *main*
set need not. If all offers are refused, they fit with the spare set, and that makes k items.
On a swap, the first of the offers joins the spare set, which becomes the main one. The old main
set avoids the new item's own dimensions, so it becomes the spare. The main set thus gains an item
every two swaps, and cannot stay below k.
-/

namespace Hardpack.Lemma10
open Games

variable {p : Promise}

/-- The algorithm holds an item that has the `count` dimensions from `own` on to itself. The main
and the spare set have `main` and `spare` items. -/
def Position (A : Survivor p p.k) (main spare : Rat) : Prop :=
  ∃ items x own count, A.Holds items x ∧ x.value = 1 ∧ HeavyOn p x own (own + count) ∧
    Packs items main 0 (own + count) ∧ Packs items spare 0 own ∧
    1 ≤ main ∧ 0 ≤ spare ∧ p.k ≤ spare + count

theorem first_position (A : Survivor p p.k) (roomy : Roomy p) : Position A 1 0 := by
  have := roomy.k_pos
  have alone := heavy_round_packs (dims := [0]) (lo := 0) (fresh := 1) roomy
    (by simp) (by simp) (by simp)
  exact ⟨_, _, 0, p.k, opening A roomy, rfl, by grind [HeavyOn, offer_weight],
    alone.mono (.refl _) (by simp; omega), .nothing, by decide, by decide, by grind⟩

/-- The main set has fewer than k items, and the algorithm has to swap in the next round. -/
theorem must_swap {A : Survivor p p.k} (roomy : Roomy p) {main spare : Rat}
    (now : Position A main spare) : main ≤ p.k ∧ Position A (spare + 1) main := by
  obtain ⟨items, x, own, count, holds, unit, heavy, mainSet, spareSet, _, _, enough⟩ := now
  have k_pos := roomy.k_pos
  have pos : 0 < p.k * x.value := by simpa [unit] using Rat.natCast_pos.2 k_pos
  refine ⟨Rat.le_of_lt (by simpa [unit] using holds.packs_lt mainSet pos), ?_⟩
  rcases play_round (targets := List.range' own count) (fresh := own + count) roomy
    (heavy_offerable roomy) holds (by grind [HeavyOn]) with kept | ⟨part, target, own', swap⟩
  · -- The refused offers and the spare set would make k items.
    have refused := heavy_round_packs (dims := List.range' own count) (lo := own)
      (fresh := own + count) roomy List.nodup_range' (by grind) (by omega)
    have := kept.packs_lt (spareSet.join refused (by omega)) pos
    exact absurd (by simpa [unit] using this) (Rat.not_lt.2 enough)
  · have head : (List.range' own count).head? = some own := by
      have : spare < p.k := by simpa [unit] using holds.packs_lt spareSet pos
      rw [List.head?_range', if_neg (by rintro rfl; simp at enough; grind)]
    have : count ≠ 0 := by rintro rfl; simp at head
    have : (p.k : Rat) = (p.k - 1 : Nat) + 1 := by norm_cast; omega
    exact ⟨_, _, own', p.k - 1, swap.holds, rfl, offer_heavyOn swap.target_lt,
      swap.add_first_offer roomy (heavy_offerable roomy) head (by omega) spareSet,
      mainSet.later swap.fresh_le, by grind, by grind, by grind⟩

end Lemma10

open Games Lemma10 in
theorem Proof.lemma10 : Statement.lemma10 := by
  intro k ε covers
  obtain ⟨k_pos, slack_pos, slack_lt⟩ := of_decide_eq_true covers
  have roomy : Roomy ⟨k, ε, true⟩ := ⟨k_pos, slack_pos, slack_lt⟩
  exact forced_of_no_survivor fun A =>
    no_endless_swaps (Position A) (first_position A roomy) fun _ _ => must_swap roomy

end Hardpack
