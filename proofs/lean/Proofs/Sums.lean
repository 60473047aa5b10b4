import Statements

/-! Finite sums of rationals, which Lean's core library says little about. -/

namespace Hardpack

end Hardpack
