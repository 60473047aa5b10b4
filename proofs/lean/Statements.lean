/-!
# What is proved

This file is all that a reader must trust. It defines the problem, and states each theorem as a
proposition `Statement.name`. `make lean` fails unless each has a proof, `Proof.name`.
All numbers are rational. Dimensions are numbered 0, 1, 2, …, and no algorithm is told how many
an instance will use. An instance is a list of items, in order of arrival. A set of items is a
list of their positions in the instance, counted from 0.
-/

namespace Hardpack

/-! ## The problem -/

/-- An item has a weight on each dimension, and a value. `dims` lists the dimensions it uses. -/
structure Item where
  dims : List Nat
  weight : Nat → Rat
  value : Rat

/-- What an algorithm is promised: the sparsity k, the slack ε, and whether all values are 1. -/
structure Promise where
  k : Nat
  slack : Rat
  unitValues : Bool

/-- The item has at most k non-zero weights, none above 1 − ε, and nothing in it is negative. -/
structure Item.Keeps (u : Item) (p : Promise) : Prop where
  sparse : u.dims.length ≤ p.k
  distinct : u.dims.Nodup
  used : ∀ i ∈ u.dims, 0 < u.weight i ∧ u.weight i ≤ 1 - p.slack
  unused : ∀ i, i ∉ u.dims → u.weight i = 0
  value_nonneg : 0 ≤ u.value
  value_unit : p.unitValues = true → u.value = 1

def Promise.Allows (p : Promise) (items : List Item) : Prop := ∀ u ∈ items, u.Keeps p

/-- The item at position `t`; past the end, one with no weight and no value. -/
def itemAt (items : List Item) (t : Nat) : Item := items.getD t ⟨[], fun _ => 0, 0⟩

/-- The total weight of the set `S` on dimension `i`. -/
def load (items : List Item) (S : List Nat) (i : Nat) : Rat :=
  (S.map fun t => (itemAt items t).weight i).sum

/-- The total value of the set `S`. -/
def value (items : List Item) (S : List Nat) : Rat :=
  (S.map fun t => (itemAt items t).value).sum

/-- `S` holds items of the instance, none twice, and overfills no dimension. -/
structure Fits (items : List Item) (S : List Nat) (capacity : Rat := 1) : Prop where
  distinct : S.Nodup
  arrived : ∀ t ∈ S, t < items.length
  within : ∀ i, load items S i ≤ capacity

/-- A monotone submodular objective that gives the empty set 0. Being monotone, it depends
neither on the order of a list nor on repeats. -/
structure Submodular (f : List Nat → Rat) : Prop where
  empty : f [] = 0
  monotone : ∀ S T, S ⊆ T → f S ≤ f T
  diminishing : ∀ S T t, S ⊆ T → f (t :: T) - f T ≤ f (t :: S) - f S

/-- A deterministic online algorithm is any function from the items so far to the set it holds. -/
abbrev Algorithm := List Item → List Nat

/-- Free disposal: what is held always fits, and after an arrival it holds nothing but that item
and items that it held just before. This is asked only on instances that keep the promise. -/
structure Legal (p : Promise) (A : Algorithm) (capacity : Rat := 1) : Prop where
  fits : ∀ items, p.Allows items → Fits items (A items) capacity
  no_return : ∀ items u, p.Allows (items ++ [u]) → A (items ++ [u]) ⊆ items.length :: A items

/-- A randomized algorithm: finitely many deterministic ones, each with its probability. -/
abbrev Mixture := List (Rat × Algorithm)

structure LegalMixture (p : Promise) (M : Mixture) : Prop where
  nonneg : ∀ entry ∈ M, 0 ≤ entry.1
  total : (M.map (·.1)).sum = 1
  legal : ∀ entry ∈ M, Legal p entry.2

/-- E[ALG]: the mean of the objective `f` over what is held at the end. -/
def expected (M : Mixture) (items : List Item) (f : List Nat → Rat) : Rat :=
  (M.map fun entry => entry.1 * f (entry.2 items)).sum

/-! ## The competitive ratio, OPT / ALG, written without division -/

/-- OPT ≤ ratio · alg: no set that fits is worth more. -/
def RatioAtMost (items : List Item) (f : List Nat → Rat) (alg ratio : Rat) : Prop :=
  ∀ S, Fits items S → f S ≤ ratio * alg

/-- OPT ≥ ratio · alg and OPT > 0, where values add up: some set that fits is worth that much. -/
def RatioAtLeast (items : List Item) (alg ratio : Rat) : Prop :=
  ∃ S, Fits items S ∧ 0 < value items S ∧ ratio * alg ≤ value items S

/-- Every deterministic algorithm has this ratio or worse on some instance within the promise. -/
def ForcedOnDeterministic (p : Promise) (ratio : Rat) : Prop :=
  ∀ A, Legal p A → ∃ items, p.Allows items ∧ RatioAtLeast items (value items (A items)) ratio

/-- The same for randomized algorithms. The instance does not depend on their random choices. -/
def ForcedOnRandomized (p : Promise) (ratio : Rat) : Prop :=
  ∀ M, LegalMixture p M →
    ∃ items, p.Allows items ∧ RatioAtLeast items (expected M items (value items)) ratio

/-! ## Lower bounds -/

/-- m = ⌈1/ε⌉ − 1: so many weights of 1/m fit on a dimension, but none fits beside 1 − ε. -/
def lightCount (ε : Rat) : Nat := (1 / ε).ceil.toNat - 1

def lemma10Covers (k : Nat) (ε : Rat) : Bool := 1 ≤ k ∧ 0 < ε ∧ ε < 1 / 2
def lemma10Bound (k : Nat) : Nat := k

/-- Lemma 10 of the paper: ratio k, with unit values. -/
def Statement.lemma10 : Prop :=
  ∀ k ε, lemma10Covers k ε → ForcedOnDeterministic ⟨k, ε, true⟩ (lemma10Bound k)

def lightItemsCovers (k : Nat) (ε : Rat) : Bool := 2 ≤ k ∧ 0 < ε ∧ ε < 1 / 2
def lightItemsBound (k : Nat) (ε : Rat) : Nat := min (lightCount ε * k) (lightCount ε * (k - 1) + k)

/-- `light-items`: ratio min(mk, m(k − 1) + k), with unit values. -/
def Statement.lightItems : Prop :=
  ∀ k ε, lightItemsCovers k ε → ForcedOnDeterministic ⟨k, ε, true⟩ (lightItemsBound k ε)

def chainCovers (k : Nat) (ε : Rat) : Bool := 2 ≤ k ∧ 0 < ε ∧ ε < 1 / 2
def chainLimit (k : Nat) (ε : Rat) : Nat := 4 * (k - 1) * lightCount ε

/-- `chain`: every ratio below 4(k − 1)m, with any values. -/
def Statement.chain : Prop :=
  ∀ k ε, chainCovers k ε → ∀ goal : Rat, goal < chainLimit k ε →
    ForcedOnDeterministic ⟨k, ε, false⟩ goal

def gradedCovers (k : Nat) (ε : Rat) : Bool := 2 ≤ k ∧ 0 ≤ ε ∧ ε < 1 / 2
def gradedLimit (k : Nat) : Nat := k / 2 + 1
def gradedBound (k width : Nat) : Rat := gradedLimit k / (1 + ((gradedLimit k : Rat) - 1) / width)

/-- `graded`: with ℓ = ⌊k/2⌋ + 1 and unit values, randomized algorithms have ratio
ℓ / (1 + (ℓ − 1)/width) for each width, and so every ratio below ℓ. -/
def Statement.graded : Prop :=
  ∀ k ε, gradedCovers k ε →
    (∀ width, 1 ≤ width → ForcedOnRandomized ⟨k, ε, true⟩ (gradedBound k width)) ∧
    (∀ goal : Rat, goal < gradedLimit k → ForcedOnRandomized ⟨k, ε, true⟩ goal)

end Hardpack
