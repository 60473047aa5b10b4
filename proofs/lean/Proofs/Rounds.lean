import Proofs.Games

/-!
# Offers and rounds

The items that Lemma 10, `light-items` and `chain` offer all have one shape. An offer meets the
held item on one dimension, its *target*, and is heavy (weighs 1 − ε) on k − 1 fresh dimensions,
its *own*. On the target it is heavy too, or light (it weighs 1/m).

A *round* makes one offer for each entry in a list of targets, and is cut short by a swap.
`play_round` says how a round can end, and `round_packs` that a whole round fits together.
-/

namespace Hardpack.Games

/-- The range of k and ε in which these offers make sense. -/
structure Roomy (p : Promise) : Prop where
  k_pos : 1 ≤ p.k
  slack_pos : 0 < p.slack
  slack_lt : p.slack < 1 / 2

/-- The weight `w` on the target, and the value `v`, are allowed, and `w` conflicts with heavy. -/
structure Offerable (p : Promise) (w v : Rat) : Prop where
  conflicts : p.slack < w
  weight_le : w ≤ 1 - p.slack
  value_pos : 0 < v
  value_unit : p.unitValues = true → v = 1

/-- The offer of value `v` that weighs `w` on `target`. Its own dimensions start at `own`. -/
def offer (p : Promise) (w v : Rat) (target own : Nat) : Item where
  dims := target :: List.range' own (p.k - 1)
  weight i := if i = target then w else if own ≤ i ∧ i < own + (p.k - 1) then 1 - p.slack else 0
  value := v

/-- The offers of a whole round. The dimensions from `fresh` on have not been used yet. -/
def round (p : Promise) (w v : Rat) : (targets : List Nat) → (fresh : Nat) → List Item
  | [], _ => []
  | target :: rest, fresh => offer p w v target fresh :: round p w v rest (fresh + (p.k - 1))

/-- `x` is heavy on all dimensions in `[lo, hi)`. -/
def HeavyOn (p : Promise) (x : Item) (lo hi : Nat) : Prop :=
  ∀ i, lo ≤ i → i < hi → x.weight i = 1 - p.slack

variable {p : Promise} {goal w v : Rat} {A : Survivor p goal} {items : List Item} {x : Item}
  {targets : List Nat} {target own fresh lo : Nat}

@[simp] theorem offer_value : (offer p w v target own).value = v := rfl

theorem offer_weight (i : Nat) : (offer p w v target own).weight i =
    if i = target then w else if own ≤ i ∧ i < own + (p.k - 1) then 1 - p.slack else 0 := rfl

theorem offer_keeps (roomy : Roomy p) (ok : Offerable p w v) (lt : target < own) :
    (offer p w v target own).Keeps p := by
  obtain ⟨_, _, _⟩ := roomy
  obtain ⟨_, _, _, _⟩ := ok
  constructor <;> simp only [offer] <;> grind [List.nodup_range']

theorem offer_heavyOn (lt : target < own) :
    HeavyOn p (offer p w v target own) own (own + (p.k - 1)) := by
  grind [HeavyOn, offer_weight]

/-! ## A whole round fits -/

theorem round_value : ((round p w v targets fresh).map (·.value)).sum = targets.length * v := by
  induction targets generalizing fresh with
  | nil => simp [round]
  | cons target rest ih => simp [round, ih]; grind

/-- An old dimension carries `w` for each time that it is a target, and a fresh one carries at
most one heavy weight. -/
theorem round_weight (old : ∀ d ∈ targets, d < fresh) (i : Nat) :
    weightOn (round p w v targets fresh) i =
      if i < fresh then targets.count i * w
      else if i < fresh + targets.length * (p.k - 1) then 1 - p.slack else 0 := by
  induction targets generalizing fresh with
  | nil => simp [round, weightOn]; grind
  | cons target rest ih =>
    replace ih := @ih (fresh + (p.k - 1)) (by grind)
    have : fresh ≤ i → (rest.count i : Rat) * w = 0 := fun _ => by
      simp [List.count_eq_zero.2 (show i ∉ rest by grind)]
    have := old target (by simp)
    simp only [weightOn, round, List.map_cons, List.sum_cons, List.count_cons, List.length_cons,
      Nat.succ_mul] at ih ⊢
    rw [ih, offer_weight]
    by_cases same : target = i <;> simp [same] <;> grind

/-- A round fits together if no target is overfilled. -/
theorem round_packs (roomy : Roomy p) (range : ∀ d ∈ targets, lo ≤ d ∧ d < fresh)
    (le : lo ≤ fresh) (room : ∀ i, targets.count i * w ≤ 1) :
    Packs (round p w v targets fresh) (targets.length * v) lo
      (fresh + targets.length * (p.k - 1)) := by
  refine ⟨_, .refl _, round_value, fun i => ?_⟩
  have : i < lo → (targets.count i : Rat) * w = 0 := fun _ => by
    simp [List.count_eq_zero.2 (show i ∉ targets by grind)]
  have := room i
  have := roomy.slack_pos
  rw [round_weight (by grind)]
  grind

/-! ## How a round ends -/

/-- The algorithm swapped during a round. `part` is what had been offered by then, and the offer
that it took has this `target`, and own dimensions that start at `own`. -/
structure Swapped (A : Survivor p goal) (items : List Item) (w v : Rat) (targets : List Nat)
    (fresh : Nat) (part : List Item) (target own : Nat) : Prop where
  holds : A.Holds (items ++ part) (offer p w v target own)
  target_lt : target < own
  fresh_le : fresh ≤ own
  first_offer : ∀ first ∈ targets.head?, offer p w v first fresh ∈ part

/-- If the held item is heavy on all targets, a survivor either refuses the whole round, or swaps
it for one of the offers. -/
theorem play_round (roomy : Roomy p) (ok : Offerable p w v) (holds : A.Holds items x)
    (heavy : ∀ d ∈ targets, d < fresh ∧ x.weight d = 1 - p.slack) :
    A.Holds (items ++ round p w v targets fresh) x ∨
      ∃ part target own, Swapped A items w v targets fresh part target own := by
  induction targets generalizing items fresh with
  | nil => exact .inl (by simpa [round])
  | cons first rest ih =>
    obtain ⟨lt, weight⟩ := heavy first (by simp)
    have conflict : 1 < x.weight first + (offer p w v first fresh).weight first := by
      have := ok.conflicts
      grind [offer_weight]
    rcases holds.keep_or_swap (Rat.le_of_lt roomy.slack_pos) (offer_keeps roomy ok lt)
      ok.value_pos conflict with kept | swapped
    · rcases ih (fresh := fresh + (p.k - 1)) kept (by grind) with kept | ⟨part, target, own, swap⟩
      · exact .inl (by simpa [round] using kept)
      · exact .inr ⟨offer p w v first fresh :: part, target, own, by simpa using swap.holds,
          swap.target_lt, by have := swap.fresh_le; omega, by simp⟩
    · exact .inr ⟨_, first, fresh, swapped, lt, Nat.le_refl _, by simp⟩

/-- The round's first offer fits with any set that lies below its target. -/
theorem Swapped.add_first_offer {part : List Item} {first : Nat} {worth : Rat}
    (swap : Swapped A items w v targets fresh part target own) (roomy : Roomy p)
    (ok : Offerable p w v) (head : targets.head? = some first) (lt : first < fresh)
    (packs : Packs items worth 0 first) :
    Packs (items ++ part) (worth + v) 0 (own + (p.k - 1)) := by
  have := swap.fresh_le
  have alone : Packs [offer p w v first fresh] v first (fresh + (p.k - 1)) := by
    refine ⟨_, .refl _, by simp [Rat.add_zero], fun i => ?_⟩
    have := ok.weight_le
    have := roomy.slack_pos
    simp only [weightOn, List.map, List.sum_cons, List.sum_nil, offer]
    grind
  exact packs.join (alone.mono (by simpa using swap.first_offer first head) (by omega)) (by omega)

/-! ## Heavy rounds: one offer on each of some dimensions -/

theorem heavy_offerable (roomy : Roomy p) : Offerable p (1 - p.slack) 1 := by
  have := roomy.slack_lt
  constructor <;> grind

theorem heavy_round_packs {dims : List Nat} (roomy : Roomy p) (distinct : dims.Nodup)
    (range : ∀ d ∈ dims, lo ≤ d ∧ d < fresh) (le : lo ≤ fresh) :
    Packs (round p (1 - p.slack) 1 dims fresh) dims.length lo
      (fresh + dims.length * (p.k - 1)) := by
  have := roomy.slack_pos
  simpa using round_packs (w := 1 - p.slack) (v := 1) roomy range le fun i => by
    rw [distinct.count]
    split <;> grind

/-- The first item of every game is heavy on dimensions 0 to k − 1, and a survivor takes it. -/
theorem opening (A : Survivor p goal) (roomy : Roomy p) :
    A.Holds [offer p (1 - p.slack) 1 0 1] (offer p (1 - p.slack) 1 0 1) :=
  A.takes_first (Rat.le_of_lt roomy.slack_pos)
    (offer_keeps roomy (heavy_offerable roomy) (by decide)) (heavy_offerable roomy).value_pos

/-! ## Light rounds: m offers on each of some dimensions -/

/-- The weight 1/m. -/
def light (p : Promise) : Rat := 1 / lightCount p.slack

/-- The targets of a light round: each of `dims`, m times. -/
def lightTargets (p : Promise) (dims : List Nat) : List Nat :=
  dims.flatMap (List.replicate (lightCount p.slack))

theorem lightCount_bounds (roomy : Roomy p) :
    2 ≤ lightCount p.slack ∧ lightCount p.slack * p.slack < 1 := by
  have := roomy.slack_lt
  have : 2 < (1 / p.slack).ceil :=
    Rat.lt_ceil_iff.2 ((Rat.lt_div_iff roomy.slack_pos).2 (by simp; grind))
  refine ⟨by unfold lightCount; omega, (Rat.lt_div_iff roomy.slack_pos).1 ?_⟩
  rw [← Rat.intCast_natCast, ← Rat.lt_ceil_iff, lightCount]
  omega

theorem light_offerable (roomy : Roomy p) (pos : 0 < v) (unit : p.unitValues = true → v = 1) :
    Offerable p (light p) v := by
  obtain ⟨two_le, below⟩ := lightCount_bounds roomy
  have two_le : (2 : Rat) ≤ lightCount p.slack := Rat.natCast_le_natCast.2 two_le
  have m_pos : (0 : Rat) < lightCount p.slack := by grind
  have := roomy.slack_lt
  have := Rat.mul_le_mul_of_nonneg_left two_le (c := 1 - p.slack) (by grind)
  exact ⟨(Rat.lt_div_iff' m_pos).2 below, Rat.le_of_lt ((Rat.div_lt_iff m_pos).2 (by grind)),
    pos, unit⟩

theorem mem_of_mem_lightTargets {dims : List Nat} {d : Nat} (h : d ∈ lightTargets p dims) :
    d ∈ dims := by
  grind [lightTargets]

theorem lightTargets_head {dims : List Nat} (roomy : Roomy p) :
    (lightTargets p dims).head? = dims.head? := by
  have : lightCount p.slack ≠ 0 := by have := lightCount_bounds roomy; omega
  cases dims <;> simp [lightTargets, List.head?_replicate, this]

/-- A whole light round fits, on dimensions from `lo` up to some new first fresh one. -/
theorem light_round_packs {dims : List Nat} (v : Rat) (roomy : Roomy p) (distinct : dims.Nodup)
    (range : ∀ d ∈ dims, lo ≤ d ∧ d < fresh) (le : lo ≤ fresh) :
    ∃ fresh', fresh ≤ fresh' ∧ Packs (round p (light p) v (lightTargets p dims) fresh)
      ((lightCount p.slack * dims.length : Nat) * v) lo fresh' := by
  have counts (i : Nat) (dims : List Nat) :
      (lightTargets p dims).length = lightCount p.slack * dims.length ∧
      (lightTargets p dims).count i = lightCount p.slack * dims.count i := by
    unfold lightTargets
    induction dims <;> grind
  rw [← (counts 0 dims).1]
  refine ⟨_, Nat.le_add_right .., round_packs roomy
    (fun d h => range d (mem_of_mem_lightTargets h)) le fun i => ?_⟩
  rw [(counts i dims).2, distinct.count, light]
  have : (0 : Rat) < lightCount p.slack :=
    Rat.natCast_pos.2 (by have := lightCount_bounds roomy; omega)
  split <;> grind

end Hardpack.Games
