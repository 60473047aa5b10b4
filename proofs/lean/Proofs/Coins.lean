import Proofs.Sums

/-! Means over `n` independent coins, each of which draws its position with probability `p`. -/

namespace Hardpack.Upper
open Sums

variable {p : Rat} {n x y : Nat} {F G : List Nat → Rat}

def mean (p : Rat) (n : Nat) (F : List Nat → Rat) : Rat := ∑ e ∈ draws p n, e.1 * F e.2

/-- 1 if `x` is in the set, and otherwise 0. -/
def indicator (x : Nat) (S : List Nat) : Rat := if x ∈ S then 1 else 0

theorem odds_nonneg (low : 0 ≤ p) (high : p ≤ 1) : ∀ e ∈ draws p n, 0 ≤ e.1 := by
  induction n with
  | zero => simp only [draws, List.mem_singleton, forall_eq]; decide
  | succ n ih =>
    simp only [draws, List.forall_mem_flatMap, List.forall_mem_cons]
    exact fun e mem => ⟨Rat.mul_nonneg (ih e mem) low, Rat.mul_nonneg (ih e mem) (by grind),
      by simp⟩

theorem mean_le (low : 0 ≤ p) (high : p ≤ 1) (le : ∀ D, F D ≤ G D) : mean p n F ≤ mean p n G :=
  sum_le fun e mem => mul_le_left (odds_nonneg low high e mem) (le _)

theorem mean_add : mean p n (fun D => F D + G D) = mean p n F + mean p n G := by
  simp only [mean, Rat.mul_add, sum_add]

theorem mean_mul (c : Rat) : mean p n (fun D => c * F D) = c * mean p n F := by
  rw [mean, mean, ← sum_mul]
  exact sum_congr (by grind)

theorem mean_sum (S : List Nat) (F : Nat → List Nat → Rat) :
    mean p n (fun D => ∑ a ∈ S, F a D) = ∑ a ∈ S, mean p n (F a) := by
  simp only [mean, ← sum_mul]
  exact sum_swap ..

theorem mean_zero : mean p 0 F = F [] := by simp [mean, draws, Rat.add_zero]

theorem mean_succ :
    mean p (n + 1) F = p * mean p n (fun D => F (n :: D)) + (1 - p) * mean p n F := by
  simp only [mean, draws, sum_flatMap, sum_cons, sum_nil, ← sum_mul, ← sum_add]
  exact sum_congr (by grind)

theorem mean_const (c : Rat) : mean p n (fun _ => c) = c := by
  induction n with
  | zero => exact mean_zero
  | succ n ih => rw [mean_succ, ih]; grind

theorem indicator_cons (D : List Nat) :
    indicator x (n :: D) = if x = n then 1 else indicator x D := by
  grind [indicator]

theorem mean_indicator : mean p n (indicator x) = if x < n then p else 0 := by
  induction n with
  | zero => simp [mean_zero, indicator]
  | succ n ih =>
    by_cases last : x = n <;> simp only [mean_succ, indicator_cons, last, ↓reduceIte]
    · rw [mean_const]; grind
    · rw [ih]; grind

/-- Different coins are independent. -/
theorem mean_both (different : x ≠ y) : mean p n (fun D => indicator x D * indicator y D) =
    (if x < n then p else 0) * (if y < n then p else 0) := by
  induction n with
  | zero => simp [mean_zero, indicator]
  | succ n ih =>
    rw [mean_succ, ih]
    simp only [indicator_cons]
    by_cases first : x = n <;> by_cases second : y = n
    · omega
    · simp only [if_pos first, if_neg second, Rat.one_mul]; rw [mean_indicator]; grind
    · simp only [if_neg first, if_pos second, Rat.mul_one]; rw [mean_indicator]; grind
    · simp only [if_neg first, if_neg second]; rw [ih]; grind

end Hardpack.Upper
