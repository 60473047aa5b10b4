import Proofs.Ledger

/-!
# Little is disposed of

A member x puts a share s·v(x) into the price of each dimension it uses, and later members pay
for that share. By the time x is no longer live they have paid g times the share. No member pays
more than its own gain, so the members that are no longer live have gains of at most f(A)/(sg).
-/

namespace Hardpack.Upper
open Sums

variable {r : Pricing} {f : List Nat → Rat} {items : List Item} {k n t x i : Nat}
  {δ factor c g room : Rat}

/-! ## What later members pay for a share -/

/-- What a list of members, newest first, pay on dimension `i` for a share of 1 that was in the
price before them. The share grows meanwhile to 1 + c · paid. -/
def paid (c : Rat) (items : List Item) (i : Nat) : List Nat → Rat
  | [] => 0
  | y :: earlier => paid c items i earlier + weight items y i * (1 + c * paid c items i earlier)

theorem load_le_paid (w : Weights items k δ) (growth : 0 ≤ c) (L : List Nat) :
    load items L i ≤ paid c items i L := by
  induction L with
  | nil => exact Rat.le_refl
  | cons y L ih =>
    have := Rat.mul_nonneg (w.nonneg y i)
      (Rat.mul_nonneg growth (Rat.le_trans (w.load_nonneg L i) ih))
    simp only [load_cons, paid]
    grind

theorem paid_nonneg (w : Weights items k δ) (growth : 0 ≤ c) (L : List Nat) :
    0 ≤ paid c items i L :=
  Rat.le_trans (w.load_nonneg L i) (load_le_paid w growth L)

/-- A total weight of jδ + rest makes a share grow least when it comes in the largest pieces. -/
theorem least_growth (w : Weights items k δ) (growth : 0 ≤ c) (pos : 0 < δ) (L : List Nat) (j : Nat)
    (rest : Rat) (small : rest ≤ δ) (enough : j * δ + rest ≤ load items L i) (nonneg : 0 ≤ rest) :
    (1 + c * δ) ^ j * (1 + c * rest) ≤ 1 + c * paid c items i L := by
  induction L generalizing j rest with
  | nil =>
    cases j with
    | zero =>
      obtain rfl : rest = 0 := Rat.le_antisymm (by simpa [Rat.zero_add] using enough) nonneg
      simp [paid]
    | succ j =>
      have := Rat.mul_pos (Rat.natCast_pos.mpr (Nat.succ_pos j)) pos
      simp only [load_nil] at enough
      grind
  | cons y L ih =>
    have light : weight items y i ≤ δ := by have := w.light y i; have := w.unused y i; grind
    have positive := w.nonneg y i
    simp only [load_cons, paid] at enough ⊢
    generalize weight items y i = a at *
    have power (j : Nat) : 0 ≤ (1 + c * δ) ^ j :=
      Rat.pow_nonneg (by have := Rat.mul_nonneg growth (Rat.le_of_lt pos); grind)
    have step : 0 ≤ 1 + c * a := by have := Rat.mul_nonneg growth positive; grind
    have square := Rat.mul_nonneg growth growth
    by_cases within : a ≤ rest
    · -- The newest weight comes out of the rest.
      have := mul_le_left step (ih j (rest - a) (by grind) (by grind) (by grind))
      have := Rat.mul_nonneg (power j)
        (Rat.mul_nonneg square (Rat.mul_nonneg positive (b := rest - a) (by grind)))
      grind
    · cases j with
      | zero =>
        have := mul_le_left step (Rat.mul_nonneg growth (paid_nonneg (i := i) w growth L))
        have := mul_le_left growth (a := rest) (b := a) (by grind)
        grind
      | succ j =>
        -- It takes the rest and a part of one δ.
        simp only [Rat.natCast_add] at enough
        have := mul_le_left step (ih j (δ + rest - a) (by grind) (by grind) (by grind))
        have := Rat.mul_nonneg (power j) (Rat.mul_nonneg square
          (Rat.mul_nonneg (a := δ - a) (b := a - rest) (by grind) (by grind)))
        rw [Rat.pow_succ]
        grind

/-! ## The account of all shares -/

section
variable (r f items)

/-- What member `x` put into the price of dimension `i`. -/
def share (x i : Nat) : Rat := if i ∈ dims items x then r.markup * gain r f items x else 0

/-- What the members after `x`, among the first `n` items, paid for each unit of its share. -/
def paidFor (n x i : Nat) : Rat := paid r.growth items i ((members r f items n).filter (x < ·))

/-- What the share has grown to. -/
def grownShare (n x i : Nat) : Rat := share r f items x i * (1 + r.growth * paidFor r f items n x i)

end

theorem paidFor_self : paidFor r f items (t + 1) t i = 0 := by
  rw [paidFor, List.filter_eq_nil_iff.mpr (by grind [mem_members]), paid]

theorem paidFor_succ (joins : Joins r f items t) (member : x ∈ members r f items t) :
    paidFor r f items (t + 1) x i = paidFor r f items t x i +
      weight items t i * (1 + r.growth * paidFor r f items t x i) := by
  simp [paidFor, members_succ, joins, (mem_members.mp member).1, paid]

theorem paidFor_refused (refused : ¬Joins r f items t) :
    paidFor r f items (t + 1) = paidFor r f items t := by
  funext x i
  rw [paidFor, members_succ, if_neg refused, paidFor]

namespace Setting
variable (h : Setting r f items k δ factor)
include h

theorem share_nonneg (x i : Nat) : 0 ≤ share r f items x i := by
  have := Rat.mul_nonneg (Rat.le_of_lt h.markup) (h.gain_nonneg x)
  grind [share]

theorem grownShare_nonneg (n x i : Nat) : 0 ≤ grownShare r f items n x i :=
  Rat.mul_nonneg (h.share_nonneg x i)
    (Rat.add_nonneg (by decide) (Rat.mul_nonneg h.growth (paid_nonneg h.weights h.growth _)))

/-- A price is at least the sum of the grown shares in it: rounding only adds. -/
theorem shares_le_price (n i : Nat) :
    (∑ x ∈ members r f items n, grownShare r f items n x i) ≤ price r f items n i := by
  induction n with
  | zero => exact Rat.le_refl
  | succ t ih =>
    by_cases joins : Joins r f items t
    · have old : (∑ x ∈ members r f items t, grownShare r f items (t + 1) x i) =
          (1 + r.growth * weight items t i) * ∑ x ∈ members r f items t,
            grownShare r f items t x i := by
        rw [← sum_mul]
        exact sum_congr fun x member => by simp only [grownShare, paidFor_succ joins member]; grind
      have := mul_le_left (Rat.mul_nonneg h.growth (h.weights.nonneg t i)) ih
      have := (h.rounded_rise joins i).2.1
      have := h.weights.unused t i
      rw [members_succ, if_pos joins, sum_cons, old, price_succ, grownShare, paidFor_self, share]
      generalize r.round (exactRise r f items t i) = rise at *
      unfold exactRise at *
      by_cases uses : i ∈ dims items t <;>
        simp only [joins, uses, and_self, and_false, ↓reduceIte] <;> grind
    · simpa only [grownShare, paidFor_refused joins, members_succ, price_succ, joins, false_and,
        ↓reduceIte, Rat.add_zero] using ih

/-- No member paid more than its gain, so all payments together are at most f(A). -/
theorem payments_le_worth (n : Nat) :
    (∑ x ∈ members r f items n, ∑ i ∈ dims items x, share r f items x i * paidFor r f items n x i)
      ≤ f (members r f items n) := by
  induction n with
  | zero => simp [h.submodular.empty]
  | succ t ih =>
    by_cases joins : Joins r f items t
    · have split : (∑ x ∈ members r f items t, ∑ i ∈ dims items x,
            share r f items x i * paidFor r f items (t + 1) x i) =
          (∑ x ∈ members r f items t, ∑ i ∈ dims items x,
            share r f items x i * paidFor r f items t x i) +
          ∑ x ∈ members r f items t, ∑ i ∈ dims items x,
            weight items t i * grownShare r f items t x i := by
        simp only [← sum_add]
        exact sum_congr fun x member => sum_congr fun i _ => by
          rw [paidFor_succ joins member, grownShare]; grind
      have payment := calc
        (∑ x ∈ members r f items t, ∑ i ∈ dims items x,
          weight items t i * grownShare r f items t x i)
        _ ≤ ∑ x ∈ members r f items t, ∑ i ∈ dims items t,
            weight items t i * grownShare r f items t x i :=
          sum_le fun x _ => sum_le_of_support (h.weights.distinct x)
            (fun i _ => Rat.mul_nonneg (h.weights.nonneg t i) (h.grownShare_nonneg t x i))
            (fun i _ => by have := h.weights.unused t i; grind)
        _ ≤ cost items t (price r f items t) := by
          rw [sum_swap]
          exact sum_le fun i _ => by
            rw [sum_mul]; exact mul_le_left (h.weights.nonneg t i) (h.shares_le_price t i)
      have cheap := joins.2
      rw [members_succ, if_pos joins, sum_cons, split]
      simp only [paidFor_self, Rat.mul_zero, sum_const, gain] at cheap ⊢
      grind
    · simpa only [paidFor_refused joins, members_succ, if_neg joins] using ih

/-- If members that weigh more than `room` always pay at least g for a share, then the gains of
the members that are no longer live, times sg, are at most f(A). -/
theorem little_is_disposed_of (pays : ∀ i L, room < load items L i → g ≤ paid r.growth items i L)
    (n : Nat) :
    r.markup * g *
      (f (members r f items n) - sum (live items room (members r f items n)) (gain r f items))
      ≤ f (members r f items n) := by
  refine Rat.le_trans ?_ (h.payments_le_worth n)
  rw [← h.total_gain, live, sum_filter, Rat.sub_eq_add_neg,
    ← Rat.one_mul (sum _ fun _ => ite _ _ _),
    ← Rat.neg_mul, ← sum_mul, ← sum_add, ← sum_mul]
  refine sum_le fun x _ => ?_
  have nonneg : ∀ i ∈ dims items x, 0 ≤ share r f items x i * paidFor r f items n x i :=
    fun i _ => Rat.mul_nonneg (h.share_nonneg x i) (paid_nonneg h.weights h.growth _)
  split
  next =>
    have := sum_nonneg nonneg
    grind
  next gone =>
    obtain ⟨i, uses, crowded⟩ : ∃ i ∈ dims items x,
        room < load items ((members r f items n).filter (x < ·)) i := by
      simpa [Rat.not_le] using gone
    have one := term_le_sum nonneg uses
    have enough := Rat.le_trans (mul_le_left (h.share_nonneg x i) (pays i _ crowded)) one
    rw [share, if_pos uses] at enough
    grind

end Setting
end Hardpack.Upper
