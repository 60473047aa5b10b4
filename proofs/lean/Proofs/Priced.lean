import Proofs.Holding
import Proofs.LittleDisposed
import Proofs.LittleRefused

/-!
# `priced`

The members together are worth nearly OPT (little is refused), the live ones have most of that
worth (little is disposed of), and `priced` holds every live member.
-/

namespace Hardpack
namespace Upper
open Sums

variable {r : Pricing} {f : List Nat → Rat} {items : List Item} {k n x : Nat}
  {δ ε capacity factor c g room C : Rat} {S : List Nat}

theorem mem_live {A : List Nat} : x ∈ live items room A ↔
    x ∈ A ∧ ∀ i ∈ dims items x, load items (A.filter (x < ·)) i ≤ room := by
  simp [live]

/-- The two halves together: OPT is at most the guarantee times the gains of the live members. -/
theorem Setting.optimum_le_live (h : Setting r f items k δ factor)
    (pays : ∀ i L, room < load items L i → g ≤ paid r.growth items i L) (enough : 1 < r.markup * g)
    (nonneg : 0 ≤ C) (fits : Fits items S C) {worth : Rat}
    (le : sum (live items room (members r f items items.length)) (gain r f items) ≤ worth) :
    f S ≤ (1 + C * factor * (r.growth + r.markup * k)) / (1 - 1 / (r.markup * g)) * worth := by
  have disposed := h.little_is_disposed_of pays items.length
  have numerator : 0 ≤ 1 + C * factor * (r.growth + r.markup * k) :=
    Rat.add_nonneg (by decide) (Rat.mul_nonneg
      (Rat.mul_nonneg nonneg (Rat.le_trans (by decide) h.factor_ge_one))
      (Rat.add_nonneg h.growth (Rat.mul_nonneg (Rat.le_of_lt h.markup) Rat.natCast_nonneg)))
  refine Rat.le_trans (h.little_is_refused nonneg fits) ?_
  rw [Rat.div_def _ (1 - _), Rat.mul_assoc _ _ worth]
  apply mul_le_left numerator
  generalize r.markup * g = sg at *
  have := mul_le_left (c := sg) (by grind) le
  apply Rat.le_of_mul_le_mul_left (c := sg - 1) _ (by grind)
  have : (sg - 1) * (1 - 1 / sg)⁻¹ = sg := by
    have : sg ≠ 0 := by grind
    have : 1 - 1 / sg ≠ 0 := by grind
    grind
  rw [← Rat.mul_assoc, this]
  grind

/-- Members that weigh more than the room r on a dimension pay at least g for a share. -/
theorem pricedG_le_paid (w : Weights items k (1 - ε)) (slack : ε < 1) (roomy : 1 - ε ≤ capacity)
    (growth : 0 ≤ c) (i : Nat) (L : List Nat) (crowded : capacity - (1 - ε) < load items L i) :
    pricedG ε capacity c ≤ paid c items i L := by
  have pos : 0 < 1 - ε := by grind
  simp only [pricedG]
  generalize 1 - ε = δ at *
  have nonneg : 0 ≤ capacity - δ := by grind
  generalize capacity - δ = room at *
  split
  · exact Rat.le_trans (Rat.le_of_lt crowded) (load_le_paid w growth L)
  next nonzero =>
    have whole : (((room / δ).floor.toNat : Nat) : Rat) = (room / δ).floor := by
      rw [← Rat.intCast_natCast, Int.toNat_of_nonneg ((Rat.le_floor_iff (a := room / δ)).mpr
        (Rat.mul_nonneg nonneg (Rat.le_of_lt (Rat.inv_pos.mpr pos))))]
    have below := mul_le_left (Rat.le_of_lt pos) (Rat.floor_le (room / δ))
    have above := mul_le_left (Rat.le_of_lt pos) (Rat.le_of_lt (Rat.lt_floor (x := room / δ)))
    rw [← whole] at below above
    generalize (room / δ).floor.toNat = j at *
    have := Rat.div_mul_cancel (a := room) (Rat.ne_of_gt pos)
    have := least_growth (i := i) w growth pos L j (room - j * δ) (by grind) (by grind) (by grind)
    refine Rat.not_lt.mp fun less => ?_
    have := (Rat.lt_div_iff (by grind)).mp less
    grind

/-- A member is disposed of only when later members weigh more than the room it leaves. -/
theorem live_is_held (w : Weights items k δ)
    (alive : x ∈ live items (capacity - δ) (members r f items n)) :
    x ∈ (hold capacity items (fun t x => x ∈ members r f items (t + 1)) n).1 := by
  obtain ⟨member, uncrowded⟩ := mem_live.mp alive
  obtain ⟨arrived, joins⟩ := mem_members.mp member
  refine member_stays w arrived (by grind [mem_members])
    fun t _ i _ uses later distinct _ wanted => ?_
  have := w.load_subset (T := (members r f items n).filter (x < ·)) distinct
    (fun y mem => by have := wanted y mem; grind [mem_members]) i
  have := uncrowded i uses
  have := w.light x i uses
  rw [load_cons]
  grind

end Upper

open Upper Sums

theorem priced_fits (p : Promise) (capacity c s : Rat) (f : Objective) (roomy : 1 ≤ capacity)
    (settled : Settled f) : Legal p (priced capacity c s f) capacity := by
  refine holding_legal p (Rat.le_trans (by decide) roomy) ?_ ?_
  · exact fun items t wanted i uses =>
      Rat.le_trans ((mem_members.mp (of_decide_eq_true wanted)).2.1 i uses) roomy
  · intro items u t arrived
    simp only [ledger_append settled u arrived]

theorem priced_no_lookahead (capacity c s : Rat) (f f' : Objective) (items : List Item)
    (agree : AgreeSoFar f f' items) : priced capacity c s f items = priced capacity c s f' items :=
  holding_congr fun t arrived => by simp only [ledger_congr agree arrived]

theorem priced_ratio (p : Promise) (capacity c s C : Rat) (f : Objective) (items : List Item)
    (covers : pricedCovers p.slack capacity c s) (nonneg : 0 ≤ C) (allowed : p.Allows items)
    (submodular : Submodular (f items)) : RatioAtMost items (f items)
      (f items (priced capacity c s f items)) (pricedBound p.k p.slack capacity c s C) C := by
  intro S fits
  obtain ⟨_, slack, _, growth, markup, enough⟩ := of_decide_eq_true covers
  have w := weights_of_allows allowed
  have roomy : 1 - p.slack ≤ capacity := by grind
  have h : Setting ⟨c, s, if c = 0 then id else roundUp 40⟩ (f items) items p.k (1 - p.slack)
      (if c = 0 then 1 else 1 + 1 / 2 ^ (39 : Nat)) := by
    refine ⟨w, submodular, by grind, growth, markup, ?_⟩
    split
    · simp [RoundsUp]
    · exact roundUp_roundsUp 39
  refine h.optimum_le_live (pricedG_le_paid w slack roomy growth) enough nonneg fits
    (Rat.le_trans ?_ (h.gains_le_worth items.length _))
  refine sum_le_of_support (members_distinct.sublist List.filter_sublist)
    (fun x _ => h.gain_nonneg x)
    fun x alive => .inl (List.mem_filter.mpr ⟨(mem_live.mp alive).1, decide_eq_true ?_⟩)
  exact List.mem_append_left _ (live_is_held w alive)

theorem Proof.pricedAsDefined : Statement.pricedAsDefined := by
  refine ⟨priced_fits, priced_no_lookahead, priced_ratio, ?_⟩
  intro p f items pos slack allowed submodular
  have g : pricedG p.slack 1 0 = p.slack := by simp only [pricedG, ↓reduceIte]; grind
  have two : 2 / p.slack * p.slack = 2 := Rat.div_mul_cancel (Rat.ne_of_gt pos)
  have bound : pricedBound p.k p.slack 1 0 (2 / p.slack) 1 = 4 * p.k / p.slack + 2 := by
    simp only [pricedBound, g, two, ↓reduceIte]
    grind
  refine bound ▸ priced_ratio p 1 0 (2 / p.slack) 1 f items (decide_eq_true ?_)
    (by decide) allowed submodular
  rw [g, two]
  exact ⟨Rat.le_of_lt pos, slack, Rat.le_refl, Rat.le_refl, div_pos (by decide) pos, by decide⟩

theorem Proof.priced : Statement.priced := ⟨_, Proof.pricedAsDefined⟩

end Hardpack
