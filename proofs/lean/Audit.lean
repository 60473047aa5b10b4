import Lean

/-!
Run by `make lean` after the build. It fails unless each `Statement.name` has a theorem
`Proof.name` of exactly that type, and nothing in the project rests on an axiom other than Lean's
standard three. An unfinished proof and `native_decide` each show up as such an axiom.
-/

open Lean

def standardAxioms : List Name := [``propext, ``Classical.choice, ``Quot.sound]

/-- What the project's own files declare. -/
def declarations (env : Environment) : Array Name :=
  (env.header.moduleNames.zip env.header.moduleData).flatMap fun (module, data) =>
    if [`Statements, `Algorithms, `Proofs].contains module.getRoot then data.constNames else #[]

def faults : CoreM (Array String) := do
  let env ← getEnv
  let mut faults := #[]
  let statements := (declarations env).filter (·.getPrefix == `Hardpack.Statement) |>.qsort Name.lt
  if statements.isEmpty then faults := faults.push "no statement was found"
  for statement in statements do
    let proof := statement.replacePrefix `Hardpack.Statement `Hardpack.Proof
    unless (env.find? proof).any (·.type.isConstOf statement) do
      faults := faults.push s!"{statement} has no proof: there is no `{proof} : {statement}`"
  for name in declarations env do
    for used in ← collectAxioms name do
      unless standardAxioms.contains used do
        faults := faults.push s!"{name} rests on the axiom {used}"
  if faults.isEmpty then
    IO.println s!"Proved: {", ".intercalate (statements.toList.map (·.getString!))}."
  return faults

unsafe def main : IO UInt32 := do
  enableInitializersExecution
  initSearchPath (← findSysroot)
  -- The source files are listed, not the built ones, so that a deleted proof does not count.
  let files := (← System.FilePath.readDir "Proofs").filter (·.path.extension == some "lean")
  let modules := files.filterMap fun file => file.path.fileStem.map (Name.str `Proofs)
  let modules := modules ++ #[`Statements, `Algorithms]
  let env ← importModules (modules.map ({ module := · })) {} (loadExts := true)
  let (found, _) ← faults.toIO { fileName := "Audit", fileMap := default } { env }
  for fault in found do IO.eprintln s!"error: {fault}"
  return if found.isEmpty then 0 else 1
