import Proofs.Rounds

/-!
# Lemma 10: ALG ≤ 1 and OPT ≥ k

All values are 1 and all weights are heavy. Each offer meets the item that the algorithm took last,
on a dimension that this item has had to itself. The two conflict, so ALG ≤ 1.

The adversary splits the items into two sets that fit: each offer joins the set that the item it
meets is not in. If that item has no dimension left to itself, it has met k items, all in the other
set. Otherwise the game goes on, and after 2k items one of the sets has k.
-/

namespace Hardpack.Lemma10
open Games

variable {p : Promise} {A : Algorithm} {items : List Item} {n : Nat}

/-- The items keep the promise, and each is heavy on exactly k of the first 2k² dimensions. -/
def AllHeavy (p : Promise) (items : List Item) : Prop :=
  ∀ u ∈ items, u.Keeps p ∧ u.dims.length = p.k ∧
    ∀ i ∈ u.dims, u.weight i = 1 - p.slack ∧ i < 2 * p.k * p.k

/-- The game after `n` items, which use dimensions below nk. The algorithm holds at most the item
`t`, which has the `count` dimensions from `own` on to itself. The set `same` is the one with that
item, and `other` avoids those dimensions. -/
structure Position (p : Promise) (A : Algorithm) (n : Nat) (items same other : List Item)
    (t own count : Nat) : Prop where
  length : items.length = n
  all_heavy : AllHeavy p items
  held : A items ⊆ [t]
  arrived : t < n
  heavy : HeavyOn p (itemAt items t) own (own + count)
  own_used : own + count ≤ n * p.k
  same_sub : same.Sublist items
  other_sub : other.Sublist items
  same_fits : ∀ i, weightOn same i ≤ if i < n * p.k then 1 else 0
  other_fits : ∀ i, weightOn other i ≤ if i < n * p.k ∧ ¬(own ≤ i ∧ i < own + count) then 1 else 0
  sizes : same.length + other.length = n ∧ 1 ≤ same.length ∧ p.k ≤ other.length + count

variable {same other : List Item} {t own count : Nat}

theorem AllHeavy.allowed (heavy : AllHeavy p items) : p.Allows items := fun u mem => (heavy u mem).1

theorem AllHeavy.add_offer {target fresh : Nat} (heavy : AllHeavy p items) (roomy : Roomy p)
    (lt : target < fresh) (le : fresh + (p.k - 1) ≤ 2 * p.k * p.k) :
    AllHeavy p (items ++ [offer p (1 - p.slack) 1 target fresh]) := by
  have := roomy.k_pos
  refine List.forall_mem_append.2 ⟨heavy, List.forall_mem_singleton.2
    ⟨offer_keeps roomy (heavy_offerable roomy) lt, by simp [offer]; omega, ?_⟩⟩
  simp only [offer]
  grind

theorem first_position (roomy : Roomy p) (legal : Legal p A) :
    Position p A 1 [offer p (1 - p.slack) 1 0 1] [offer p (1 - p.slack) 1 0 1] [] 0 0 p.k := by
  have ⟨k_pos, _, _⟩ := roomy
  have : 2 * p.k ≤ 2 * p.k * p.k := Nat.le_mul_of_pos_right _ k_pos
  have heavy := AllHeavy.add_offer (items := []) nofun roomy Nat.zero_lt_one (by omega)
  refine ⟨rfl, heavy, fun t mem => by simpa using (legal.fits _ heavy.allowed).arrived t mem,
    by decide, ?_, by simp, .refl _, by simp, ?_, ?_, by simp⟩
  all_goals simp [HeavyOn, itemAt, weightOn, offer_weight]; grind

/-- While the other set has fewer than k items, there is another offer to make. -/
theorem Position.next (now : Position p A n items same other t own count) (roomy : Roomy p)
    (legal : Legal p A) (small : other.length < p.k) (short : n < 2 * p.k) :
    ∃ items same other t own count, Position p A (n + 1) items same other t own count := by
  have ⟨_, _, _⟩ := roomy
  obtain ⟨rfl, all_heavy, held, arrived, heavy, _, same_sub, other_sub, same_fits, other_fits, _⟩ :=
    now
  have step := Nat.succ_mul items.length p.k
  have := Nat.mul_le_mul_right p.k short
  simp only [Nat.succ_eq_add_one] at step this
  generalize items.length * p.k = fresh at *
  have lt : own < fresh := by omega
  have all_heavy := all_heavy.add_offer roomy lt (by omega)
  have weight := @offer_weight p (1 - p.slack) 1 own fresh
  generalize offer p (1 - p.slack) 1 own fresh = u at *
  have old : itemAt (items ++ [u]) t = itemAt items t := by
    simp [itemAt, List.getElem?_append_left arrived]
  have new : itemAt (items ++ [u]) items.length = u := by simp [itemAt]
  have added (i : Nat) : weightOn (other ++ [u]) i = weightOn other i + u.weight i := by
    simp [weightOn, Rat.add_zero]
  have among : A (items ++ [u]) ⊆ [items.length, t] :=
    (legal.no_return items u all_heavy.allowed).trans (List.cons_subset_cons _ held)
  -- The offer conflicts with item `t`, so at most one of the two is held.
  have keep_or_swap : A (items ++ [u]) ⊆ [t] ∨ A (items ++ [u]) ⊆ [items.length] := by
    obtain ⟨distinct, -, within⟩ := legal.fits _ all_heavy.allowed
    have within := within own
    have := heavy own (Nat.le_refl _) (by omega)
    have := weight own
    generalize A (items ++ [u]) = S at among distinct within
    match S with
    | [] => simp
    | [_] => simpa [or_comm] using among
    | [_, _] => simp [load] at among distinct within; grind
    | _ :: _ :: _ :: _ => simp at among distinct; omega
  have same_sub := same_sub.trans (List.sublist_append_left items [u])
  have other_sub := other_sub.append_right [u]
  rcases keep_or_swap with kept | swapped
  · exact ⟨_, same, _, t, own + 1, count - 1, by simp, all_heavy, kept, by omega,
      fun i _ _ => old ▸ heavy i (by omega) (by omega), by omega, same_sub, other_sub,
      fun i => by have := same_fits i; rw [step]; grind,
      fun i => by have := other_fits i; rw [step, added, weight]; grind, by simp; omega⟩
  · exact ⟨_, _, same, _, fresh, p.k - 1, by simp, all_heavy, swapped, by omega,
      fun i _ _ => by rw [new, weight]; grind, by omega, other_sub, same_sub,
      fun i => by have := other_fits i; rw [step, added, weight]; grind,
      fun i => by have := same_fits i; rw [step]; grind, by simp; omega⟩

/-- The game reaches a position in which one of the two sets has k items. -/
theorem game_ends (roomy : Roomy p) (legal : Legal p A) :
    ∃ n items same other t own count, Position p A n items same other t own count ∧ n ≤ 2 * p.k ∧
      (p.k ≤ same.length ∨ p.k ≤ other.length) := by
  refine Classical.byContradiction fun never => ?_
  have goes_on (n : Nat) : n < 2 * p.k →
      ∃ items same other t own count, Position p A (n + 1) items same other t own count := by
    induction n with
    | zero => exact fun _ => ⟨_, _, _, _, _, _, first_position roomy legal⟩
    | succ n ih =>
      intro short
      obtain ⟨_, _, _, _, _, _, now⟩ := ih (by omega)
      exact now.next roomy legal
        (Nat.not_le.1 fun large => never ⟨_, _, _, _, _, _, _, now, by omega, .inr large⟩) short
  have := roomy.k_pos
  obtain ⟨_, _, _, _, _, _, last⟩ := goes_on (2 * p.k - 1) (by omega)
  have := last.sizes
  exact never ⟨_, _, _, _, _, _, _, last, by omega, by omega⟩

theorem fits_of_sublist {chosen : List Item} (sub : chosen.Sublist items)
    (within : ∀ i, weightOn chosen i ≤ 1) : ∃ S, Fits items S ∧ S.length = chosen.length := by
  obtain ⟨S, distinct, arrived, rfl⟩ := positions_of_sublist sub
  exact ⟨S, ⟨distinct, arrived, fun i => by have := within i; rwa [weightOn, List.map_map] at this⟩,
    by simp⟩

theorem hard_instance (roomy : Roomy p) (legal : Legal p A) :
    ∃ items, AllHeavy p items ∧ items.length ≤ 2 * p.k ∧ (A items).length ≤ 1 ∧
      ∃ S, Fits items S ∧ p.k ≤ S.length := by
  obtain ⟨_, items, _, _, _, _, _, last, short, large⟩ := game_ends roomy legal
  refine ⟨items, last.all_heavy, last.length ▸ short,
    (legal.fits _ last.all_heavy.allowed).distinct.length_le_of_subset last.held, ?_⟩
  obtain ⟨S, fits, _⟩ := fits_of_sublist last.same_sub fun i => by have := last.same_fits i; grind
  obtain ⟨T, fits', _⟩ :=
    fits_of_sublist last.other_sub fun i => by have := last.other_fits i; grind
  exact large.elim (fun _ => ⟨S, fits, by omega⟩) fun _ => ⟨T, fits', by omega⟩

theorem value_eq_length {S : List Nat} (unit : p.unitValues = true) (allowed : p.Allows items)
    (arrived : ∀ t ∈ S, t < items.length) : value items S = S.length := by
  induction S with
  | nil => rfl
  | cons t S ih =>
    obtain ⟨first, rest⟩ := List.forall_mem_cons.1 arrived
    have := (allowed _ (itemAt_mem first)).value_unit unit
    have := ih rest
    simp [value] at *
    grind

end Lemma10

open Games Lemma10 in
theorem Proof.lemma10 : Statement.lemma10 := by
  intro k ε covers
  obtain ⟨k_pos, slack_pos, slack_lt⟩ := of_decide_eq_true covers
  have roomy : Roomy ⟨k, ε, true⟩ := ⟨k_pos, slack_pos, slack_lt⟩
  constructor <;> intro A legal <;>
    obtain ⟨items, heavy, short, one, S, fits, large⟩ := hard_instance roomy legal
  · exact ⟨items, heavy.allowed, short, fun u mem => (heavy u mem).2, one, S, fits, large⟩
  · refine ⟨items, heavy.allowed, S, fits, ?_⟩
    rw [value_eq_length rfl heavy.allowed fits.arrived,
      value_eq_length rfl heavy.allowed (legal.fits _ heavy.allowed).arrived]
    norm_cast
    exact ⟨Nat.lt_of_lt_of_le k_pos large, Nat.le_trans (Nat.mul_le_mul_left k one) (by simpa)⟩

end Hardpack
