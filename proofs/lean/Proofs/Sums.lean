import Statements

/-! Finite sums and inequalities of rationals, which Lean's core library says little about. -/

namespace Hardpack.Sums

variable {α β : Type} {l S T : List α} {g h : α → Rat}

def sum (l : List α) (g : α → Rat) : Rat := (l.map g).sum

scoped macro "∑ " x:ident " ∈ " l:term ", " body:term:67 : term => `(sum $l fun $x => $body)

@[simp] theorem sum_nil : sum [] g = 0 := rfl

@[simp] theorem sum_cons (a : α) : sum (a :: l) g = g a + sum l g := rfl

@[simp] theorem sum_append : sum (S ++ T) g = sum S g + sum T g := by
  induction S <;> grind [sum_nil, sum_cons]

theorem sum_map (l : List β) (e : β → α) : sum (l.map e) g = ∑ b ∈ l, g (e b) := by
  simp [sum, Function.comp_def]

theorem sum_flatMap (l : List β) (e : β → List α) : sum (l.flatMap e) g = ∑ b ∈ l, sum (e b) g := by
  induction l <;> simp [*]

theorem sum_const (l : List α) (c : Rat) : (∑ _a ∈ l, c) = l.length * c := by
  induction l <;> simp [*] <;> grind

theorem sum_add (l : List α) (g h : α → Rat) : (∑ a ∈ l, (g a + h a)) = sum l g + sum l h := by
  induction l <;> grind [sum_nil, sum_cons]

theorem sum_mul (l : List α) (c : Rat) (g : α → Rat) : (∑ a ∈ l, c * g a) = c * sum l g := by
  induction l <;> grind [sum_nil, sum_cons]

theorem sum_swap (S : List α) (T : List β) (g : α → β → Rat) :
    (∑ a ∈ S, ∑ b ∈ T, g a b) = ∑ b ∈ T, ∑ a ∈ S, g a b := by
  induction S <;> simp [*, sum_const, sum_add]

theorem sum_filter (l : List α) (P : α → Bool) (g : α → Rat) :
    sum (l.filter P) g = ∑ a ∈ l, if P a then g a else 0 := by
  induction l <;> grind [sum_nil, sum_cons]

theorem sum_congr (same : ∀ a ∈ l, g a = h a) : sum l g = sum l h :=
  congrArg List.sum (List.map_congr_left same)

theorem sum_le (le : ∀ a ∈ l, g a ≤ h a) : sum l g ≤ sum l h := by
  induction l <;> grind [sum_nil, sum_cons]

theorem sum_nonneg (nonneg : ∀ a ∈ l, 0 ≤ g a) : 0 ≤ sum l g := by
  induction l <;> grind [sum_nil, sum_cons]

/-- A sum of non-negative terms is at most one that includes all its non-zero terms. -/
theorem sum_le_of_support (distinct : S.Nodup) (nonneg : ∀ a ∈ T, 0 ≤ g a)
    (within : ∀ a ∈ S, a ∈ T ∨ g a = 0) : sum S g ≤ sum T g := by
  induction S generalizing T with
  | nil => exact sum_nonneg nonneg
  | cons a S ih =>
    obtain ⟨fresh, distinct⟩ := List.nodup_cons.mp distinct
    rcases within a (by simp) with mem | zero
    · obtain ⟨before, after, rfl⟩ := List.append_of_mem mem
      have := @ih (before ++ after) distinct (by grind) (by grind)
      simp only [sum_cons, sum_append] at *
      grind
    · have := ih distinct nonneg (by grind)
      grind [sum_cons]

theorem term_le_sum {a : α} (nonneg : ∀ a ∈ l, 0 ≤ g a) (mem : a ∈ l) : g a ≤ sum l g := by
  have := sum_le_of_support (S := [a]) (by simp) nonneg (by simp [mem])
  grind [sum_nil, sum_cons]

theorem mul_le_left {a b c : Rat} (nonneg : 0 ≤ c) (le : a ≤ b) : c * a ≤ c * b :=
  Rat.mul_le_mul_of_nonneg_left le nonneg

theorem div_pos {a b : Rat} (ha : 0 < a) (hb : 0 < b) : 0 < a / b :=
  Rat.mul_pos ha (Rat.inv_pos.mpr hb)

end Hardpack.Sums
