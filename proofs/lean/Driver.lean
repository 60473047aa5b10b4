import Lean.Data.Json
import Algorithms
import Proofs.GradedItems

/-!
Runs the definitions that the theorems are about, so that tests/lean can compare them with the
Python code. It reads one JSON request a line, and writes one answer a line. A rational is a
string such as "3/4". No theorem depends on this file.
-/

open Lean Hardpack

instance : ToJson Rat := ⟨fun x => toString x⟩

instance : FromJson Rat where
  fromJson? json := do
    match ((← json.getStr?).splitOn "/").map String.toInt? with
    | [some whole] => return whole
    | [some num, some den] => return Rat.divInt num den
    | _ => throw s!"{json} is not a rational"

/-- An item is a pair: a list of dimensions with their weights, and a value. -/
instance : ToJson Item := ⟨fun u => toJson (u.dims.map fun i => (i, u.weight i), u.value)⟩

instance : FromJson Item where
  fromJson? json := do
    let (weights, value) : List (Nat × Rat) × Rat ← fromJson? json
    return ⟨weights.map (·.1), fun i => (weights.lookup i).getD 0, value⟩

/-- A set is worth the total value of its items, plus the number of elements that they cover. -/
def coverage (covers : List (List Nat)) : Objective := fun items S =>
  value items S.eraseDups + (S.flatMap (covers.getD · [])).eraseDups.length

/-- What the algorithm holds after each arrival. -/
def play (A : Algorithm) (items : List Item) : Json :=
  toJson ((List.range items.length).map fun t => (A (items.take (t + 1))).mergeSort)

/-- The bound if the theorem covers the setting, and otherwise null. -/
def ifCovered (covers : Bool) (bound : Rat) : Json := if covers then toJson bound else .null

/-- What Statements.lean says of an adversary here, if anything: its ratio (none if unbounded),
whether it has unit values, and whether it beats randomized algorithms. -/
def lowerBound (name : String) (k : Nat) (ε : Rat) : Option (Option Rat × Bool × Bool) :=
  if name = "adaptive" ∧ lemma10Covers k ε then some (some (lemma10Bound k), true, false)
  else if name = "light-items" ∧ lightItemsCovers k ε then
    some (some (lightItemsBound k ε), true, false)
  else if name = "light-items" ∧ noSlackCovers k ε then some (none, true, false)
  else if name = "chain" ∧ chainCovers k ε then some (some (chainLimit k ε), false, false)
  else if name = "graded" ∧ gradedCovers k ε then some (some (gradedLimit k), true, true)
  else none

def answer (request : Json) : Except String Json := do
  let field (α : Type) [FromJson α] (name : String) := request.getObjValAs? α name
  let (k, slack) := (field Nat "k", field Rat "slack")
  let (capacity, c, s) := (field Rat "capacity", field Rat "growth", field Rat "markup")
  let (items, objective) := (field (List Item) "items", coverage <$> field _ "covers")
  match ← field String "ask" with
  | "play priced" => return play (priced (← capacity) (← c) (← s) (← objective)) (← items)
  | "play thinned" => return play (thinnedWith (← k) (← objective) (← field _ "drawn")) (← items)
  | "odds of thinned" => return toJson ((thinned (← k) (coverage []) 1).map (·.1))
  | "items of graded" =>
    return toJson (Graded.instanceOf (← k) (← slack) (← field _ "width") (← field _ "goods"))
  | "round up" => return toJson (roundUp (← field _ "bits") (← field _ "number"))
  | "lower bound" => return toJson (lowerBound (← field _ "name") (← k) (← slack))
  | "graded at width" =>
    return ifCovered (gradedCovers (← k) (← slack)) (gradedBound (← k) (← field _ "width"))
  | "priced" =>
    return ifCovered (pricedCovers (← slack) (← capacity) (← c) (← s))
      (pricedBound (← k) (← slack) (← capacity) (← c) (← s) (← field _ "optimum_capacity"))
  | "thinned" => return ifCovered (thinnedCovers (← k) (← slack)) (thinnedBound (← k))
  | other => throw s!"no such request: {other}"

def main : IO Unit := do
  let (input, output) := (← IO.getStdin, ← IO.getStdout)
  repeat
    let line ← input.getLine
    if line.isEmpty then break
    output.putStrLn <| Json.compress <| match Json.parse line >>= answer with
      | .ok json => Json.mkObj [("answer", json)]
      | .error message => Json.mkObj [("error", message)]
    output.flush
