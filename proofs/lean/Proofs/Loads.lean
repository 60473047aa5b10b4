import Algorithms
import Proofs.Sums

/-! Weights and loads in an instance that keeps a promise. -/

namespace Hardpack.Upper
open Sums

variable {p : Promise} {items : List Item} {S T : List Nat} {t i : Nat}

/-- The weight of item `t` on dimension `i`. -/
abbrev weight (items : List Item) (t i : Nat) : Rat := (itemAt items t).weight i

/-- The dimensions that item `t` uses. -/
abbrev dims (items : List Item) (t : Nat) : List Nat := (itemAt items t).dims

/-- What the promise says about weights, for every position, also past the end. -/
structure Weights (items : List Item) (k : Nat) (δ : Rat) : Prop where
  sparse : ∀ t, (dims items t).length ≤ k
  distinct : ∀ t, (dims items t).Nodup
  nonneg : ∀ t i, 0 ≤ weight items t i
  light : ∀ t, ∀ i ∈ dims items t, weight items t i ≤ δ
  unused : ∀ t i, i ∉ dims items t → weight items t i = 0

theorem itemAt_cases (items : List Item) (t : Nat) :
    itemAt items t ∈ items ∨ itemAt items t = ⟨[], fun _ => 0, 0⟩ := by
  by_cases t < items.length <;> simp_all [itemAt]

theorem weights_of_allows (allowed : p.Allows items) : Weights items p.k (1 - p.slack) := by
  constructor <;> intro t <;> rcases itemAt_cases items t with mem | past
  all_goals first
    | simp [dims, weight, past]; done
    | have := allowed _ mem; grind [Item.Keeps]

theorem value_nonneg (allowed : p.Allows items) (t : Nat) : 0 ≤ (itemAt items t).value := by
  rcases itemAt_cases items t with mem | past
  · exact (allowed _ mem).value_nonneg
  · simp [past]

theorem itemAt_append (u : Item) (arrived : t < items.length) :
    itemAt (items ++ [u]) t = itemAt items t := by
  simp [itemAt, List.getElem?_append_left arrived]

theorem load_eq : load items S i = ∑ t ∈ S, weight items t i := rfl

@[simp] theorem load_nil : load items [] i = 0 := rfl

@[simp] theorem load_cons : load items (t :: S) i = weight items t i + load items S i := rfl

@[simp] theorem load_union : load items (S ++ T) i = load items S i + load items T i := sum_append

theorem load_append (u : Item) (arrived : ∀ t ∈ S, t < items.length) :
    load (items ++ [u]) S i = load items S i :=
  sum_congr fun t mem => by rw [itemAt_append u (arrived t mem)]

variable {k : Nat} {δ : Rat}

theorem Weights.load_nonneg (w : Weights items k δ) (S : List Nat) (i : Nat) : 0 ≤ load items S i :=
  sum_nonneg fun t _ => w.nonneg t i

theorem Weights.load_subset (w : Weights items k δ) (distinct : S.Nodup) (sub : S ⊆ T) (i : Nat) :
    load items S i ≤ load items T i :=
  sum_le_of_support distinct (fun t _ => w.nonneg t i) fun _ mem => .inl (sub mem)

theorem Weights.load_sublist (w : Weights items k δ) (sub : S.Sublist T) (i : Nat) :
    load items S i ≤ load items T i := by
  have := w.nonneg
  induction sub <;> grind [load_cons]

end Hardpack.Upper
