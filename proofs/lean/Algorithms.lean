import Statements

/-!
# The algorithms

`priced`, `thinned` and `greedy`, as programs that run: the tests compare the first two with the
Python code. `Statements.lean` says that algorithms with certain guarantees exist, and the
statements at the end of this file say that these are such algorithms.

`priced` and `thinned` keep a price for each dimension. An arrival that adds more worth than it
costs at those prices is a *member* from then on, whether or not it is held, and raises them.
A *guest* is an item that is held only because there was room for it. Guests count for nothing in
the guarantees.
-/

namespace Hardpack

/-- Round a positive `x` up to so many significant binary digits. Here 2^e ≤ x < 2^(e+1). -/
def roundUp (bits : Nat) (x : Rat) : Rat :=
  let guess : Int := x.num.toNat.log2 - x.den.log2
  let e := if 2 ^ guess ≤ x then guess else guess - 1
  (x / 2 ^ (e + 1 - bits)).ceil * 2 ^ (e + 1 - bits)

/-- How prices rise: growth c, markup s, and the rounding of each increase. -/
structure Pricing where
  (growth markup : Rat)
  round : Rat → Rat

/-- After so many arrivals: all members, newest first, and each dimension's price, at first 0.
Arrival t has gain = f(members ∪ {t}) − f(members) and cost = Σᵢ weightᵢ · priceᵢ. It becomes a
member if cost < gain and it has no weight above 1. Then, on each dimension i that it uses,
priceᵢ rises by round(c · weightᵢ · priceᵢ + s · gain). -/
def ledger (rule : Pricing) (f : List Nat → Rat) (items : List Item) :
    Nat → List Nat × (Nat → Rat)
  | 0 => ([], fun _ => 0)
  | t + 1 =>
    let (members, price) := ledger rule f items t
    let u := itemAt items t
    let gain := f (t :: members) - f members
    let cost := (u.dims.map fun i => u.weight i * price i).sum
    if (∀ i ∈ u.dims, u.weight i ≤ 1) ∧ cost < gain then (t :: members, fun i => price i +
      if i ∈ u.dims then rule.round (rule.growth * u.weight i * price i + rule.markup * gain)
      else 0)
    else (members, price)

/-- Dispose of items that use dimension `i`, oldest first, until the rest weigh at most `room`. -/
def evict (items : List Item) (i : Nat) (room : Rat) : List Nat → List Nat
  | [] => []
  | x :: rest =>
    if i ∈ (itemAt items x).dims ∧ room < load items (x :: rest) i then evict items i room rest
    else x :: evict items i room rest

/-- The members and the guests held after so many arrivals, oldest first. `wanted t x` says whether
`x` may be held as a member once `t` has arrived; those that may not are disposed of.
If the arrival is wanted, then on each of its dimensions i, in increasing order, guests and then
members are disposed of until loadᵢ + weightᵢ ≤ capacity, and it is taken. Any other arrival is
taken as a guest if weightᵢ ≤ 1 and loadᵢ + weightᵢ ≤ capacity on each of its dimensions. -/
def hold (capacity : Rat) (items : List Item) (wanted : Nat → Nat → Bool) :
    Nat → List Nat × List Nat
  | 0 => ([], [])
  | t + 1 =>
    let (members, guests) := hold capacity items wanted t
    let (members, u) := (members.filter (wanted t), itemAt items t)
    if wanted t t then
      let (members, guests) := u.dims.mergeSort.foldl (init := (members, guests))
        fun (members, guests) i =>
          let room := capacity - u.weight i
          (evict items i room members, evict items i (room - load items members i) guests)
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

/-- A member x is *live* if Σ {weightᵢ(y) : y a member, y > x} ≤ room on each dimension i that x
uses. -/
def live (items : List Item) (room : Rat) (members : List Nat) : List Nat :=
  members.filter fun x => ∀ i ∈ (itemAt items x).dims, load items (members.filter (x < ·)) i ≤ room

/-- `thinned`, once its coins have chosen the positions `drawn`. It has growth 1, markup
2/(2^(B−1) − 1), and room B − 1 for live members. It wants a drawn live member while the other
drawn live members weigh at most 1/2 on each of that member's dimensions. -/
def thinnedWith (k : Nat) (f : Objective) (drawn : List Nat) : Algorithm :=
  holding 1 fun items t x =>
    let rule : Pricing := ⟨1, 2 / thinnedG k, roundUp (40 + thinnedB k)⟩
    let rivals := live items (thinnedB k - 1) (ledger rule (f items) items (t + 1)).1
      |>.filter (· ∈ drawn)
    x ∈ rivals ∧ ∀ i ∈ (itemAt items x).dims, load items (rivals.filter (· ≠ x)) i ≤ 1 / 2

/-- `thinned` with `n` coins, which serve instances of up to `n` items. -/
def thinned (k : Nat) (f : Objective) (n : Nat) : Mixture :=
  withCoins (thinnedChance k) n (thinnedWith k f)

/-- `greedy` wants no members: it takes each item that fits, and never disposes of one. -/
def greedy : Algorithm := holding 1 fun _ _ _ => false

/-! ## They have the guarantees of `Statements.lean` -/

def Statement.pricedAsDefined : Prop := PricedGuarantee Hardpack.priced
def Statement.thinnedAsDefined : Prop := ThinnedGuarantee thinnedWith
def Statement.greedyLegal : Prop := ∀ p, Legal p greedy

end Hardpack
