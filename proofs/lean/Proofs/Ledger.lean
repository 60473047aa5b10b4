import Proofs.Loads
import Proofs.Rounding

/-!
# Members, prices and gains

The part of `priced` and `thinned` that chooses members. It never looks at what is held.
-/

namespace Hardpack.Upper
open Sums

section
variable (r : Pricing) (f : List Nat → Rat) (items : List Item)

/-- A: all items that became members among the first `n`, newest first. -/
def members (n : Nat) : List Nat := (ledger r f items n).1

/-- q: the prices after `n` arrivals. -/
def price (n : Nat) : Nat → Rat := (ledger r f items n).2

/-- v(t): what `t` adds to the members before it. -/
def gain (t : Nat) : Rat := f (t :: members r f items t) - f (members r f items t)

/-- What item `t` costs at the prices `q`. -/
def cost (t : Nat) (q : Nat → Rat) : Rat := ∑ i ∈ dims items t, weight items t i * q i

/-- How much member `t` raises the price of a dimension that it uses, before rounding. -/
def exactRise (t i : Nat) : Rat :=
  r.growth * weight items t i * price r f items t i + r.markup * gain r f items t

def Joins (t : Nat) : Prop :=
  (∀ i ∈ dims items t, weight items t i ≤ 1) ∧
    cost items t (price r f items t) < gain r f items t

instance (t : Nat) : Decidable (Joins r f items t) := by unfold Joins; infer_instance

/-- All that the analysis assumes: no weight is above δ, and rounding costs at most `factor`. -/
structure Setting (k : Nat) (δ factor : Rat) : Prop where
  weights : Weights items k δ
  submodular : Submodular f
  fits_alone : δ ≤ 1
  growth : 0 ≤ r.growth
  markup : 0 < r.markup
  rounds : RoundsUp r.round factor

end

variable {r : Pricing} {f : List Nat → Rat} {items : List Item} {k n t x : Nat} {δ factor : Rat}

theorem ledger_succ : ledger r f items (t + 1) =
    if Joins r f items t then (t :: members r f items t, fun i => price r f items t i +
      if i ∈ dims items t then r.round (exactRise r f items t i) else 0)
    else ledger r f items t := by
  by_cases joins : Joins r f items t
  · rw [if_pos joins]; exact if_pos joins
  · rw [if_neg joins]; exact if_neg joins

@[simp] theorem members_zero : members r f items 0 = [] := rfl

theorem members_succ : members r f items (t + 1) =
    if Joins r f items t then t :: members r f items t else members r f items t := by
  rw [members, ledger_succ]
  split <;> rfl

theorem price_succ (i : Nat) : price r f items (t + 1) i = price r f items t i +
    if Joins r f items t ∧ i ∈ dims items t then r.round (exactRise r f items t i) else 0 := by
  rw [price, ledger_succ]
  by_cases joins : Joins r f items t <;> simp [joins, price, Rat.add_zero]

theorem mem_members : x ∈ members r f items n ↔ x < n ∧ Joins r f items x := by
  induction n with
  | zero => simp
  | succ n ih => rw [members_succ]; grind

theorem members_sorted : (members r f items n).Pairwise (· > ·) := by
  induction n with
  | zero => simp
  | succ n ih =>
    rw [members_succ]
    split
    · exact List.pairwise_cons.mpr ⟨fun _ mem => (mem_members.mp mem).1, ih⟩
    · exact ih

theorem members_distinct : (members r f items n).Nodup := members_sorted.imp Nat.ne_of_gt

theorem members_mono (le : t ≤ n) : members r f items t ⊆ members r f items n := by
  grind [mem_members]

/-- The ledger does not look at later items. -/
theorem ledger_append {F : Objective} (settled : Settled F) (u : Item)
    (arrived : n ≤ items.length) :
    ledger r (F (items ++ [u])) (items ++ [u]) n = ledger r (F items) items n := by
  induction n with
  | zero => rfl
  | succ n ih =>
    have old : ∀ x ∈ (ledger r (F items) items n).1, x < items.length := fun x mem => by
      have := (mem_members.mp mem).1
      omega
    simp only [ledger, ih (by omega), itemAt_append u arrived, settled items u _ old,
      settled items u (n :: (ledger r (F items) items n).1)
        (List.forall_mem_cons.mpr ⟨arrived, old⟩)]

/-- The ledger asks the objective only about sets of arrived items. -/
theorem ledger_congr {F F' : Objective} (agree : AgreeSoFar F F' items)
    (arrived : n ≤ items.length) : ledger r (F items) items n = ledger r (F' items) items n := by
  induction n with
  | zero => rfl
  | succ n ih =>
    have old : ∀ x ∈ (ledger r (F' items) items n).1, x < items.length := fun x mem => by
      have := (mem_members.mp mem).1
      omega
    simp only [ledger, ih (by omega), agree _ old,
      agree (n :: (ledger r (F' items) items n).1) (List.forall_mem_cons.mpr ⟨arrived, old⟩)]

namespace Setting
variable (h : Setting r f items k δ factor)
include h

theorem factor_ge_one : 1 ≤ factor := by
  have := h.rounds 1 (by decide)
  grind

theorem gain_nonneg (t : Nat) : 0 ≤ gain r f items t :=
  (Rat.le_iff_sub_nonneg _ _).mp (h.submodular.monotone _ _ (List.subset_cons_self _ _))

theorem cost_mono {q q' : Nat → Rat} (le : ∀ i, q i ≤ q' i) : cost items t q ≤ cost items t q' :=
  sum_le fun i _ => mul_le_left (h.weights.nonneg t i) (le i)

theorem exactRise_pos (nonneg : ∀ i, 0 ≤ price r f items t i) (joins : Joins r f items t)
    (i : Nat) :
    0 < exactRise r f items t i := by
  have : 0 ≤ cost items t (price r f items t) :=
    sum_nonneg fun i _ => Rat.mul_nonneg (h.weights.nonneg t i) (nonneg i)
  have := Rat.mul_pos h.markup (b := gain r f items t) (by have := joins.2; grind)
  have := Rat.mul_nonneg (Rat.mul_nonneg h.growth (h.weights.nonneg t i)) (nonneg i)
  grind [exactRise]

theorem price_nonneg (n i : Nat) : 0 ≤ price r f items n i := by
  induction n generalizing i with
  | zero => exact Rat.le_refl
  | succ t ih =>
    have := fun joins => h.exactRise_pos ih joins i
    have := h.rounds (exactRise r f items t i)
    have := ih i
    rw [price_succ]
    grind

theorem rounded_rise (joins : Joins r f items t) (i : Nat) :
    0 < exactRise r f items t i ∧ exactRise r f items t i ≤ r.round (exactRise r f items t i) ∧
      r.round (exactRise r f items t i) ≤ factor * exactRise r f items t i :=
  have pos := h.exactRise_pos (h.price_nonneg t) joins i
  ⟨pos, h.rounds _ pos⟩

theorem prices_only_rise (le : t ≤ n) (i : Nat) : price r f items t i ≤ price r f items n i := by
  induction le with
  | refl => exact Rat.le_refl
  | @step n _ ih =>
    have := fun joins => h.rounded_rise (t := n) joins i
    rw [price_succ]
    grind

/-- v(A) = f(A). -/
theorem total_gain (n : Nat) :
    sum (members r f items n) (gain r f items) = f (members r f items n) := by
  induction n with
  | zero => simp [h.submodular.empty]
  | succ n ih =>
    rw [members_succ]
    split
    · rw [sum_cons, ih, gain, Rat.sub_add_cancel]
    · exact ih

/-- By submodularity, a set is worth at least the gains of the members in it. -/
theorem gains_le_worth (n : Nat) (held : List Nat) :
    sum ((members r f items n).filter (· ∈ held)) (gain r f items) ≤ f held := by
  refine Rat.le_trans (b := f ((members r f items n).filter (· ∈ held))) ?_
    (h.submodular.monotone _ _ (by grind))
  induction n with
  | zero => simp [h.submodular.empty]
  | succ n ih =>
    have := h.submodular.diminishing ((members r f items n).filter (· ∈ held)) _ n
      List.filter_sublist.subset
    rw [members_succ]
    split
    · rw [List.filter_cons]
      split
      · rw [sum_cons, gain]
        grind
      · exact ih
    · exact ih

end Setting
end Hardpack.Upper
