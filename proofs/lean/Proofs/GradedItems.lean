import Proofs.Sums

/-!
# The instances of `graded`

There are ℓ = ⌊k/2⌋ + 1 *phases* of n items each; the last has only one. One item of each phase is
*good*. Each pair of phases has two dimensions, its two *sides*. There the earlier phase's items
weigh a little over 1/2, rising with their place on one side as they fall on the other. Every item
of the later phase takes exactly the room that the earlier phase's good item leaves.

This file defines the items, numbered as in `adversary/graded.py`. It shows that they keep
the promise (`offered_allowed`), that the good ones fit together (`good_items_fit`), and that in
any set that fits, every item but the latest is good (`earlier_is_good`).
-/

namespace Hardpack.Graded

/-- k, ε and n. -/
structure Shape where
  k : Nat
  slack : Rat
  width : Nat

/-- ℓ − 1, the number of the last phase. -/
def Shape.last (s : Shape) : Nat := s.k / 2

/-- The number of items in an instance. -/
def Shape.count (s : Shape) : Nat := s.last * s.width + 1

def Shape.promise (s : Shape) : Promise := ⟨s.k, s.slack, true⟩

structure Shape.Valid (s : Shape) : Prop where
  slack_nonneg : 0 ≤ s.slack
  slack_lt : s.slack < 1 / 2
  width_pos : 0 < s.width

/-- The first of the two dimensions of a pair of phases. -/
def pairDim (earlier later : Nat) : Nat := later * (later - 1) + 2 * earlier

/-- The pairs of phases, in the order of their dimensions: (0, 1), (0, 2), (1, 2), (0, 3), … -/
def pairAt : Nat → Nat × Nat
  | 0 => (0, 1)
  | j + 1 =>
    let (earlier, later) := pairAt j
    if earlier + 1 < later then (earlier + 1, later) else (0, later + 1)

/-- What the item at `place`, counted from 0, in the earlier phase of a pair weighs on one side. -/
def grade (s : Shape) (place side : Nat) : Rat :=
  1 / 2 + (if side = 0 then (place + 1 : Rat) else s.width - place) * ((1 / 2 - s.slack) / s.width)

/-- The weight on dimension `i` of the item at `place` in `phase`. `good h` is the place of the
good item in phase `h`. -/
def weightOf (s : Shape) (good : Nat → Nat) (phase place i : Nat) : Rat :=
  let pair := pairAt (i / 2)
  if s.last < pair.2 then 0
  else if phase = pair.2 then 1 - grade s (good pair.1) (i % 2)
  else if phase = pair.1 then grade s place (i % 2)
  else 0

def item (s : Shape) (good : Nat → Nat) (phase place : Nat) : Item where
  dims := (List.range (pairDim 0 (s.last + 1))).filter (weightOf s good phase place · ≠ 0)
  weight := weightOf s good phase place
  value := 1

/-- The first `count` items. -/
def offered (s : Shape) (good : Nat → Nat) (count : Nat) : List Item :=
  (List.range count).map fun t => item s good (t / s.width) (t % s.width)

/-- The place of the good item in `phase`; 0 where the list has ended, as in the last phase. -/
def goodIn (goods : List Nat) (phase : Nat) : Nat := goods.getD phase 0

/-- The whole instance in which the good items are at the places `goods`. -/
def instanceOf (k : Nat) (slack : Rat) (width : Nat) (goods : List Nat) : List Item :=
  let s : Shape := ⟨k, slack, width⟩
  offered s (goodIn goods) s.count

variable {s : Shape} {good good' : Nat → Nat} {phase place earlier later side count t : Nat}

/-! ## Each dimension belongs to exactly one pair of phases -/

theorem pairDim_next (later : Nat) : pairDim 0 (later + 1) = pairDim later later := by
  cases later <;> simp [pairDim] <;> grind

theorem pairAt_spec (j : Nat) :
    (pairAt j).1 < (pairAt j).2 ∧ pairDim (pairAt j).1 (pairAt j).2 = 2 * j := by
  induction j with
  | zero => decide
  | succ j ih =>
    have := pairDim_next (pairAt j).2
    simp only [pairAt]
    split <;> simp only [pairDim] at * <;> omega

theorem pairDim_lt {next : Nat} (lt : earlier < later) (before : later < next) :
    pairDim earlier later + 2 ≤ pairDim 0 next := by
  have := pairDim_next later
  have : (later + 1) * (later + 1 - 1) ≤ next * (next - 1) := Nat.mul_le_mul before (by omega)
  simp only [pairDim] at *
  omega

theorem pairAt_pairDim (lt : earlier < later) (side_lt : side < 2) :
    pairAt ((pairDim earlier later + side) / 2) = (earlier, later) ∧
      (pairDim earlier later + side) % 2 = side := by
  obtain ⟨lt', dim⟩ := pairAt_spec ((pairDim earlier later + side) / 2)
  generalize pairAt _ = pair at *
  obtain ⟨earlier', later'⟩ := pair
  have := pairDim_lt (next := later') lt
  have := pairDim_lt (next := later) lt'
  simp only [pairDim] at *
  obtain rfl : later' = later := by omega
  exact ⟨by congr 1; omega, by omega⟩

/-- The weights on the dimensions of a pair of phases, as the construction describes them. -/
theorem weightOf_pairDim (lt : earlier < later) (le : later ≤ s.last) (side_lt : side < 2) :
    weightOf s good phase place (pairDim earlier later + side) =
      if phase = later then 1 - grade s (good earlier) side
      else if phase = earlier then grade s place side else 0 := by
  simp [weightOf, pairAt_pairDim lt side_lt, Nat.not_lt.2 le]

/-! ## The grades -/

theorem step_pos (valid : s.Valid) : 0 < (1 / 2 - s.slack) / s.width :=
  (Rat.lt_div_iff (Rat.natCast_pos.2 valid.width_pos)).2 (by have := valid.slack_lt; grind)

theorem grade_bounds (valid : s.Valid) (lt : place < s.width) (side : Nat) :
    1 / 2 < grade s place side ∧ grade s place side ≤ 1 - s.slack := by
  have : (0 : Rat) ≤ place := Rat.natCast_nonneg
  have : (place + 1 : Rat) ≤ s.width := by norm_cast
  have steps (c : Rat) (pos : 0 < c) (le : c ≤ s.width) :=
    And.intro (Rat.mul_pos pos (step_pos valid))
      (Rat.mul_le_mul_of_nonneg_right le (Rat.le_of_lt (step_pos valid)))
  have whole : s.width * ((1 / 2 - s.slack) / s.width) = 1 / 2 - s.slack := by grind
  have := steps (if side = 0 then (place + 1 : Rat) else s.width - place) (by grind) (by grind)
  rw [whole] at this
  unfold grade
  grind

/-- Of two items in a phase, each is the heavier on one side. -/
theorem heavier_side (valid : s.Valid) {other : Nat} (ne : place ≠ other) :
    ∃ side < 2, grade s other side < grade s place side := by
  rcases Nat.lt_or_gt_of_ne ne with lt | lt <;>
    have := Rat.mul_lt_mul_of_pos_right (Rat.natCast_lt_natCast.2 lt) (step_pos valid)
  · exact ⟨1, by decide, by simp only [grade]; grind⟩
  · exact ⟨0, by decide, by simp only [grade]; grind⟩

/-! ## The items keep the promise -/

theorem weightOf_bounds (valid : s.Valid) (good_lt : ∀ h, good h < s.width) (lt : place < s.width)
    (i : Nat) :
    0 ≤ weightOf s good phase place i ∧ weightOf s good phase place i ≤ 1 - s.slack := by
  obtain ⟨_, _⟩ := grade_bounds valid lt (i % 2)
  obtain ⟨_, _⟩ := grade_bounds valid (good_lt (pairAt (i / 2)).1) (i % 2)
  obtain ⟨_, _, -⟩ := valid
  simp only [weightOf]
  grind

/-- An item uses only the dimensions of pairs that its phase belongs to. -/
theorem weightOf_ne_zero {i : Nat} (used : weightOf s good phase place i ≠ 0) :
    ∃ earlier later, earlier < later ∧ later ≤ s.last ∧ (phase = earlier ∨ phase = later) ∧
      i = pairDim earlier later + i % 2 := by
  have := pairAt_spec (i / 2)
  simp only [weightOf] at used
  exact ⟨(pairAt (i / 2)).1, (pairAt (i / 2)).2, by grind⟩

/-- Two dimensions for each of the other ℓ − 1 phases make at most k. -/
theorem item_sparse (le : phase ≤ s.last) : (item s good phase place).dims.length ≤ s.k := by
  -- The j-th dimension of an item is side j % 2 of its pair with the (j / 2)-th other phase.
  let nth (j : Nat) := (if j / 2 < phase then pairDim (j / 2) phase else pairDim phase (j / 2 + 1))
    + j % 2
  have among : (item s good phase place).dims ⊆ (List.range (2 * s.last)).map nth := by
    intro i mem
    obtain ⟨earlier, later, _, _, rfl | rfl, _⟩ :=
      weightOf_ne_zero (of_decide_eq_true (List.mem_filter.1 mem).2)
    · have : (2 * (later - 1) + i % 2) / 2 + 1 = later := by omega
      exact List.mem_map.2 ⟨2 * (later - 1) + i % 2, by simp; omega, by
        simp only [nth, this]; split <;> omega⟩
    · have : (2 * earlier + i % 2) / 2 = earlier := by omega
      exact List.mem_map.2 ⟨2 * earlier + i % 2, by simp; omega, by
        simp only [nth, this]; split <;> omega⟩
  have := List.Nodup.length_le_of_subset (List.nodup_range.filter _) among
  simp only [List.length_map, List.length_range] at this
  exact Nat.le_trans this (Nat.mul_div_le ..)

theorem item_keeps (valid : s.Valid) (good_lt : ∀ h, good h < s.width) (le : phase ≤ s.last)
    (lt : place < s.width) : (item s good phase place).Keeps s.promise where
  sparse := item_sparse le
  distinct := List.nodup_range.filter _
  used i mem :=
    have bounds := weightOf_bounds (phase := phase) valid good_lt lt i
    ⟨Rat.lt_of_le_of_ne bounds.1 (of_decide_eq_true (List.mem_filter.1 mem).2).symm, bounds.2⟩
  unused i absent := Classical.byContradiction fun used => by
    obtain ⟨earlier, later, lt, _, _, _⟩ := weightOf_ne_zero used
    have := pairDim_lt (next := s.last + 1) lt (by omega)
    exact absent (List.mem_filter.2 ⟨List.mem_range.2 (by omega), decide_eq_true used⟩)
  value_nonneg := show (0 : Rat) ≤ 1 by decide
  value_unit _ := rfl

theorem phase_le (lt : t < s.count) : t / s.width ≤ s.last :=
  Nat.div_le_of_le_mul (by rw [Nat.mul_comm]; exact Nat.le_of_lt_succ lt)

theorem offered_allowed (valid : s.Valid) (good_lt : ∀ h, good h < s.width) (le : count ≤ s.count) :
    s.promise.Allows (offered s good count) := by
  intro u mem
  obtain ⟨t, lt, rfl⟩ := List.mem_map.1 mem
  exact item_keeps valid good_lt (phase_le (by grind)) (Nat.mod_lt _ valid.width_pos)

/-! ## Which sets fit -/

@[simp] theorem offered_length : (offered s good count).length = count := by simp [offered]

theorem itemAt_offered (lt : t < count) :
    itemAt (offered s good count) t = item s good (t / s.width) (t % s.width) := by
  simp [itemAt, offered, lt]

theorem value_offered {S : List Nat} (fits : Fits (offered s good count) S) :
    value (offered s good count) S = S.length := by
  rw [← Rat.mul_one S.length, ← Sums.sum_const]
  refine Sums.sum_congr fun t mem => ?_
  rw [itemAt_offered (by simpa using fits.arrived t mem), item]

/-- Where the good item of a phase stands in the instance. -/
def goodPosition (s : Shape) (good : Nat → Nat) (phase : Nat) : Nat := s.width * phase + good phase

theorem position_div_mod (lt : place < s.width) :
    (s.width * phase + place) / s.width = phase ∧ (s.width * phase + place) % s.width = place :=
  (Nat.div_mod_unique (by omega)).2 ⟨by omega, lt⟩

/-- On each dimension two good items meet, and the later takes the room that the earlier leaves. -/
theorem good_items_fit (good_lt : ∀ h, good h < s.width) (last_good : good s.last = 0) :
    Fits (offered s good s.count) ((List.range (s.last + 1)).map (goodPosition s good)) := by
  have position (h : Nat) := position_div_mod (phase := h) (good_lt h)
  have arrived (h : Nat) (le : h < s.last + 1) : goodPosition s good h < s.count := by
    have := good_lt h
    have : h < s.last → s.width * (h + 1) ≤ s.width * s.last := Nat.mul_le_mul_left _
    simp only [goodPosition, Shape.count]
    grind
  refine ⟨?_, by simpa using arrived, fun i => ?_⟩
  · refine List.pairwise_map.2 (List.nodup_range.imp fun {a b} ne same => ne ?_)
    rw [← (position a).1, ← (position b).1]
    exact congrArg (· / s.width) same
  · rw [load, List.map_map, List.map_congr_left (g := fun h => weightOf s good h (good h) i)]
    · have ordered := (pairAt_spec (i / 2)).1
      -- The load of the first `n` good items.
      have sums (n : Nat) : ((List.range n).map fun h => weightOf s good h (good h) i).sum =
          if s.last < (pairAt (i / 2)).2 ∨ n ≤ (pairAt (i / 2)).1 then 0
          else if n ≤ (pairAt (i / 2)).2 then grade s (good (pairAt (i / 2)).1) (i % 2) else 1 := by
        induction n with
        | zero => simp
        | succ n ih =>
          rw [List.range_succ, List.map_append, List.sum_append, ih]
          simp only [weightOf, List.map, List.sum_cons, List.sum_nil]
          clear ih position arrived good_lt
          grind
      rw [sums]
      clear sums position arrived
      grind
    · intro h mem
      rw [Function.comp, itemAt_offered (arrived h (List.mem_range.1 mem)), goodPosition,
        (position h).1, (position h).2, item]

/-- If two items fit together, the earlier is the good item of an earlier phase. -/
theorem earlier_is_good (valid : s.Valid) (good_lt : ∀ h, good h < s.width) (le : count ≤ s.count)
    {S : List Nat} (fits : Fits (offered s good count) S) {a b : Nat} (ha : a ∈ S) (hb : b ∈ S)
    (lt : a < b) : a / s.width < b / s.width ∧ a % s.width = good (a / s.width) := by
  have arrived (t : Nat) (h : t ∈ S) : t < count := by simpa using fits.arrived t h
  have place_lt (t : Nat) := Nat.mod_lt t valid.width_pos
  have together (i : Nat) : weightOf s good (a / s.width) (a % s.width) i +
      weightOf s good (b / s.width) (b % s.width) i ≤ 1 := by
    have nonneg (t : Nat) (h : t ∈ S) : 0 ≤ (itemAt (offered s good count) t).weight i := by
      rw [itemAt_offered (arrived t h)]
      exact (weightOf_bounds valid good_lt (place_lt t) i).1
    have := Sums.sum_le_of_support (S := [a, b]) (by simp; omega) nonneg (by simp [ha, hb])
    simp only [Sums.sum_cons, Sums.sum_nil, Rat.add_zero, itemAt_offered (arrived a ha),
      itemAt_offered (arrived b hb)] at this
    exact Rat.le_trans this (fits.within i)
  have b_lt : b < s.count := Nat.lt_of_lt_of_le (arrived b hb) le
  have not_last : a / s.width < s.last :=
    (Nat.div_lt_iff_lt_mul valid.width_pos).2 (by unfold Shape.count at b_lt; omega)
  -- Two items of one phase each weigh over 1/2 on its dimensions with the last phase.
  have phases : a / s.width < b / s.width := by
    refine Nat.lt_of_le_of_ne (Nat.div_le_div_right (Nat.le_of_lt lt)) fun same => ?_
    have both := together (pairDim (a / s.width) s.last + 0)
    simp only [weightOf_pairDim not_last (Nat.le_refl _) Nat.zero_lt_two, ← same,
      Nat.ne_of_lt not_last, if_true, if_false] at both
    have := (grade_bounds valid (place_lt a) 0).1
    have := (grade_bounds valid (place_lt b) 0).1
    grind
  -- An item that is not good is heavier than the good one on one side.
  refine ⟨phases, Classical.byContradiction fun bad => ?_⟩
  obtain ⟨side, side_lt, heavier⟩ := heavier_side valid bad
  have both := together (pairDim (a / s.width) (b / s.width) + side)
  simp only [weightOf_pairDim phases (phase_le b_lt) side_lt, Nat.ne_of_lt phases, if_true,
    if_false] at both
  grind

/-- The items up to the end of a phase do not reveal its good item, nor any later one. -/
theorem offered_congr (same : ∀ h < phase, good h = good' h) (le : count ≤ s.width * (phase + 1)) :
    offered s good count = offered s good' count := by
  refine List.map_congr_left fun t mem => ?_
  have : t / s.width < phase + 1 := Nat.div_lt_of_lt_mul (by grind)
  have : weightOf s good (t / s.width) (t % s.width) =
      weightOf s good' (t / s.width) (t % s.width) := by
    funext i
    have := (pairAt_spec (i / 2)).1
    have := same (pairAt (i / 2)).1
    simp only [weightOf]
    grind
  simp only [item, this]

end Hardpack.Graded
