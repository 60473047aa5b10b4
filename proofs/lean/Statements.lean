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

def noSlackCovers (k : Nat) (ε : Rat) : Bool := 2 ≤ k ∧ ε = 0
/-- With no slack, deterministic algorithms have no finite ratio, even with unit values. -/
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
/-- `graded`: with ℓ = ⌊k/2⌋ + 1 and unit values, randomized algorithms have ratio
ℓ / (1 + (ℓ − 1)/width) for each width, and so every ratio below ℓ. -/
def Statement.graded : Prop :=
  ∀ k ε, gradedCovers k ε →
    (∀ width, 1 ≤ width → ForcedOnRandomized ⟨k, ε, true⟩ (gradedBound k width)) ∧
    (∀ goal : Rat, goal < gradedLimit k → ForcedOnRandomized ⟨k, ε, true⟩ goal)

/-! ## The algorithms

Skip this part if it is enough for you that *some* legal algorithm has each guarantee below. -/

/-- Round a positive `x` up to so many significant binary digits. Here 2^e ≤ x < 2^(e+1). -/
def roundUp (bits : Nat) (x : Rat) : Rat :=
  let guess : Int := x.num.toNat.log2 - x.den.log2
  let e := if 2 ^ guess ≤ x then guess else guess - 1
  (x / 2 ^ (e + 1 - bits)).ceil * 2 ^ (e + 1 - bits)

/-- How prices rise: growth c, markup s, and the rounding of each increase. -/
structure Pricing where
  (growth markup : Rat)
  round : Rat → Rat

/-- After so many arrivals: all items that ever became members, and each dimension's price. -/
def ledger (r : Pricing) (f : List Nat → Rat) (items : List Item) : Nat → List Nat × (Nat → Rat)
  | 0 => ([], fun _ => 0)
  | t + 1 =>
    let (members, price) := ledger r f items t
    let u := itemAt items t
    let gain := f (t :: members) - f members
    let cost := (u.dims.map fun i => u.weight i * price i).sum
    if (∀ i ∈ u.dims, u.weight i ≤ 1) ∧ cost < gain then (t :: members, fun i => price i +
      if i ∈ u.dims then r.round (r.growth * u.weight i * price i + r.markup * gain) else 0)
    else (members, price)

/-- Dispose of items that use dimension `i`, oldest first, until the rest weigh at most `room`. -/
def evict (items : List Item) (i : Nat) (room : Rat) : List Nat → List Nat
  | [] => []
  | x :: rest =>
    if i ∈ (itemAt items x).dims ∧ room < load items (x :: rest) i then evict items i room rest
    else x :: evict items i room rest

/-- The members and the guests held after so many arrivals. `wanted t x` says whether `x` may be
held as a member once `t` has arrived. For a wanted arrival, guests make room before members do.
Any other arrival is taken as a guest if it fits. An item with a weight above 1 is never taken. -/
def hold (capacity : Rat) (items : List Item) (wanted : Nat → Nat → Bool) :
    Nat → List Nat × List Nat
  | 0 => ([], [])
  | t + 1 =>
    let (members, guests) := hold capacity items wanted t
    let (members, u) := (members.filter (wanted t), itemAt items t)
    if wanted t t then
      let (members, guests) := u.dims.mergeSort.foldl (init := (members, guests)) fun (M, G) i =>
        let room := capacity - u.weight i
        (evict items i room M, evict items i (room - load items M i) G)
      (members ++ [t], guests)
    else if ∀ i ∈ u.dims, u.weight i ≤ 1 ∧ load items (members ++ guests) i + u.weight i ≤ capacity
    then (members, guests ++ [t]) else (members, guests)

/-- The algorithm that holds these members and guests. -/
def holding (capacity : Rat) (wanted : List Item → Nat → Nat → Bool) : Algorithm := fun items =>
  let (members, guests) := hold capacity items (wanted items) items.length
  members ++ guests

/-- `priced` wants every member. It rounds only if the growth c is not 0. -/
def priced (capacity c s : Rat) (f : Objective) : Algorithm :=
  holding capacity fun items t x =>
    x ∈ (ledger ⟨c, s, if c = 0 then id else roundUp 40⟩ (f items) items (t + 1)).1

/-- The members after which the later members weigh at most `room` on each dimension they use. -/
def live (items : List Item) (room : Rat) (members : List Nat) : List Nat :=
  members.filter fun x => ∀ i ∈ (itemAt items x).dims, load items (members.filter (x < ·)) i ≤ room

/-- B = ⌊log₂ k⌋ + 2 and g = 2^(B−1) − 1. -/
def thinnedB (k : Nat) : Nat := k.log2 + 2
def thinnedG (k : Nat) : Rat := 2 ^ (thinnedB k - 1) - 1

/-- `thinned`, once its coins are fixed. It wants a drawn live member while the other drawn live
members weigh at most 1/2 on each of its dimensions. -/
def thinnedWith (k : Nat) (f : Objective) (drawn : List Nat) : Algorithm :=
  holding 1 fun items t x =>
    let r : Pricing := ⟨1, 2 / thinnedG k, roundUp (40 + thinnedB k)⟩
    let rivals := live items (thinnedB k - 1) (ledger r (f items) items (t + 1)).1
      |>.filter (· ∈ drawn)
    x ∈ rivals ∧ ∀ i ∈ (itemAt items x).dims, load items (rivals.filter (· ≠ x)) i ≤ 1 / 2

/-- Every outcome of drawing each of `n` positions with probability `p`, with its probability. -/
def draws (p : Rat) : Nat → List (Rat × List Nat)
  | 0 => [(1, [])]
  | n + 1 => (draws p n).flatMap fun (odds, D) => [(odds * p, n :: D), (odds * (1 - p), D)]

/-- `thinned` with `n` coins, which serve instances of up to `n` items. -/
def thinned (k : Nat) (f : Objective) (n : Nat) : Mixture :=
  (draws (1 / (8 * k * thinnedB k)) n).map fun (odds, drawn) => (odds, thinnedWith k f drawn)

/-! ## Upper bounds -/

/-- What `priced` holds fits, whatever its parameters and however heavy the items are. -/
def Statement.pricedFits : Prop :=
  ∀ p capacity c s f, 1 ≤ capacity → Settled f → Legal p (priced capacity c s f) capacity

/-- g, where δ is the heaviest weight and r the room that it leaves. -/
def pricedG (ε capacity c : Rat) : Rat :=
  let (δ, r) := (1 - ε, capacity - (1 - ε))
  let j : Nat := (r / δ).floor.toNat
  if c = 0 then r else ((1 + c * δ) ^ j * (1 + c * (r - j * δ)) - 1) / c

def pricedCovers (ε capacity c s : Rat) : Bool :=
  0 ≤ ε ∧ ε < 1 ∧ 1 ≤ capacity ∧ 0 ≤ c ∧ 0 < s ∧ 1 < s * pricedG ε capacity c
def pricedBound (k : Nat) (ε capacity c s C : Rat) : Rat :=
  let rounding : Rat := if c = 0 then 1 else 1 + 1 / 2 ^ (39 : Nat)
  (1 + C * rounding * (c + s * k)) / (1 - 1 / (s * pricedG ε capacity c))
/-- The guarantee of `priced`, against an optimum that has capacity C (usually 1). -/
def Statement.priced : Prop :=
  ∀ (p : Promise) capacity c s C (f : Objective) items, pricedCovers p.slack capacity c s → 0 ≤ C →
    p.Allows items → Submodular (f items) → RatioAtMost items (f items)
      (f items (Hardpack.priced capacity c s f items)) (pricedBound p.k p.slack capacity c s C) C

/-- With c = 0 and s = 2/ε, which need no k, the ratio is at most 4k/ε + 2. -/
def Statement.pricedUntuned : Prop :=
  ∀ (p : Promise) (f : Objective) items, 0 < p.slack → p.slack < 1 →
    p.Allows items → Submodular (f items) → RatioAtMost items (f items)
      (f items (Hardpack.priced 1 0 (2 / p.slack) f items)) (4 * p.k / p.slack + 2)

def thinnedCovers (k : Nat) (ε : Rat) : Bool := 1 ≤ k ∧ 0 ≤ ε
def thinnedBound (k : Nat) : Rat := 64 * k * thinnedB k * (1 + k / thinnedG k)
/-- `thinned` is a legal randomized algorithm of ratio 64kB(1 + k/g), even without slack. -/
def Statement.thinned : Prop :=
  ∀ (p : Promise) f n, thinnedCovers p.k p.slack → Settled f →
    LegalMixture p (Hardpack.thinned p.k f n) ∧
    ∀ items, items.length ≤ n → p.Allows items → Submodular (f items) → RatioAtMost items (f items)
      (expected (Hardpack.thinned p.k f n) items (f items)) (thinnedBound p.k)

/-- An instance keeps every weaker promise too, so a guarantee for larger k or less slack holds. -/
def Statement.weakerPromise : Prop := ∀ (p : Promise) k ε items, p.k ≤ k → ε ≤ p.slack →
  p.Allows items → Promise.Allows ⟨k, ε, p.unitValues⟩ items

/-! ## No theorem is empty -/

/-- `greedy` wants no members: it takes each item that fits, and never disposes of one. -/
def greedy : Algorithm := holding 1 fun _ _ _ => false

/-- Legal algorithms exist; adding up values is an objective of the kind that the upper bounds
allow; and each range holds a setting. (The lower bounds supply instances with OPT > 0.) -/
def Statement.nonEmpty : Prop :=
  (∀ p, Legal p greedy ∧ LegalMixture p [(1, greedy)]) ∧
  (∃ f, Settled f ∧ ∀ (p : Promise) items, p.Allows items →
    Submodular (f items) ∧ ∀ S capacity, Fits items S capacity → f items S = value items S) ∧
  lemma10Covers 2 (1 / 4) ∧ lightItemsCovers 2 (1 / 4) ∧ chainCovers 2 (1 / 4) ∧ gradedCovers 2 0 ∧
  noSlackCovers 2 0 ∧ pricedCovers (1 / 4) 1 0 8 ∧ pricedCovers (3 / 4) 1 8 2 ∧ thinnedCovers 2 0

end Hardpack
