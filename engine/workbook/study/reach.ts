import { Coupled } from "../../equation/equation.ts";
import { Closure, type Code } from "../../lisp/code.ts";
import { isVector, Pair, type Value } from "../../lisp/values.ts";
import { Scenario } from "../../simulation/scenario.ts";
import { Simulation } from "../../simulation/simulation.ts";

/** What a walk has met. */
export interface Reach {
  /** Each object, with the global name through which it was first met. A procedure's variables count as one array. */
  readonly objects: Map<object, string | undefined>;
  /** The values of the global names that any of its code mentions. */
  readonly globals: Map<string, Value | undefined>;
}

function* codesIn(code: Code): Generator<Code> {
  yield code;
  for (const instruction of code.instructions) if (instruction.code) yield* codesIn(instruction.code);
}

function partsOf(object: Value): readonly Value[] {
  if (isVector(object)) return object;
  if (object instanceof Pair) return [object.car, object.cdr];
  if (object instanceof Closure) return [object.outer];
  if (object instanceof Simulation) return [object.scenario];
  return object instanceof Scenario || object instanceof Coupled ? object.equations : [];
}

/** All that running these values can come to hold, in an order that depends on nothing else. What `known` has is passed over. */
export function reachOf(roots: readonly Value[], known: (object: object) => boolean = () => false): Reach {
  const reach: Reach = { objects: new Map(), globals: new Map() };
  const codes = new Set<Code>();
  const meet = (value: Value | undefined, name: string | undefined): void => {
    if (typeof value === "object" && !reach.objects.has(value) && !known(value)) reach.objects.set(value, name);
  };
  for (const root of roots) meet(root, undefined);
  for (const [object, name] of reach.objects) {
    for (const part of partsOf(object as Value)) meet(part, name);
    if (!(object instanceof Closure) || codes.has(object.code)) continue;
    codes.add(object.code);
    for (const { constants, instructions } of codesIn(object.code)) {
      for (const constant of constants) meet(constant, name);
      for (const { cell } of instructions) {
        if (!cell) continue;
        reach.globals.set(cell.name, cell.value);
        meet(cell.value, cell.name);
      }
    }
  }
  return reach;
}
