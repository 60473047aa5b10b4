import Statements

/-!
# Games in which the algorithm can hold only one item

`light-items` and `chain` have Lemma 10's plan. The adversary only offers items that conflict
with the one that is held, so the algorithm can only keep that item, swap it for the offer, or
drop both. Meanwhile the adversary collects sets that fit, and stops when one is worth enough.

The proofs go by contradiction. A `Survivor` is a legal algorithm that no instance beats, so
against it the adversary never gets to stop. Each proof follows the game against a survivor and
finds a quantity that is bounded, yet rises for ever by a fixed step (`no_endless_rise`).

Fresh dimensions are handed out in increasing order. So it is enough to remember a range of
dimensions for each set that fits: two sets with separate ranges fit together (`Packs.join`).
-/

namespace Hardpack.Games

/-! ## Why games end -/

theorem exists_nat_gt (x : Rat) : ∃ n : Nat, x < n := by
  refine ⟨(x.floor + 1).toNat, Std.lt_of_lt_of_le (Rat.lt_floor_add_one x) ?_⟩
  rw [← Rat.intCast_natCast, Rat.intCast_le_intCast]
  omega

/-- A bounded quantity cannot rise for ever by a fixed step. -/
theorem no_endless_rise (Reached : Rat → Prop) {start step bound : Rat} (step_pos : 0 < step)
    (first : Reached start)
    (next : ∀ x, Reached x → x ≤ bound ∧ ∃ y, x + step ≤ y ∧ Reached y) : False := by
  have far (n : Nat) : ∃ x, start + n * step ≤ x ∧ Reached x := by
    induction n with
    | zero => exact ⟨start, by grind, first⟩
    | succ n ih =>
      obtain ⟨x, _, hx⟩ := ih
      obtain ⟨_, y, _, hy⟩ := next x hx
      exact ⟨y, by grind, hy⟩
  obtain ⟨n, hn⟩ := exists_nat_gt ((bound - start) / step)
  obtain ⟨x, _, hx⟩ := far n
  have := (Rat.div_lt_iff step_pos).1 hn
  have := (next x hx).1
  grind

/-- The adversary has two sets that fit, worth `a` and `b`. If every swap adds 1 to the second,
and the two then change places, the first cannot stay bounded. -/
theorem no_endless_swaps (Position : Rat → Rat → Prop) {a b bound : Rat} (first : Position a b)
    (next : ∀ a b, Position a b → a ≤ bound ∧ Position (b + 1) a) : False := by
  refine no_endless_rise (fun a => ∃ b, Position a b) (step := 1) (bound := bound)
    (by decide) ⟨b, first⟩ ?_
  rintro a ⟨b, now⟩
  obtain ⟨bounded, later⟩ := next a b now
  exact ⟨bounded, a + 1, Rat.le_refl, b + 1, (next _ _ later).2⟩

/-! ## Sets that fit -/

/-- The total weight of some items on dimension `i`. -/
def weightOn (chosen : List Item) (i : Nat) : Rat := (chosen.map (·.weight i)).sum

/-- Some of the items fit together, are worth `worth`, and use only dimensions in `[lo, hi)`. -/
def Packs (items : List Item) (worth : Rat) (lo hi : Nat) : Prop :=
  ∃ chosen : List Item, chosen.Sublist items ∧ (chosen.map (·.value)).sum = worth ∧
    ∀ i, weightOn chosen i ≤ if lo ≤ i ∧ i < hi then 1 else 0

variable {items more : List Item} {worth worth' : Rat} {lo mid hi hi' : Nat}

theorem Packs.nothing : Packs items 0 lo hi :=
  ⟨[], by simp, rfl, by simp [weightOn]; grind⟩

/-- A set still fits when more items have arrived, and lies in any longer range. -/
theorem Packs.mono (h : Packs items worth lo hi) (sub : items.Sublist more) (le : hi ≤ hi') :
    Packs more worth lo hi' := by
  obtain ⟨chosen, hsub, hworth, hload⟩ := h
  exact ⟨chosen, hsub.trans sub, hworth, fun i => by have := hload i; grind⟩

theorem Packs.later (h : Packs items worth lo hi) (le : hi ≤ hi') :
    Packs (items ++ more) worth lo hi' :=
  h.mono (List.sublist_append_left ..) le

/-- Sets on separate ranges of dimensions fit together. -/
theorem Packs.join (old : Packs items worth 0 mid) (new : Packs more worth' mid hi)
    (le : mid ≤ hi) : Packs (items ++ more) (worth + worth') 0 hi := by
  obtain ⟨P, subP, worthP, loadP⟩ := old
  obtain ⟨Q, subQ, worthQ, loadQ⟩ := new
  refine ⟨P ++ Q, subP.append subQ, by simp [*], fun i => ?_⟩
  have : weightOn (P ++ Q) i = weightOn P i + weightOn Q i := by simp [weightOn]
  have := loadP i
  have := loadQ i
  grind

theorem positions_of_sublist {chosen : List Item} (sub : chosen.Sublist items) :
    ∃ S : List Nat, S.Nodup ∧ (∀ t ∈ S, t < items.length) ∧ S.map (itemAt items) = chosen := by
  induction sub with
  | slnil => exact ⟨[], by simp⟩
  | cons u _ ih =>
    obtain ⟨S, distinct, arrived, rfl⟩ := ih
    exact ⟨S.map (· + 1), distinct.map _ (by omega), by simpa using arrived, by simp [itemAt]⟩
  | cons_cons u _ ih =>
    obtain ⟨S, distinct, arrived, rfl⟩ := ih
    exact ⟨0 :: S.map (· + 1), List.nodup_cons.2 ⟨by simp, distinct.map _ (by omega)⟩,
      by simpa using arrived, by simp [itemAt]⟩

/-- `Packs` gives a set that fits in the sense of `Statements.lean`. -/
theorem Packs.fits (h : Packs items worth lo hi) : ∃ S, Fits items S ∧ value items S = worth := by
  obtain ⟨chosen, sub, hworth, hload⟩ := h
  obtain ⟨S, distinct, arrived, rfl⟩ := positions_of_sublist sub
  refine ⟨S, ⟨distinct, arrived, fun i => ?_⟩, by rwa [List.map_map] at hworth⟩
  have : load items S i = weightOn (S.map (itemAt items)) i := by rw [weightOn, List.map_map]; rfl
  have := hload i
  grind

/-! ## An algorithm that is never beaten -/

/-- A legal algorithm whose ratio is below `goal` on every instance within the promise. -/
structure Survivor (p : Promise) (goal : Rat) where
  held : Algorithm
  legal : Legal p held
  survives : ∀ items, p.Allows items → ¬ RatioAtLeast items (value items (held items)) goal

variable {p : Promise} {goal : Rat} {A : Survivor p goal} {x u : Item}

theorem forced_of_no_survivor (h : Survivor p goal → False) : ForcedOnDeterministic p goal :=
  fun held legal => Classical.byContradiction fun none =>
    h ⟨held, legal, fun items allowed beaten => none ⟨items, allowed, beaten⟩⟩

theorem allows_snoc (allowed : p.Allows items) (keeps : u.Keeps p) : p.Allows (items ++ [u]) := by
  grind [Promise.Allows]

theorem itemAt_mem {t : Nat} (arrived : t < items.length) : itemAt items t ∈ items := by
  simp [itemAt, arrived]

/-- No single item is worth `goal` times what a survivor holds. -/
theorem Survivor.item_lt (A : Survivor p goal) (allowed : p.Allows items) (slack : 0 ≤ p.slack)
    (mem : u ∈ items) (pos : 0 < u.value) : u.value < goal * value items (A.held items) := by
  have keeps := allowed u mem
  obtain ⟨t, arrived, rfl⟩ := List.getElem_of_mem mem
  have at_t : itemAt items t = items[t] := by simp [itemAt, arrived]
  have worth : value items [t] = items[t].value := by simp [value, at_t, Rat.add_zero]
  refine Rat.not_le.1 fun beaten => A.survives items allowed
    ⟨[t], ⟨by simp, by simpa, fun i => ?_⟩, worth ▸ pos, worth ▸ beaten⟩
  simp only [load, List.map, List.sum_cons, List.sum_nil, at_t]
  by_cases used : i ∈ items[t].dims
  · have := (keeps.used i used).2
    grind
  · have := keeps.unused i used
    grind

/-- The items so far keep the promise, and the algorithm holds `x` and nothing else. -/
def Survivor.Holds (A : Survivor p goal) (items : List Item) (x : Item) : Prop :=
  p.Allows items ∧ ∃ t, A.held items = [t] ∧ itemAt items t = x

namespace Survivor.Holds

theorem held_value (h : A.Holds items x) : value items (A.held items) = x.value := by
  obtain ⟨_, t, held, rfl⟩ := h
  simp [held, value, Rat.add_zero]

theorem mem (h : A.Holds items x) : x ∈ items := by
  obtain ⟨allowed, t, held, rfl⟩ := h
  exact itemAt_mem ((A.legal.fits items allowed).arrived t (by simp [held]))

/-- No set that fits is worth `goal` times the item held, or the adversary would stop here. -/
theorem packs_lt (h : A.Holds items x) (packs : Packs items worth lo hi)
    (pos : 0 < goal * x.value) : worth < goal * x.value := by
  obtain ⟨S, fits, rfl⟩ := packs.fits
  exact Rat.not_le.1 fun beaten =>
    A.survives items h.1 ⟨S, fits, by grind, by rwa [h.held_value]⟩

end Survivor.Holds

/-- A survivor never ends up with nothing after an offer of positive value. -/
theorem Survivor.holds_something (A : Survivor p goal) (allowed : p.Allows (items ++ [u]))
    (slack : 0 ≤ p.slack) (pos : 0 < u.value) : A.held (items ++ [u]) ≠ [] := by
  intro nothing
  have := A.item_lt allowed slack (by simp) pos
  simp [nothing, value] at this
  grind

/-- A survivor takes the first item. -/
theorem Survivor.takes_first (A : Survivor p goal) (slack : 0 ≤ p.slack) (keeps : u.Keeps p)
    (pos : 0 < u.value) : A.Holds [u] u := by
  have allowed : p.Allows [u] := by simpa [Promise.Allows]
  obtain ⟨distinct, arrived, -⟩ := A.legal.fits [u] allowed
  have : A.held [u] ≠ [] := A.holds_something (items := []) allowed slack pos
  refine ⟨allowed, 0, ?_, rfl⟩
  match held : A.held [u] with
  | [] => contradiction
  | [t] | _ :: _ :: _ => simp [held] at distinct arrived ⊢ <;> omega

/-- After an offer that conflicts with the item held, a survivor holds just one of the two. -/
theorem Survivor.Holds.keep_or_swap (h : A.Holds items x) (slack : 0 ≤ p.slack)
    (keeps : u.Keeps p) (pos : 0 < u.value) {i : Nat} (conflict : 1 < x.weight i + u.weight i) :
    A.Holds (items ++ [u]) x ∨ A.Holds (items ++ [u]) u := by
  obtain ⟨before, t, held, at_t⟩ := h
  have allowed := allows_snoc before keeps
  have arrived := (A.legal.fits items before).arrived t (by simp [held])
  have old : itemAt (items ++ [u]) t = x := by
    simpa [itemAt, List.getElem?_append_left arrived] using at_t
  have new : itemAt (items ++ [u]) items.length = u := by simp [itemAt]
  have among := A.legal.no_return items u allowed
  obtain ⟨distinct, -, within⟩ := A.legal.fits _ allowed
  have within := within i
  match now : A.held (items ++ [u]) with
  | [] => exact absurd now (A.holds_something allowed slack pos)
  | [s] =>
    obtain rfl | rfl : s = items.length ∨ s = t := by simpa [now, held] using among
    · exact .inr ⟨allowed, _, now, new⟩
    · exact .inl ⟨allowed, _, now, old⟩
  | [s, s'] =>
    -- These would be `x` and `u`, which do not fit together.
    simp [now, held, load] at among distinct within
    grind
  | _ :: _ :: _ :: _ =>
    simp [now, held] at among distinct
    omega

end Hardpack.Games
