import Proofs.GradedItems
import Proofs.Games
import Proofs.Yao

/-!
# `graded`: randomized algorithms have ratio at least ℓ / (1 + (ℓ − 1)/n)

`GradedItems.lean` describes the instances, in which OPT ≥ ℓ. Draw the good place of each of the
first ℓ − 1 phases uniformly, and fix a deterministic algorithm. Call a phase *lucky* if the
algorithm holds its good item when the phase ends.

At the end of the game, every held item but the latest is the good item of one of those phases.
It has been held since it arrived, so its phase was lucky (`held_le_luck`). When a phase ends, the
algorithm holds at most one of its items, and nothing offered so far depends on which is good. So
at most one of the n draws makes the phase lucky (`one_lucky_draw`), and E[ALG] ≤ 1 + (ℓ − 1)/n.
Yao's principle carries that over to randomized algorithms.
-/

namespace Hardpack.Graded
open Sums

/-- All ways to draw the good places of the first `phases` phases. -/
def draws (width : Nat) : (phases : Nat) → List (List Nat)
  | 0 => [[]]
  | phases + 1 => (draws width phases).flatMap fun goods => (List.range width).map (goods ++ [·])

/-- The algorithm holds the good item of `phase` when that phase ends. -/
def lucky (s : Shape) (A : Algorithm) (goods : List Nat) (phase : Nat) : Bool :=
  goodPosition s (goodIn goods) phase ∈ A (offered s (goodIn goods) (s.width * (phase + 1)))

/-- How many of the phases drawn so far are lucky. -/
def luck (s : Shape) (A : Algorithm) (goods : List Nat) : Nat :=
  (List.range goods.length).countP (lucky s A goods)

variable {s : Shape} {A : Algorithm} {goods : List Nat} {phases : Nat}

theorem of_mem_draws (valid : s.Valid) (mem : goods ∈ draws s.width phases) :
    goods.length = phases ∧ ∀ h, goodIn goods h < s.width := by
  have := valid.width_pos
  induction phases generalizing goods with
  | zero => simp_all [draws, goodIn]
  | succ phases ih =>
    simp only [draws, List.mem_flatMap, List.mem_map, List.mem_range] at mem
    obtain ⟨before, mem, place, lt, rfl⟩ := mem
    obtain ⟨length, good_lt⟩ := ih mem
    refine ⟨by simpa, fun h => ?_⟩
    have := good_lt h
    simp only [goodIn] at this ⊢
    grind

theorem draws_length (width phases : Nat) : (draws width phases).length = width ^ phases := by
  induction phases <;> simp [draws, List.map_const', Nat.pow_succ, *]

theorem phase_end_le {phase : Nat} (lt : phase < s.last) : s.width * (phase + 1) ≤ s.count :=
  Nat.le_succ_of_le (Nat.mul_comm .. ▸ Nat.mul_le_mul_right s.width lt)

/-! ## ALG is at most 1 more than the number of lucky phases -/

/-- An item that is held now has been held ever since it arrived. -/
theorem held_since (valid : s.Valid) (legal : Legal s.promise A) {good : Nat → Nat}
    (good_lt : ∀ h, good h < s.width) {t before now : Nat} (arrived : t < before)
    (earlier : before ≤ now) (le : now ≤ s.count) (held : t ∈ A (offered s good now)) :
    t ∈ A (offered s good before) := by
  induction earlier with
  | refl => exact held
  | @step now earlier ih =>
    have allowed := offered_allowed valid good_lt le
    rw [offered, List.range_succ, List.map_append] at held allowed
    have : before ≤ now := earlier
    rcases List.mem_cons.1 (legal.no_return _ _ allowed held) with new | old
    · simp at new
      omega
    · exact ih (by omega) old

theorem held_le_luck (valid : s.Valid) (legal : Legal s.promise A)
    (mem : goods ∈ draws s.width s.last) :
    (A (offered s (goodIn goods) s.count)).length ≤ 1 + luck s A goods := by
  obtain ⟨length, good_lt⟩ := of_mem_draws valid mem
  have fits := legal.fits _ (offered_allowed valid good_lt (Nat.le_refl _))
  cases greatest : (A (offered s (goodIn goods) s.count)).max? with
  | none => simp [List.max?_eq_none_iff.1 greatest]
  | some latest =>
    obtain ⟨latest_held, le_latest⟩ := List.max?_eq_some_iff.1 greatest
    have among : A (offered s (goodIn goods) s.count) ⊆ latest ::
        ((List.range s.last).filter (lucky s A goods)).map (goodPosition s (goodIn goods)) := by
      intro t held
      refine List.mem_cons.2 ((Nat.eq_or_lt_of_le (le_latest t held)).imp_right fun lt => ?_)
      obtain ⟨before, good⟩ :=
        earlier_is_good valid good_lt (Nat.le_refl _) fits held latest_held lt
      have not_last : t / s.width < s.last :=
        Nat.lt_of_lt_of_le before (phase_le (by simpa using fits.arrived _ latest_held))
      have position : goodPosition s (goodIn goods) (t / s.width) = t := by
        rw [goodPosition, ← good, Nat.div_add_mod]
      have := held_since valid legal good_lt (Nat.lt_mul_div_succ t valid.width_pos)
        (phase_end_le not_last) (Nat.le_refl _) held
      exact List.mem_map.2 ⟨t / s.width, by simp [lucky, position, not_last, this], position⟩
    simpa [luck, length, List.countP_eq_length_filter, Nat.add_comm] using
      fits.distinct.length_le_of_subset among

/-! ## A phase is lucky with probability at most 1/n -/

/-- Drawing the next good place changes neither the earlier phases' luck, nor what is held when
this phase ends. -/
theorem luck_snoc (place : Nat) : luck s A (goods ++ [place]) = luck s A goods +
    if s.width * goods.length + place ∈
      A (offered s (goodIn goods) (s.width * (goods.length + 1))) then 1 else 0 := by
  have same : ∀ h < goods.length, goodIn (goods ++ [place]) h = goodIn goods h := by
    grind [goodIn]
  have drawn : goodIn (goods ++ [place]) goods.length = place := by simp [goodIn]
  have hidden (h : Nat) (le : h ≤ goods.length) :=
    offered_congr (s := s) same (Nat.mul_le_mul_left _ (Nat.succ_le_succ le))
  rw [luck, List.length_append, List.length_singleton, List.range_succ, List.countP_append]
  congr 1
  · refine List.countP_congr fun h mem => ?_
    have lt := List.mem_range.1 mem
    rw [lucky, lucky, goodPosition, goodPosition, same h lt, hidden h (Nat.le_of_lt lt)]
  · simp [lucky, goodPosition, drawn, hidden _ (Nat.le_refl _)]

/-- Over the n draws of the next good place, the luck grows by at most 1 in all. -/
theorem one_lucky_draw (valid : s.Valid) (legal : Legal s.promise A) (lt : phases < s.last)
    (mem : goods ∈ draws s.width phases) :
    ((List.range s.width).map fun place => luck s A (goods ++ [place])).sum ≤
      s.width * luck s A goods + 1 := by
  obtain ⟨rfl, good_lt⟩ := of_mem_draws valid mem
  have fits := legal.fits _ (offered_allowed valid good_lt (phase_end_le lt))
  simp only [luck_snoc]
  generalize A (offered ..) = S at fits
  -- Two items of this phase cannot both be held.
  have only (a b : Nat) (_ : a < b) (b_lt : b < s.width) (ha : s.width * goods.length + a ∈ S)
      (hb : s.width * goods.length + b ∈ S) : False := by
    have := (earlier_is_good valid good_lt (phase_end_le lt) fits ha hb (by omega)).1
    rw [(position_div_mod b_lt).1, (position_div_mod (by omega)).1] at this
    omega
  have sums (n : Nat) (le : n ≤ s.width) :
      ((List.range n).map fun place => luck s A goods +
        if s.width * goods.length + place ∈ S then 1 else 0).sum ≤
      n * luck s A goods + if ∃ place < n, s.width * goods.length + place ∈ S then 1 else 0 := by
    induction n with
    | zero => simp
    | succ n ih =>
      have ih := ih (by omega)
      have := fun a lt => only a n lt le
      simp only [List.range_succ, List.map_append, List.sum_append, List.map, List.sum_cons,
        List.sum_nil, Nat.succ_mul, Nat.exists_lt_succ_right]
      grind
  exact Nat.le_trans (sums _ (Nat.le_refl _)) (by split <;> omega)

/-- So the mean luck over the first `phases` phases is at most `phases`/n. -/
theorem total_luck (valid : s.Valid) (legal : Legal s.promise A) (le : phases ≤ s.last) :
    s.width * ((draws s.width phases).map (luck s A)).sum ≤ phases * s.width ^ phases := by
  induction phases with
  | zero => simp [draws, luck]
  | succ phases ih =>
    have step (some : List (List Nat)) (sub : some ⊆ draws s.width phases) :
        ((some.flatMap fun goods => (List.range s.width).map (goods ++ [·])).map (luck s A)).sum ≤
          s.width * (some.map (luck s A)).sum + some.length := by
      induction some with
      | nil => simp
      | cons goods rest ih =>
        have := one_lucky_draw valid legal le (sub List.mem_cons_self)
        have := ih (List.subset_of_cons_subset sub)
        simp only [List.flatMap_cons, List.map_append, List.sum_append, List.map_map,
          Function.comp_def, List.map_cons, List.sum_cons, List.length_cons, Nat.mul_add]
        omega
    have := Nat.le_trans (step _ (List.Subset.refl _)) (Nat.add_le_add_right (ih (by omega)) _)
    rw [draws_length] at this
    exact Nat.le_trans (Nat.mul_le_mul_left _ this) (by grind)

/-- E[ALG] ≤ 1 + (ℓ − 1)/n, for a deterministic algorithm on a random instance. -/
theorem deterministic_mean (valid : s.Valid) (legal : Legal s.promise A) :
    (∑ goods ∈ draws s.width s.last,
      value (offered s (goodIn goods) s.count) (A (offered s (goodIn goods) s.count))) ≤
      (draws s.width s.last).length * (1 + (s.last : Rat) / s.width) := by
  have width_pos : (0 : Rat) < s.width := Rat.natCast_pos.2 valid.width_pos
  refine Rat.le_trans (sum_le (h := fun goods => 1 + (luck s A goods : Rat)) ?_) ?_
  · intro goods mem
    rw [value_offered (legal.fits _
      (offered_allowed valid (of_mem_draws valid mem).2 (Nat.le_refl _)))]
    exact_mod_cast held_le_luck valid legal mem
  · have cast (some : List (List Nat)) : (∑ goods ∈ some, (1 + (luck s A goods : Rat))) =
        some.length + ((some.map (luck s A)).sum : Nat) := by
      induction some <;> simp [*] <;> grind
    have total := total_luck valid legal (Nat.le_refl _)
    rw [← draws_length, ← Rat.natCast_le_natCast, Rat.natCast_mul, Rat.natCast_mul] at total
    have scaled (x : Rat) : s.width * (x * (1 + (s.last : Rat) / s.width)) =
        s.width * x + s.last * x := by grind
    rw [cast]
    refine Rat.le_of_mul_le_mul_left ?_ width_pos
    rwa [scaled, Rat.mul_add, Rat.add_le_add_left]

/-! ## The bound -/

/-- Any goal up to ℓ / (1 + (ℓ − 1)/n) is forced by one of the instances of width n. -/
theorem forced (valid : s.Valid) {goal : Rat}
    (reachable : goal * (1 + (s.last : Rat) / s.width) ≤ s.last + 1) :
    ForcedOnRandomized s.promise goal := by
  have : (0 : Rat) ≤ s.last := Rat.natCast_nonneg
  have nonempty : draws s.width s.last ≠ [] :=
    List.ne_nil_of_length_pos (draws_length .. ▸ Nat.pow_pos valid.width_pos)
  refine Yao.principle ((draws s.width s.last).map (instanceOf s.k s.slack s.width)) (s.last + 1)
    (by simpa) (by grind) (List.forall_mem_map.2 fun goods mem => ?_) fun A legal => ?_
  · obtain ⟨length, good_lt⟩ := of_mem_draws valid mem
    have fits := good_items_fit good_lt (by simp [goodIn, length])
    refine ⟨offered_allowed valid good_lt (Nat.le_refl _), _, fits, ?_⟩
    show _ ≤ value (offered s (goodIn goods) s.count) _
    simp [value_offered fits]
  · rw [sum_map, List.length_map]
    show goal * (∑ goods ∈ draws s.width s.last,
      value (offered s (goodIn goods) s.count) (A (offered s (goodIn goods) s.count))) ≤ _
    have count : (0 : Rat) ≤ (draws s.width s.last).length := Rat.natCast_nonneg
    rcases Rat.le_total (a := 0) (b := goal) with nonneg | nonpos
    · have := mul_le_left nonneg (deterministic_mean valid legal)
      have := mul_le_left count reachable
      grind
    · refine Rat.le_trans
        (Rat.mul_le_mul_of_nonneg_right nonpos (sum_nonneg fun goods mem => ?_)) ?_
      · rw [value_offered (legal.fits _
          (offered_allowed valid (of_mem_draws valid mem).2 (Nat.le_refl _)))]
        exact Rat.natCast_nonneg
      · rw [Rat.zero_mul]
        exact Rat.mul_nonneg count (by grind)

/-- Every goal below ℓ is within reach at some width. -/
theorem wide_enough {last : Nat} {goal : Rat} (lt : goal < last + 1) :
    ∃ width : Nat, 0 < width ∧ goal * (1 + (last : Rat) / width) ≤ last + 1 := by
  have gap : 0 < last + 1 - goal := by grind
  obtain ⟨n, large⟩ := Games.exists_nat_gt (goal * last / (last + 1 - goal))
  have large := (Rat.div_lt_iff gap).1 large
  have pos : (0 : Rat) < (n + 1 : Nat) := Rat.natCast_pos.2 n.succ_pos
  have : goal * last / (n + 1 : Nat) < last + 1 - goal := (Rat.div_lt_iff pos).2 (by grind)
  exact ⟨n + 1, n.succ_pos, by grind⟩

end Graded

open Graded in
theorem Proof.graded : Statement.graded := by
  intro k ε covers
  obtain ⟨-, slack_nonneg, slack_lt⟩ := of_decide_eq_true covers
  have limit : (gradedLimit k : Rat) = (k / 2 : Nat) + 1 := Rat.natCast_add ..
  refine ⟨fun width pos => ?_, fun goal lt => ?_⟩
  · refine forced (s := ⟨k, ε, width⟩) ⟨slack_nonneg, slack_lt, pos⟩ ?_
    have : 0 ≤ ((k / 2 : Nat) : Rat) / width :=
      Rat.mul_nonneg Rat.natCast_nonneg (Rat.le_of_lt (Rat.inv_pos.2 (Rat.natCast_pos.2 pos)))
    rw [gradedBound, limit, Rat.add_sub_cancel]
    simp only [Shape.last]
    rw [Rat.div_mul_cancel (by grind)]
    exact Rat.le_refl
  · obtain ⟨width, pos, reachable⟩ := wide_enough (limit ▸ lt)
    exact forced (s := ⟨k, ε, width⟩) ⟨slack_nonneg, slack_lt, pos⟩ reachable

end Hardpack
