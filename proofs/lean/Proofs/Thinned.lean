import Proofs.Coins
import Proofs.Priced

/-!
# `thinned`

As for `priced`, the live members are worth nearly OPT. Each has few neighbours, so with
probability a little over p/2 it is drawn and never crowded out. That little pays for rounding.
-/

namespace Hardpack
namespace Upper
open Sums

variable {r : Pricing} {f : List Nat → Rat} {items : List Item} {k n t x y i : Nat}
  {factor room p : Rat} {D : List Nat}

/-! ## A live member has few neighbours -/

theorem live_distinct : (live items room (members r f items n)).Nodup :=
  members_distinct.sublist List.filter_sublist

theorem live_earlier (w : Weights items k 1) (arrived : x < t) (le : t ≤ n)
    (alive : x ∈ live items room (members r f items n)) :
      x ∈ live items room (members r f items t) := by
  obtain ⟨member, uncrowded⟩ := mem_live.mp alive
  refine mem_live.mpr ⟨mem_members.mpr ⟨arrived, (mem_members.mp member).2⟩, fun i uses => ?_⟩
  exact Rat.le_trans (w.load_subset (members_distinct.sublist List.filter_sublist)
    (List.filter_subset _ (members_mono le)) i) (uncrowded i uses)

/-- The oldest live member on a dimension weighs at most 1, and those after it at most `room`. -/
theorem live_load (w : Weights items k 1) (nonneg : 0 ≤ room) :
    load items (live items room (members r f items n)) i ≤ 1 + room := by
  have oldest_first (L : List Nat) (sorted : L.Pairwise (· < ·))
      (alive : ∀ x ∈ L, x ∈ live items room (members r f items n)) : load items L i ≤ 1 + room := by
    induction L with
    | nil => rw [load_nil]; grind
    | cons x L ih =>
      obtain ⟨older, sorted⟩ := List.pairwise_cons.mp sorted
      obtain ⟨first, alive⟩ := List.forall_mem_cons.mp alive
      have later := w.load_subset (T := (members r f items n).filter (x < ·))
        (sorted.imp Nat.ne_of_lt)
        (fun y mem => List.mem_filter.mpr ⟨(mem_live.mp (alive y mem)).1,
          decide_eq_true (older y mem)⟩) i
      rw [load_cons]
      by_cases uses : i ∈ dims items x
      · have := (mem_live.mp first).2 i uses
        have := w.light x i uses
        grind
      · simpa only [w.unused x i uses, Rat.zero_add] using ih sorted alive
  exact Rat.le_trans (w.load_subset live_distinct (fun _ => List.mem_reverse.mpr) i)
    (oldest_first _ (List.pairwise_reverse.mpr (members_sorted.filter _)) fun _ =>
      List.mem_reverse.mp)

section
variable (r f items room)

/-- All that can ever be live together with `x`: later members, and those live when it arrives. -/
def neighbours (x : Nat) : List Nat :=
  (members r f items items.length).filter (x < ·) ++
    (live items room (members r f items (x + 1))).filter (· ≠ x)

/-- The drawn members that are live once `t` has arrived. -/
def rivals (D : List Nat) (t : Nat) : List Nat :=
  (live items room (members r f items (t + 1))).filter (· ∈ D)

/-- The test that `thinned` applies to its members. -/
def safe (D : List Nat) (t x : Nat) : Bool :=
  x ∈ rivals r f items room D t ∧
    ∀ i ∈ dims items x, load items ((rivals r f items room D t).filter (· ≠ x)) i ≤ 1 / 2

/-- The members held at the end. -/
def kept (D : List Nat) : List Nat := (hold 1 items (safe r f items room D) items.length).1

end

theorem safe_iff : safe r f items room D t x ↔ x ∈ rivals r f items room D t ∧
    ∀ i ∈ dims items x, load items ((rivals r f items room D t).filter (· ≠ x)) i ≤ 1 / 2 :=
  decide_eq_true_iff

theorem neighbours_load (w : Weights items k 1) (nonneg : 0 ≤ room)
    (alive : x ∈ live items room (members r f items items.length)) (uses : i ∈ dims items x) :
    load items (neighbours r f items room x) i ≤ 1 + 2 * room := by
  have later := (mem_live.mp alive).2 i uses
  have earlier := Rat.le_trans (w.load_sublist (List.filter_sublist (p := (· ≠ x))) i)
    (live_load (r := r) (f := f) (n := x + 1) w nonneg)
  rw [neighbours, load_union]
  grind

theorem mem_neighbours (arrived : x < items.length) (mem : y ∈ neighbours r f items room x) :
    x ≠ y ∧ y < items.length := by
  simp only [neighbours, List.mem_append, List.mem_filter, mem_live, mem_members] at mem
  grind

/-! ## It is kept if it is drawn and its drawn neighbours are light -/

theorem always_safe (w : Weights items k 1)
    (alive : x ∈ live items room (members r f items items.length)) (drawn : x ∈ D)
    (light : ∀ i ∈ dims items x,
      load items ((neighbours r f items room x).filter (· ∈ D)) i ≤ 1 / 2)
    (after : x ≤ t) (arrived : t < items.length) : safe r f items room D t x := by
  refine decide_eq_true ⟨List.mem_filter.mpr ⟨live_earlier w (by omega) arrived alive, by simpa⟩,
    fun i uses => Rat.le_trans (w.load_subset ?_ (fun y mem => ?_) i) (light i uses)⟩
  · exact live_distinct.sublist (List.filter_sublist.trans List.filter_sublist)
  · simp only [rivals, neighbours, List.mem_filter, List.mem_append, decide_eq_true_eq] at mem ⊢
    obtain ⟨⟨rival, drawn⟩, other⟩ := mem
    refine ⟨?_, drawn⟩
    by_cases later : x < y
    · exact .inl ⟨members_mono arrived (mem_live.mp rival).1, later⟩
    · exact .inr ⟨live_earlier w (by omega) (by omega) rival, other⟩

/-- Safe members fit together: if two share a dimension, each weighs at most 1/2 there, and so
do all the others together. So a member that is always safe is never disposed of. -/
theorem safe_is_kept (w : Weights items k 1) (arrived : x < items.length)
    (always : ∀ t, x ≤ t → t < items.length → safe r f items room D t x) :
    x ∈ kept r f items room D := by
  refine member_stays w arrived always fun t now i shared uses later distinct mem wanted => ?_
  have older := (wanted t mem).1
  have safe_x := safe_iff.mp (always t (by omega) now)
  have safe_t := safe_iff.mp (wanted t mem).2
  have among : later ⊆ (rivals r f items room D t).filter (· ≠ x) := fun y mem =>
    List.mem_filter.mpr ⟨(safe_iff.mp (wanted y mem).2).1,
      decide_eq_true (Nat.ne_of_gt (wanted y mem).1)⟩
  have others := Rat.le_trans (w.load_subset distinct among i) (safe_x.2 i uses)
  have rival : x ∈ (rivals r f items room D t).filter (· ≠ t) :=
    List.mem_filter.mpr ⟨safe_x.1, decide_eq_true (Nat.ne_of_lt older)⟩
  have itself := Rat.le_trans (w.load_sublist (List.singleton_sublist.mpr rival) i)
    (safe_t.2 i shared)
  simp only [load_cons, load_nil] at itself ⊢
  clear safe_x safe_t wanted always
  grind

/-- Markov's inequality, for one outcome of the coins. -/
theorem kept_unless_crowded (w : Weights items k 1)
    (alive : x ∈ live items room (members r f items items.length)) (D : List Nat) :
    indicator x D + -2 * (∑ i ∈ dims items x, ∑ y ∈ neighbours r f items room x,
      weight items y i * (indicator x D * indicator y D)) ≤
        indicator x (kept r f items room D) := by
  have nonneg : 0 ≤ indicator x (kept r f items room D) := by unfold indicator; split <;> decide
  by_cases drawn : x ∈ D
  · let crowd i := load items ((neighbours r f items room x).filter (· ∈ D)) i
    have same (i : Nat) :
        (∑ y ∈ neighbours r f items room x, weight items y i * (1 * indicator y D)) = crowd i := by
      simp only [crowd, load_eq, sum_filter]
      exact sum_congr (by grind [indicator])
    have crowd_nonneg : ∀ i ∈ dims items x, 0 ≤ crowd i := fun i _ => w.load_nonneg _ i
    simp only [show indicator x D = 1 from if_pos drawn, same]
    by_cases light : sum (dims items x) crowd ≤ 1 / 2
    · have held := safe_is_kept w (mem_members.mp (mem_live.mp alive).1).1 fun t =>
        always_safe (t := t) w alive drawn fun i uses =>
          Rat.le_trans (term_le_sum crowd_nonneg uses) light
      have := sum_nonneg crowd_nonneg
      rw [indicator, if_pos held]
      grind
    · grind
  · simpa [show indicator x D = 0 from if_neg drawn, sum_const, Rat.add_zero] using nonneg

theorem live_is_often_kept (w : Weights items k 1) (nonneg : 0 ≤ room) (low : 0 ≤ p) (high : p ≤ 1)
    (coins : items.length ≤ n) (alive : x ∈ live items room (members r f items items.length)) :
    p * (1 - 2 * p * k * (1 + 2 * room)) ≤ mean p n fun D =>
      indicator x (kept r f items room D) := by
  refine Rat.le_trans ?_ (mean_le low high (kept_unless_crowded w alive))
  have arrived := (mem_members.mp (mem_live.mp alive).1).1
  have square := Rat.mul_nonneg low low
  have crowd := calc (∑ i ∈ dims items x, ∑ y ∈ neighbours r f items room x,
      weight items y i * mean p n fun D => indicator x D * indicator y D)
    _ = ∑ i ∈ dims items x, p * p * load items (neighbours r f items room x) i := by
      simp only [load_eq, ← sum_mul]
      refine sum_congr fun i _ => sum_congr fun y mem => ?_
      have ⟨different, _⟩ := mem_neighbours arrived mem
      rw [mean_both different, if_pos (by omega), if_pos (by omega), Rat.mul_comm]
    _ ≤ ∑ _i ∈ dims items x, p * p * (1 + 2 * room) :=
      sum_le fun i uses => mul_le_left square (neighbours_load w nonneg alive uses)
    _ ≤ k * (p * p * (1 + 2 * room)) := by
      rw [sum_const]
      exact Rat.mul_le_mul_of_nonneg_right (Rat.natCast_le_natCast.mpr (w.sparse x))
        (Rat.mul_nonneg square (by grind))
  simp only [mean_add, mean_mul, mean_sum]
  rw [mean_indicator, if_pos (by omega)]
  grind

/-- So the mean worth of what is held is at least that fraction of the live members' gains. -/
theorem Setting.mean_worth (h : Setting r f items k 1 factor) (nonneg : 0 ≤ room) (low : 0 ≤ p)
    (high : p ≤ 1) (coins : items.length ≤ n) (guests : List Nat → List Nat) :
    p * (1 - 2 * p * k * (1 + 2 * room)) *
        sum (live items room (members r f items items.length)) (gain r f items)
      ≤ mean p n fun D => f (kept r f items room D ++ guests D) := by
  let alive := live items room (members r f items items.length)
  refine Rat.le_trans (b := mean p n fun D =>
    ∑ x ∈ alive, gain r f items x * indicator x (kept r f items room D)) ?_
      (mean_le low high fun D => ?_)
  · rw [mean_sum, ← sum_mul]
    refine sum_le fun x mem => ?_
    rw [mean_mul, Rat.mul_comm]
    exact mul_le_left (h.gain_nonneg x) (live_is_often_kept h.weights nonneg low high coins mem)
  · refine Rat.le_trans ?_ (h.gains_le_worth items.length _)
    simp only [alive, live, sum_filter]
    exact sum_le fun x _ => by have := h.gain_nonneg x; grind [indicator]

/-! ## The constants -/

theorem thinnedB_eq (k : Nat) : (thinnedB k : Rat) = (k.log2 + 1 : Nat) + 1 := Rat.natCast_add _ 1

theorem thinnedG_pos (k : Nat) : 0 < thinnedG k := by
  have := Rat.natCast_lt_natCast.mpr (Nat.one_lt_two_pow (Nat.succ_ne_zero k.log2))
  rw [Rat.natCast_pow] at this
  exact (Rat.lt_iff_sub_pos _ _).mp this

theorem thinnedG_le_paid (w : Weights items k 1) (i : Nat) (L : List Nat)
    (crowded : (thinnedB k : Rat) - 1 < load items L i) : thinnedG k ≤ paid 1 items i L := by
  rw [thinnedB_eq] at crowded
  have := least_growth (c := 1) (i := i) w (by decide) (by decide) L (k.log2 + 1) 0 (by decide)
    (by grind) (by decide)
  rw [show (1 + 1 * 1 : Rat) = 2 by grind] at this
  change 2 ^ (k.log2 + 1) - 1 ≤ _
  grind

/-- Rounding to 40 + B digits costs a factor of less than 1 + 1/(2B). -/
theorem rounding_is_small (B : Nat) : 2 * B * (1 / (2 : Rat) ^ (39 + B)) ≤ 1 := by
  have : 2 * B ≤ 2 ^ (39 + B) := by
    have := Nat.lt_two_pow_self (n := B)
    rw [Nat.pow_add]
    omega
  have le := Rat.natCast_le_natCast.mpr this
  rw [Rat.natCast_mul, Rat.natCast_pow] at le
  refine Rat.not_lt.mp fun less => ?_
  rw [Rat.div_def, Rat.one_mul, ← Rat.div_def, Rat.lt_div_iff (Rat.pow_pos (by decide)),
    Rat.one_mul] at less
  exact Rat.not_lt.mpr le less

/-- The ratio for the live members, over the chance of keeping one, is within the bound. -/
theorem thinned_constants {k B g η p : Rat} (hk : 0 ≤ k) (hg : 0 < g) (hη : 0 ≤ η) (hB : 0 < B)
    (small : 2 * B * η ≤ 1) (odds : 8 * k * B * p = 1) :
    (1 + 1 * (1 + η) * (1 + 2 / g * k)) / (1 - 1 / 2)
      ≤ 64 * k * B * (1 + k / g) * (p * (1 - 2 * p * k * (1 + 2 * (B - 1)))) := by
  have spare : η ≤ 4 * k * p := Rat.le_of_mul_le_mul_left (c := B) (by grind) hB
  have ratio := Rat.mul_nonneg hk (Rat.le_of_lt (Rat.inv_pos.mpr hg))
  have := mul_le_left ratio spare
  simp only [Rat.div_def _ g]
  generalize g⁻¹ = inverse at *
  have : 64 * k * B * (1 + k * inverse) * (p * (1 - 2 * p * k * (1 + 2 * (B - 1))))
      = 4 * (1 + k * inverse) * (1 + 4 * k * p) := by grind
  rw [this]
  clear this odds small
  grind

theorem thinned_odds (sparsity : 1 ≤ k) :
    let p : Rat := 1 / (8 * k * thinnedB k)
    0 ≤ p ∧ p ≤ 1 ∧ 8 * k * thinnedB k * p = 1 := by
  have : 1 ≤ 8 * k * thinnedB k := Nat.mul_pos (by omega) (Nat.succ_pos _)
  have large : (1 : Rat) ≤ 8 * k * thinnedB k := by simpa using Rat.natCast_le_natCast.mpr this
  generalize (8 * k * thinnedB k : Rat) = N at *
  have low := Rat.le_of_lt (div_pos (a := 1) (b := N) (by decide) (by grind))
  have := mul_le_left low large
  have := Rat.div_mul_cancel (a := 1) (b := N) (by grind)
  exact ⟨low, by grind, by grind⟩

theorem thinnedWith_legal (promise : Promise) {F : Objective} (settled : Settled F) (D : List Nat) :
    Legal promise (thinnedWith k F D) := by
  refine holding_legal promise (by decide) (fun items t wanted => ?_) fun items u t arrived => ?_
  · exact (mem_members.mp (mem_live.mp (List.mem_filter.mp (of_decide_eq_true wanted).1).1).1).2.1
  · simp only [ledger_append settled u arrived]
    generalize (Pricing.mk _ _ _) = r
    have old : ∀ x ∈ (ledger r (F items) items (t + 1)).1, x < items.length :=
      fun x mem => Nat.lt_of_lt_of_le (mem_members.mp mem).1 arrived
    generalize (ledger r (F items) items (t + 1)).1 = A at *
    have same (room : Rat) : live (items ++ [u]) room A = live items room A :=
      List.filter_congr fun x mem => by
        simp only [itemAt_append u (old x mem),
          load_append (S := A.filter (x < ·)) u fun y mem => old y (List.mem_filter.mp mem).1]
    rw [same]
    have old : ∀ x ∈ (live items (thinnedB k - 1) A).filter (· ∈ D), x < items.length :=
      fun x mem => old x (mem_live.mp (List.mem_filter.mp mem).1).1
    generalize (live items (thinnedB k - 1) A).filter (· ∈ D) = R at *
    funext x
    refine decide_eq_decide.mpr (and_congr_right fun mem => ?_)
    simp only [itemAt_append u (old x mem),
      load_append (S := R.filter (· ≠ x)) u fun y mem => old y (List.mem_filter.mp mem).1]

theorem thinnedWith_no_lookahead (k : Nat) (F F' : Objective) (D D' : List Nat) (items : List Item)
    (agree : AgreeSoFar F F' items) (coins : ∀ t < items.length, t ∈ D ↔ t ∈ D') :
    thinnedWith k F D items = thinnedWith k F' D' items := by
  refine holding_congr fun t arrived => ?_
  have same (r : Pricing) (room : Rat) :
      (live items room (ledger r (F' items) items (t + 1)).1).filter (· ∈ D) =
      (live items room (ledger r (F' items) items (t + 1)).1).filter (· ∈ D') :=
    List.filter_congr fun x mem => decide_eq_decide.mpr
      (coins x (Nat.lt_of_lt_of_le (mem_members.mp (mem_live.mp mem).1).1 arrived))
  simp only [ledger_congr agree arrived, same]

theorem expected_thinned (F : Objective) : expected (thinned k F n) items f =
    mean (1 / (8 * k * thinnedB k)) n fun D =>
      let held := hold 1 items
        (safe ⟨1, 2 / thinnedG k, roundUp (40 + thinnedB k)⟩ (F items) items
        (thinnedB k - 1) D) items.length
      f (held.1 ++ held.2) := by
  rw [expected, thinned, withCoins, List.map_map]
  rfl

end Upper

open Upper Sums

theorem thinned_fits (p : Promise) (f : Objective) (n : Nat) (covers : thinnedCovers p.k p.slack)
    (settled : Settled f) : LegalMixture p (thinned p.k f n) := by
  obtain ⟨low, high, -⟩ := thinned_odds (of_decide_eq_true covers).1
  refine ⟨?_, ?_, ?_⟩
  · exact List.forall_mem_map.mpr (odds_nonneg low high)
  · simpa [thinned, withCoins, mean, sum, Function.comp_def] using
      mean_const (p := thinnedChance p.k) (n := n) 1
  · exact List.forall_mem_map.mpr fun e _ => thinnedWith_legal _ settled e.2

theorem Proof.thinnedAsDefined : Statement.thinnedAsDefined := by
  refine ⟨thinned_fits, thinnedWith_no_lookahead, ?_⟩
  intro ⟨k, ε, _⟩ f n items covers coins allowed submodular S fits
  obtain ⟨sparsity, slack⟩ : 1 ≤ k ∧ 0 ≤ ε := of_decide_eq_true covers
  obtain ⟨low, high, odds⟩ := thinned_odds sparsity
  have w : Weights items k (1 - ε) := weights_of_allows allowed
  have w : Weights items k 1 :=
    { w with light := fun t i uses => Rat.le_trans (w.light t i uses) (by grind) }
  have g := thinnedG_pos k
  have two : 2 / thinnedG k * thinnedG k = 2 := Rat.div_mul_cancel (Rat.ne_of_gt g)
  have B : 1 ≤ (thinnedB k : Rat) := Rat.natCast_le_natCast (a := 1).mpr (Nat.succ_pos _)
  have h : Setting ⟨1, 2 / thinnedG k, roundUp (40 + thinnedB k)⟩ (f items) items k 1
      (1 + 1 / 2 ^ (39 + thinnedB k)) :=
    ⟨w, submodular, Rat.le_refl, (by decide : (0 : Rat) ≤ 1), div_pos (by decide) g,
      Nat.add_right_comm 39 _ 1 ▸ roundUp_roundsUp (39 + thinnedB k)⟩
  have optimum := h.optimum_le_live (thinnedG_le_paid w) (by simp only [two]; decide)
    (by decide) fits
    Rat.le_refl
  simp only [two] at optimum
  have constants := thinned_constants (k := k) (B := thinnedB k) (η := 1 / 2 ^ (39 + thinnedB k))
    Rat.natCast_nonneg g (Rat.le_of_lt (div_pos (by decide) (Rat.pow_pos (by decide)))) (by grind)
    (rounding_is_small (thinnedB k)) odds
  have bound_nonneg : 0 ≤ thinnedBound k :=
    Rat.mul_nonneg (Rat.mul_nonneg
      (Rat.mul_nonneg (by decide) Rat.natCast_nonneg) Rat.natCast_nonneg)
      (Rat.add_nonneg (by decide) (Rat.le_of_lt (div_pos (Rat.natCast_pos.mpr sparsity) g)))
  refine Rat.le_trans optimum (Rat.le_trans
    (Rat.mul_le_mul_of_nonneg_right constants (sum_nonneg fun x _ => h.gain_nonneg x)) ?_)
  rw [← thinnedBound, Rat.mul_assoc (thinnedBound k), ← Hardpack.thinned, expected_thinned]
  exact mul_le_left bound_nonneg (h.mean_worth ((Rat.le_iff_sub_nonneg _ _).mp B) low high coins _)

theorem Proof.thinned : Statement.thinned := ⟨_, Proof.thinnedAsDefined⟩

end Hardpack
