import Proofs.Loads

/-!
# Members and guests

`priced`, `thinned` and `greedy` differ only in which items they want as members. Whatever they
want, `hold` is legal (`holding_legal`), and it lets a wanted member go only if later members
crowd it out (`member_stays`).
-/

namespace Hardpack.Upper
open Sums

variable {items : List Item} {k : Nat} {δ capacity room : Rat} {wanted : Nat → Nat → Bool}
  {t x i : Nat} {S : List Nat}

/-! ## Making room on one dimension -/

theorem evict_sublist : (evict items i room S).Sublist S := by
  induction S <;> grind [evict]

/-- Eviction ends when the rest fits, or when nothing that uses the dimension is left. -/
theorem evict_load (w : Weights items k δ) :
    load items (evict items i room S) i ≤ room ∨ load items (evict items i room S) i = 0 := by
  induction S with
  | nil => simp [evict]
  | cons x rest ih =>
    have := w.load_sublist (evict_sublist (items := items) (i := i) (room := room) (S := rest)) i
    have := w.unused x i
    grind [evict, load_cons]

/-- An item stays if it fits together with the later ones. -/
theorem evict_keeps (sorted : S.Pairwise (· < ·)) (mem : x ∈ S)
    (fits : i ∈ dims items x → load items (x :: S.filter (x < ·)) i ≤ room) :
    x ∈ evict items i room S := by
  induction S with
  | nil => simp at mem
  | cons y rest ih =>
    obtain ⟨older, sorted⟩ := List.pairwise_cons.mp sorted
    by_cases same : x = y
    · have : rest.filter (x < ·) = rest := List.filter_eq_self.mpr (by grind)
      grind [evict]
    · have : (y :: rest).filter (x < ·) = rest.filter (x < ·) := by grind
      have := ih sorted (by grind) (this ▸ fits)
      grind [evict]

/-! ## Making room on all the dimensions of an arrival -/

def makeRoom (capacity : Rat) (items : List Item) (t : Nat) (held : List Nat × List Nat)
    (ds : List Nat) : List Nat × List Nat :=
  ds.foldl (init := held) fun held i =>
    (evict items i (capacity - weight items t i) held.1,
      evict items i (capacity - weight items t i - load items held.1 i) held.2)

theorem makeRoom_sublist (held : List Nat × List Nat) (ds : List Nat) :
    (makeRoom capacity items t held ds).1.Sublist held.1 ∧
    (makeRoom capacity items t held ds).2.Sublist held.2 := by
  induction ds generalizing held with
  | nil => simp [makeRoom]
  | cons i ds ih => exact ⟨(ih _).1.trans evict_sublist, (ih _).2.trans evict_sublist⟩

theorem makeRoom_load (w : Weights items k δ) (held : List Nat × List Nat) {ds : List Nat}
    (mem : i ∈ ds) (light : weight items t i ≤ capacity) :
    load items (makeRoom capacity items t held ds).1 i +
      load items (makeRoom capacity items t held ds).2 i + weight items t i ≤ capacity := by
  induction ds generalizing held with
  | nil => simp at mem
  | cons j ds ih =>
    rcases List.mem_cons.mp mem with rfl | later
    · let room := capacity - weight items t i
      let M := evict items i room held.1
      let G := evict items i (room - load items held.1 i) held.2
      have members : load items M i ≤ room ∨ load items M i = 0 := evict_load w
      have guests : load items G i ≤ room - load items held.1 i ∨ load items G i = 0 := evict_load w
      have fewer : load items M i ≤ load items held.1 i := w.load_sublist evict_sublist i
      have ⟨subM, subG⟩ := makeRoom_sublist (capacity := capacity) (items := items) (t := t)
        (M, G) ds
      have := w.load_sublist subM i
      have := w.load_sublist subG i
      rw [show makeRoom capacity items t held (i :: ds) =
        makeRoom capacity items t (M, G) ds from rfl]
      grind
    · exact ih _ later

theorem makeRoom_keeps (w : Weights items k δ) {held : List Nat × List Nat} {ds : List Nat}
    (sorted : held.1.Pairwise (· < ·)) (mem : x ∈ held.1)
    (fits : ∀ i ∈ ds, i ∈ dims items x →
      load items (x :: held.1.filter (x < ·)) i ≤ capacity - weight items t i) :
    x ∈ (makeRoom capacity items t held ds).1 := by
  induction ds generalizing held with
  | nil => exact mem
  | cons j ds ih =>
    refine ih (sorted.sublist evict_sublist) (evict_keeps sorted mem (fits j (by simp))) ?_
    intro i later uses
    exact Rat.le_trans (w.load_sublist ((evict_sublist.filter _).cons_cons x) i)
      (fits i (by simp [later]) uses)

/-! ## One arrival -/

/-- What is held when `t` arrives, less the members that are no longer wanted. -/
def stillWanted (capacity : Rat) (items : List Item) (wanted : Nat → Nat → Bool) (t : Nat) :=
  ((hold capacity items wanted t).1.filter (wanted t), (hold capacity items wanted t).2)

theorem hold_succ : hold capacity items wanted (t + 1) =
    let held := stillWanted capacity items wanted t
    let rest := makeRoom capacity items t held (dims items t).mergeSort
    if wanted t t then (rest.1 ++ [t], rest.2)
    else if ∀ i ∈ dims items t,
      weight items t i ≤ 1 ∧ load items (held.1 ++ held.2) i + weight items t i ≤ capacity
    then (held.1, held.2 ++ [t]) else held := rfl

/-- Some old items stay, and the arrival may join the members or the guests. -/
theorem hold_step (capacity : Rat) (items : List Item) (wanted : Nat → Nat → Bool) (t : Nat) :
    ∃ M G, M.Sublist (hold capacity items wanted t).1 ∧ G.Sublist (hold capacity items wanted t).2 ∧
      hold capacity items wanted (t + 1) ∈ [(M ++ [t], G), (M, G ++ [t]), (M, G)] := by
  simp only [hold_succ]
  split
  · have ⟨M, G⟩ := makeRoom_sublist (capacity := capacity) (items := items) (t := t)
      (stillWanted capacity items wanted t) (dims items t).mergeSort
    exact ⟨_, _, M.trans List.filter_sublist, G, by simp⟩
  · refine ⟨(stillWanted capacity items wanted t).1, (stillWanted capacity items wanted t).2,
      List.filter_sublist, .refl _, ?_⟩
    split <;> simp

/-- The members are in order of arrival, and all that is held has arrived, once. -/
structure Orderly (held : List Nat × List Nat) (t : Nat) : Prop where
  sorted : held.1.Pairwise (· < ·)
  distinct : (held.1 ++ held.2).Nodup
  arrived : ∀ x ∈ held.1 ++ held.2, x < t

theorem hold_orderly (capacity : Rat) (items : List Item) (wanted : Nat → Nat → Bool) (t : Nat) :
    Orderly (hold capacity items wanted t) t := by
  induction t with
  | zero => constructor <;> simp [hold]
  | succ t ih =>
    obtain ⟨M, G, subM, subG, next⟩ := hold_step capacity items wanted t
    have sorted := ih.sorted.sublist subM
    have distinct := ih.distinct.sublist (subM.append subG)
    have arrived : ∀ x ∈ M ++ G, x < t := fun x mem => ih.arrived x ((subM.append subG).subset mem)
    clear ih subM subG
    simp only [List.mem_cons, List.not_mem_nil, or_false] at next
    rcases next with next | next | next <;> rw [next] <;> clear next <;> constructor <;>
      grind [List.nodup_append]

theorem hold_within (w : Weights items k δ) (nonneg : 0 ≤ capacity)
    (light : ∀ t, wanted t t → ∀ i ∈ dims items t, weight items t i ≤ capacity) (t i : Nat) :
    load items (hold capacity items wanted t).1 i + load items (hold capacity items wanted t).2 i
      ≤ capacity := by
  induction t with
  | zero => simp only [hold, load_nil]; grind
  | succ t ih =>
    have fewer := w.load_sublist (List.filter_sublist (p := wanted t)
      (l := (hold capacity items wanted t).1)) i
    have before : load items (stillWanted capacity items wanted t).1 i +
        load items (stillWanted capacity items wanted t).2 i ≤ capacity := by grind [stillWanted]
    have unused := w.unused t i
    simp only [hold_succ]
    generalize stillWanted capacity items wanted t = held at *
    split
    next member =>
      simp only [load_union, load_cons, load_nil]
      by_cases uses : i ∈ dims items t
      · have := makeRoom_load w held (ds := (dims items t).mergeSort) (by simpa using uses)
          (light t member i uses)
        grind
      · have ⟨M, G⟩ := makeRoom_sublist (capacity := capacity) (items := items) (t := t)
          held (dims items t).mergeSort
        have := w.load_sublist M i
        have := w.load_sublist G i
        grind
    next => split <;> simp only [load_union, load_cons, load_nil] at * <;> grind

/-- A member that is always wanted stays, if it fits with the wanted members after it whenever
one of them arrives on one of its dimensions. -/
theorem member_stays (w : Weights items k δ) {n : Nat} (arrived : x < n)
    (always : ∀ t, x ≤ t → t < n → wanted t x)
    (fits : ∀ t < n, ∀ i ∈ dims items t, i ∈ dims items x → ∀ later : List Nat, later.Nodup →
      t ∈ later → (∀ y ∈ later, x < y ∧ wanted t y) → load items (x :: later) i ≤ capacity) :
    x ∈ (hold capacity items wanted n).1 := by
  induction n with
  | zero => omega
  | succ t ih =>
    have now := always t (by omega) (by omega)
    by_cases same : x = t
    · subst same
      simp [hold_succ, now]
    have before := ih (by omega) (fun t _ _ => always t ‹_› (by omega)) fun t _ => fits t (by omega)
    have mem : x ∈ (stillWanted capacity items wanted t).1 := List.mem_filter.mpr ⟨before, now⟩
    have orderly := hold_orderly capacity items wanted t
    have sorted : (stillWanted capacity items wanted t).1.Pairwise (· < ·) :=
      orderly.sorted.filter _
    have old : ∀ y ∈ (stillWanted capacity items wanted t).1, y < t ∧ wanted t y := by
      have := orderly.arrived
      grind [stillWanted]
    simp only [hold_succ]
    generalize stillWanted capacity items wanted t = held at *
    split
    next member =>
      refine List.mem_append_left _ (makeRoom_keeps w sorted mem fun i shared uses => ?_)
      have distinct : (held.1.filter (x < ·)).Nodup := (sorted.filter _).imp Nat.ne_of_lt
      have := fits t (by omega) i (by simpa using shared) uses (t :: held.1.filter (x < ·))
        (List.nodup_cons.mpr ⟨by grind, distinct⟩) (by simp) (by grind)
      simp only [load_cons] at this ⊢
      grind
    next => split <;> exact mem

/-! ## No look at later items -/

theorem evict_append (u : Item) (arrived : ∀ x ∈ S, x < items.length) :
    evict (items ++ [u]) i room S = evict items i room S := by
  induction S with
  | nil => rfl
  | cons x rest ih =>
    simp only [evict, load_append u arrived, itemAt_append u (arrived x (by simp)),
      ih fun y mem => arrived y (by simp [mem])]

theorem makeRoom_append (u : Item) (now : t < items.length) {held : List Nat × List Nat}
    (members : ∀ x ∈ held.1, x < items.length) (guests : ∀ x ∈ held.2, x < items.length)
    (ds : List Nat) :
    makeRoom capacity (items ++ [u]) t held ds = makeRoom capacity items t held ds := by
  induction ds generalizing held with
  | nil => rfl
  | cons i ds ih =>
    simp only [makeRoom, List.foldl_cons] at ih ⊢
    rw [evict_append u members, evict_append u guests, load_append u members, ih]
    · simp only [weight, itemAt_append u now]
    · exact fun x mem => members x (evict_sublist.subset mem)
    · exact fun x mem => guests x (evict_sublist.subset mem)

theorem hold_append (u : Item) {wanted' : Nat → Nat → Bool}
    (same : ∀ t < items.length, wanted' t = wanted t) (arrived : t ≤ items.length) :
    hold capacity (items ++ [u]) wanted' t = hold capacity items wanted t := by
  induction t with
  | zero => rfl
  | succ t ih =>
    have held : stillWanted capacity (items ++ [u]) wanted' t =
        stillWanted capacity items wanted t := by
      simp only [stillWanted, ih (by omega), same t arrived]
    have old : ∀ x ∈ (stillWanted capacity items wanted t).1 ++
      (stillWanted capacity items wanted t).2,
        x < items.length := by
      intro x mem
      have := (hold_orderly capacity items wanted t).arrived x
        ((List.filter_sublist.append_right _).subset mem)
      omega
    simp only [hold_succ, held, same t arrived, dims, weight, itemAt_append u arrived,
      load_append u old, makeRoom_append u arrived (fun x mem => old x (List.mem_append_left _ mem))
        (fun x mem => old x (List.mem_append_right _ mem))]

/-- What is held depends only on what was wanted at the arrivals so far. -/
theorem holding_congr {wanted wanted' : List Item → Nat → Nat → Bool}
    (same : ∀ t < items.length, wanted items t = wanted' items t) :
    holding capacity wanted items = holding capacity wanted' items := by
  have held (t : Nat) (arrived : t ≤ items.length) :
      hold capacity items (wanted items) t = hold capacity items (wanted' items) t := by
    induction t with
    | zero => rfl
    | succ t ih => simp only [hold, ih (by omega), same t arrived]
  simp only [holding, held _ (Nat.le_refl _)]

/-- `holding` is legal if it wants no item too heavy for the empty knapsack, and if what it wanted
at each arrival does not depend on later ones. -/
theorem holding_legal (p : Promise) {wanted : List Item → Nat → Nat → Bool} (nonneg : 0 ≤ capacity)
    (light : ∀ items t, wanted items t t → ∀ i ∈ dims items t, weight items t i ≤ capacity)
    (online : ∀ items u, ∀ t < items.length, wanted (items ++ [u]) t = wanted items t) :
    Legal p (holding capacity wanted) capacity where
  fits items allowed :=
    have orderly := hold_orderly capacity items (wanted items) items.length
    ⟨orderly.distinct, orderly.arrived, fun i =>
      load_union ▸ hold_within (weights_of_allows allowed) nonneg (light items) items.length i⟩
  no_return items u _ x := by
    obtain ⟨M, G, subM, subG, next⟩ :=
      hold_step capacity (items ++ [u]) (wanted (items ++ [u])) items.length
    rw [hold_append u (online items u) (Nat.le_refl _)] at subM subG
    have := subM.subset (a := x)
    have := subG.subset (a := x)
    simp only [holding, List.length_append, List.length_singleton]
    grind

end Hardpack.Upper
