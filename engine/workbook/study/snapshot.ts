import { Equation } from "../../equation/equation.ts";
import type { Globals } from "../../lisp/globals.ts";
import type { Value } from "../../lisp/values.ts";
import { Simulation } from "../../simulation/simulation.ts";
import { stateDigest } from "./fingerprint.ts";
import { reachOf, type Reach } from "./reach.ts";

/** Puts one thing back as it was, and says whether that was a change that its author might expect to last. */
type Undo = () => boolean;

function arrayUndo(array: Value[]): Undo {
  const kept = array.slice();
  return () => {
    let changed = false;
    for (let i = 0; i < kept.length; i++) {
      if (Object.is(array[i], kept[i])) continue;
      array[i] = kept[i];
      changed = true;
    }
    return changed;
  };
}

function simulationUndo(simulation: Simulation, kept: Simulation): Undo {
  const digest = stateDigest(kept);
  return () => {
    const changed = stateDigest(simulation) !== digest;
    simulation.exchange(kept.copy());
    return changed;
  };
}

function undoOf(object: object): Undo | undefined {
  if (Array.isArray(object)) return arrayUndo(object as Value[]);
  if (object instanceof Simulation) return simulationUndo(object, object.copy());
  if (!(object instanceof Equation)) return undefined;
  const { conditions } = object;
  // A case sets an equation's conditions for its own mesh as a matter of course, so this is not worth a note.
  return () => {
    object.conditions = conditions;
    return false;
  };
}

/** All that a study's cases can change, as it was when the study began. Each case starts from it. */
export class Snapshot {
  readonly #reach: Reach;
  readonly #globals: Globals;
  readonly #cells: ReturnType<Globals["save"]>;
  readonly #undos: [Undo, string | undefined][] = [];
  /** Each simulation works on a copy for now, and this holds its own insides. */
  readonly #lent = new Map<Simulation, Simulation>();
  /** What the case in hand has reached through its own arguments, or through procedures that only the engine holds. */
  readonly #strays = new Map<object, Undo | undefined>();

  constructor(procedure: Value, globals: Globals) {
    this.#reach = reachOf([procedure]);
    this.#globals = globals;
    this.#cells = globals.save();
    for (const [object, name] of this.#reach.objects) {
      const undo = object instanceof Simulation ? this.#lend(object) : undoOf(object);
      if (undo) this.#undos.push([undo, name]);
    }
  }

  #lend(simulation: Simulation): Undo {
    const own = simulation.copy();
    simulation.exchange(own);
    this.#lent.set(simulation, own);
    return simulationUndo(simulation, own);
  }

  /** Call this with a case's arguments, and before the engine calls a procedure that no walk can see, such as a derived field's. */
  include(value: Value): void {
    const isKnown = (object: object): boolean => this.#reach.objects.has(object) || this.#strays.has(object);
    if (typeof value !== "object" || isKnown(value)) return;
    for (const object of reachOf([value], isKnown).objects.keys()) this.#strays.set(object, undoOf(object));
  }

  /** Undoes what a case did. It gives the names of what was changed, with `undefined` for what has none. */
  restore(): Set<string | undefined> {
    for (const undo of this.#strays.values()) undo?.();
    this.#strays.clear();
    const changed = new Set<string | undefined>(this.#globals.restore(this.#cells));
    for (const [undo, name] of this.#undos) if (undo()) changed.add(name);
    return changed;
  }

  /** Call this when the study is over. */
  release(): void {
    for (const [simulation, own] of this.#lent) simulation.exchange(own);
  }
}
