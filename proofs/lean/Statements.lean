/-!
# What is proved

This file imports nothing, and is all that a reader must trust. It defines the problem, and states
each theorem as a proposition `Statement.name`. `make lean` fails unless each has a proof.
All numbers are rational. Dimensions are numbered 0, 1, 2, …, and no algorithm is told how many
an instance will use. An instance is a list of items, in order of arrival. A set of items is a
list of their positions in the instance, counted from 0.

Reading Lean: `F x y` is F(x, y), and `fun x => …` is x ↦ …. `P → Q → R` is "if P and Q then R".
`t :: S` is the list S with t in front, `++` joins lists, `S.map F` applies F to each entry, and
`Nodup` means no repeats. A `structure` is a record, or a list of conditions that all hold, and
`⟨a, b, c⟩` gives its fields in order. `x.1` and `x.2` are the parts of a pair, and `(·.1)` is
x ↦ x.1. `(capacity : Rat := 1)` is an argument that is 1 if left out. `Nat` is 0, 1, 2, …, where
`/` rounds down and `-` stops at 0. In `Rat`, the rationals, both are exact, and x / 0 = 0.
Where a `Rat` is expected, each `Nat` is converted before the arithmetic is done.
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

/-- Every item of the instance keeps the promise. -/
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

/-- An objective gives each set of an instance a worth. It may depend on the instance. -/
abbrev Objective := List Item → List Nat → Rat

/-- No later arrival changes the worth of a set. -/
def Settled (f : Objective) : Prop :=
  ∀ items u S, (∀ t ∈ S, t < items.length) → f (items ++ [u]) S = f items S

/-- A deterministic online algorithm is any function from the items so far to the set it holds. -/
abbrev Algorithm := List Item → List Nat

/-- Free disposal: what is held always fits, and after an arrival it holds nothing but that item
and items that it held just before. This is asked only on instances that keep the promise. -/
structure Legal (p : Promise) (A : Algorithm) (capacity : Rat := 1) : Prop where
  fits : ∀ items, p.Allows items → Fits items (A items) capacity
  no_return : ∀ items u, p.Allows (items ++ [u]) → A (items ++ [u]) ⊆ items.length :: A items

/-- A randomized algorithm: finitely many deterministic ones, each with its probability. -/
abbrev Mixture := List (Rat × Algorithm)

/-- The probabilities add up to 1, and each of the algorithms is legal. -/
structure LegalMixture (p : Promise) (M : Mixture) : Prop where
  nonneg : ∀ entry ∈ M, 0 ≤ entry.1
  total : (M.map (·.1)).sum = 1
  legal : ∀ entry ∈ M, Legal p entry.2

/-- E[ALG]: the mean of the objective `f` over what is held at the end. -/
def expected (M : Mixture) (items : List Item) (f : List Nat → Rat) : Rat :=
  (M.map fun entry => entry.1 * f (entry.2 items)).sum

/-! ## The competitive ratio, OPT / ALG, written without division -/

/-- OPT ≤ ratio · alg: no set that fits is worth more. -/
def RatioAtMost (items : List Item) (f : List Nat → Rat) (alg ratio : Rat) (capacity : Rat := 1) :=
  ∀ S, Fits items S capacity → f S ≤ ratio * alg

/-- OPT ≥ ratio · alg and OPT > 0, where values add up: some set that fits is worth that much. -/
def RatioAtLeast (items : List Item) (alg ratio : Rat) : Prop :=
  ∃ S, Fits items S ∧ 0 < value items S ∧ ratio * alg ≤ value items S

/-- Every deterministic algorithm has this ratio or worse on some instance within the promise. -/
def ForcedOnDeterministic (p : Promise) (ratio : Rat) : Prop :=
  ∀ A, Legal p A → ∃ items, p.Allows items ∧ RatioAtLeast items (value items (A items)) ratio

/-- The same for randomized algorithms, on a finite list of instances that is chosen first. There
any randomized algorithm, even one that tosses a coin at every arrival, can act in only finitely
many ways, so it is a finite mixture. The second-last line is Yao's form: on an instance drawn
uniformly from the list, ratio · E[ALG] ≤ opt ≤ OPT for every deterministic algorithm. Averaging
that gives the last line, also for irrational probabilities (a step outside Lean). -/
def ForcedOnRandomized (p : Promise) (ratio : Rat) : Prop :=
  ∃ (hard : List (List Item)) (opt : Rat), hard ≠ [] ∧ 0 < opt ∧
    (∀ I ∈ hard, p.Allows I ∧ ∃ S, Fits I S ∧ opt ≤ value I S) ∧
    (∀ A, Legal p A → ratio * (hard.map fun I => value I (A I)).sum ≤ hard.length * opt) ∧
    ∀ M, LegalMixture p M → ∃ I ∈ hard, RatioAtLeast I (expected M I (value I)) ratio

/-! ## Lower bounds (each `…Covers` is the range of k and ε in which a theorem holds) -/

/-- m = ⌈1/ε⌉ − 1: so many weights of 1/m fit on a dimension, but none fits beside 1 − ε. -/
def lightCount (ε : Rat) : Nat := (1 / ε).ceil.toNat - 1

def lemma10Covers (k : Nat) (ε : Rat) : Bool := 1 ≤ k ∧ 0 < ε ∧ ε < 1 / 2
def lemma10Bound (k : Nat) : Nat := k
/-- Lemma 10 of the paper: ALG ≤ 1 and OPT ≥ k, on at most 2k items of value 1, each of which
weighs 1 − ε on exactly k of the first 2k² dimensions. So the ratio k is forced. -/
def Statement.lemma10 : Prop := ∀ k ε, lemma10Covers k ε →
  (∀ A, Legal ⟨k, ε, true⟩ A → ∃ items, Promise.Allows ⟨k, ε, true⟩ items ∧ items.length ≤ 2 * k ∧
    (∀ u ∈ items, u.dims.length = k ∧ ∀ i ∈ u.dims, u.weight i = 1 - ε ∧ i < 2 * k * k) ∧
    (A items).length ≤ 1 ∧ ∃ S, Fits items S ∧ k ≤ S.length) ∧
  ForcedOnDeterministic ⟨k, ε, true⟩ (lemma10Bound k)

def lightItemsCovers (k : Nat) (ε : Rat) : Bool := 2 ≤ k ∧ 0 < ε ∧ ε < 1 / 2
def lightItemsBound (k : Nat) (ε : Rat) : Nat := min (lightCount ε * k) (lightCount ε * (k - 1) + k)
/-- `light-items`: ratio min(mk, m(k − 1) + k), with unit values. -/
def Statement.lightItems : Prop :=
  ∀ k ε, lightItemsCovers k ε → ForcedOnDeterministic ⟨k, ε, true⟩ (lightItemsBound k ε)

def noSlackCovers (k : Nat) (ε : Rat) : Bool := 2 ≤ k ∧ ε = 0
/-- For k ≥ 2 and ε = 0, deterministic algorithms have no finite ratio, even with unit values. -/
def Statement.noSlack : Prop :=
  ∀ k ε, noSlackCovers k ε → ∀ goal, ForcedOnDeterministic ⟨k, ε, true⟩ goal

def chainCovers (k : Nat) (ε : Rat) : Bool := 2 ≤ k ∧ 0 < ε ∧ ε < 1 / 2
def chainLimit (k : Nat) (ε : Rat) : Nat := 4 * (k - 1) * lightCount ε
/-- `chain`: every ratio below 4(k − 1)m, with any values. -/
def Statement.chain : Prop :=
  ∀ k ε, chainCovers k ε → ∀ goal : Rat, goal < chainLimit k ε →
    ForcedOnDeterministic ⟨k, ε, false⟩ goal

def gradedCovers (k : Nat) (ε : Rat) : Bool := 2 ≤ k ∧ 0 ≤ ε ∧ ε < 1 / 2
def gradedLimit (k : Nat) : Nat := k / 2 + 1
def gradedBound (k width : Nat) : Rat := gradedLimit k / (1 + ((gradedLimit k : Rat) - 1) / width)
/-- `graded`: with ℓ = ⌊k/2⌋ + 1 and unit values, the ratio ℓ / (1 + (ℓ − 1)/width) is forced on
randomized algorithms, and so is every ratio below ℓ. The *width* is any whole number from 1 up:
in the proof, it is how many items an algorithm must choose from at a time. -/
def Statement.graded : Prop :=
  ∀ k ε, gradedCovers k ε →
    (∀ width, 1 ≤ width → ForcedOnRandomized ⟨k, ε, true⟩ (gradedBound k width)) ∧
    (∀ goal : Rat, goal < gradedLimit k → ForcedOnRandomized ⟨k, ε, true⟩ goal)

/-! ## Upper bounds

Each says that an algorithm exists. `Algorithms.lean` has the programs that the proofs supply. -/

/-- The objectives agree on all sets of the items so far. An algorithm that is given an objective
must then act alike for both, so that it learns nothing about items to come. -/
def AgreeSoFar (f f' : Objective) (items : List Item) : Prop :=
  ∀ S, (∀ t ∈ S, t < items.length) → f items S = f' items S

/-- `priced` raises its prices by two parameters, the *growth* c and the *markup* s. Let δ = 1 − ε,
r = capacity − δ and j = ⌊r/δ⌋. Then g = ((1 + cδ)ʲ (1 + c(r − jδ)) − 1)/c, or r if c = 0. -/
def pricedG (ε capacity c : Rat) : Rat :=
  let (δ, r) := (1 - ε, capacity - (1 - ε))
  let j : Nat := (r / δ).floor.toNat
  if c = 0 then r else ((1 + c * δ) ^ j * (1 + c * (r - j * δ)) - 1) / c

def pricedCovers (ε capacity c s : Rat) : Bool :=
  0 ≤ ε ∧ ε < 1 ∧ 1 ≤ capacity ∧ 0 ≤ c ∧ 0 < s ∧ 1 < s * pricedG ε capacity c
/-- (1 + C(c + sk)) / (1 − 1/(sg)), where OPT has capacity C, usually 1. If c > 0, prices are
rounded, which puts a factor 1 + 2⁻³⁹ on c + sk. -/
def pricedBound (k : Nat) (ε capacity c s C : Rat) : Rat :=
  let rounding : Rat := if c = 0 then 1 else 1 + 1 / 2 ^ (39 : Nat)
  (1 + C * rounding * (c + s * k)) / (1 - 1 / (s * pricedG ε capacity c))

/-- All four hold of the one algorithm `A capacity c s f`, which sees k and ε only in c and s.
The ratios mean something only together with `fits`, since holding everything would meet them too. -/
structure PricedGuarantee (A : Rat → Rat → Rat → Objective → Algorithm) : Prop where
  fits : ∀ p capacity c s f, 1 ≤ capacity → Settled f → Legal p (A capacity c s f) capacity
  no_lookahead : ∀ capacity c s f f' items, AgreeSoFar f f' items →
    A capacity c s f items = A capacity c s f' items
  ratio : ∀ (p : Promise) capacity c s C (f : Objective) items, pricedCovers p.slack capacity c s →
    0 ≤ C → p.Allows items → Submodular (f items) → RatioAtMost items (f items)
      (f items (A capacity c s f items)) (pricedBound p.k p.slack capacity c s C) C
  /-- With c = 0 and s = 2/ε, the ratio is at most 4k/ε + 2. -/
  untuned : ∀ (p : Promise) (f : Objective) items, 0 < p.slack → p.slack < 1 →
    p.Allows items → Submodular (f items) → RatioAtMost items (f items)
      (f items (A 1 0 (2 / p.slack) f items)) (4 * p.k / p.slack + 2)
def Statement.priced : Prop := ∃ A, PricedGuarantee A

/-- Draw each position below `n` independently with this chance: each outcome's probability. -/
def draws (chance : Rat) : Nat → List (Rat × List Nat)
  | 0 => [(1, [])]
  | n + 1 => (draws chance n).flatMap fun (probability, drawn) =>
    [(probability * chance, n :: drawn), (probability * (1 - chance), drawn)]

/-- Toss these `n` coins, and run the algorithm `A drawn`. -/
def withCoins (chance : Rat) (n : Nat) (A : List Nat → Algorithm) : Mixture :=
  (draws chance n).map fun (probability, drawn) => (probability, A drawn)

def thinnedCovers (k : Nat) (ε : Rat) : Bool := 1 ≤ k ∧ 0 ≤ ε
def thinnedB (k : Nat) : Nat := k.log2 + 2
def thinnedG (k : Nat) : Rat := 2 ^ (thinnedB k - 1) - 1
def thinnedChance (k : Nat) : Rat := 1 / (8 * k * thinnedB k)
def thinnedBound (k : Nat) : Rat := 64 * k * thinnedB k * (1 + k / thinnedG k)

/-- `thinned` has ratio 64kB(1 + k/(2^(B−1) − 1)) with B = ⌊log₂ k⌋ + 2, even without slack. It
tosses a coin at each arrival. `A k f drawn` is not told n, and reads no coin of an item to come. -/
structure ThinnedGuarantee (A : Nat → Objective → List Nat → Algorithm) : Prop where
  fits : ∀ (p : Promise) f n, thinnedCovers p.k p.slack → Settled f →
    LegalMixture p (withCoins (thinnedChance p.k) n (A p.k f))
  no_lookahead : ∀ k f f' drawn drawn' items, AgreeSoFar f f' items →
    (∀ t < items.length, t ∈ drawn ↔ t ∈ drawn') → A k f drawn items = A k f' drawn' items
  ratio : ∀ (p : Promise) (f : Objective) n items, thinnedCovers p.k p.slack → items.length ≤ n →
    p.Allows items → Submodular (f items) → RatioAtMost items (f items)
      (expected (withCoins (thinnedChance p.k) n (A p.k f)) items (f items)) (thinnedBound p.k)
def Statement.thinned : Prop := ∃ A, ThinnedGuarantee A

/-- An instance keeps every weaker promise too, so a guarantee for larger k or less slack holds. -/
def Statement.weakerPromise : Prop := ∀ (p : Promise) k ε items, p.k ≤ k → ε ≤ p.slack →
  p.Allows items → Promise.Allows ⟨k, ε, p.unitValues⟩ items

/-! ## No theorem is empty -/

/-- Legal algorithms exist; adding up values is an objective that the upper bounds allow; and each
range holds a setting. It says `∃ f` because `value` itself counts a repeated position twice, and
so is not monotone on lists. (The lower bounds supply instances with OPT > 0.) -/
def Statement.nonEmpty : Prop :=
  (∃ A, ∀ p, Legal p A ∧ LegalMixture p [(1, A)]) ∧
  (∃ f, Settled f ∧ ∀ (p : Promise) items, p.Allows items →
    Submodular (f items) ∧ ∀ S capacity, Fits items S capacity → f items S = value items S) ∧
  lemma10Covers 2 (1 / 4) ∧ lightItemsCovers 2 (1 / 4) ∧ chainCovers 2 (1 / 4) ∧ gradedCovers 2 0 ∧
  noSlackCovers 2 0 ∧ pricedCovers (1 / 4) 1 0 8 ∧ pricedCovers (3 / 4) 1 8 2 ∧ thinnedCovers 2 0

end Hardpack
