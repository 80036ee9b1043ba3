import { Equation } from "../../equation/equation.ts";
import { Quantity } from "../../field/units/quantity.ts";
import { print } from "../../lisp/printer.ts";
import { isVector, Pair, typeOf, type Value } from "../../lisp/values.ts";
import { Simulation } from "../../simulation/simulation.ts";
import { reachOf } from "./reach.ts";
import type { Study } from "./stage.ts";

/** A digest of numbers, to the bit, and of texts: FNV-1a over 32-bit words. */
class Digest {
  #hash = 0x811c9dc5;
  readonly #number = new Float64Array(1);
  readonly #words = new Uint32Array(this.#number.buffer);

  #mix(word: number): void {
    this.#hash = Math.imul(this.#hash ^ word, 0x01000193);
    this.#hash ^= this.#hash >>> 15;
  }

  add(part: Value | undefined): this {
    if (typeof part === "number" && !Number.isNaN(part)) {
      this.#number[0] = part;
      this.#mix(this.#words[0]);
      this.#mix(this.#words[1]);
    } else {
      const text = typeof part === "object" ? typeOf(part) : String(part);
      for (let i = 0; i < text.length; i++) this.#mix(text.charCodeAt(i));
    }
    return this;
  }

  simulation(simulation: Simulation): this {
    const { clock, levels, parameters } = simulation.state();
    const arrays = levels.flatMap((level) => [...level.values()].flat());
    for (const numbers of [[clock.steps, ...clock.times], parameters.values(), ...arrays])
      for (const number of numbers) this.add(number);
    return this;
  }

  toString(): string {
    return (this.#hash >>> 0).toString(36);
  }
}

/** A digest of a simulation's clock, parameters and values. */
export function stateDigest(simulation: Simulation): string {
  return new Digest().simulation(simulation).toString();
}

/** A digest of what a study can reach: every number that the Lisp or a simulation holds, and each definition's summary. */
export function fingerprintOf({ procedure, cases }: Study): string {
  const { objects, globals } = reachOf([procedure, cases.flat()]);
  const digest = new Digest();
  for (const [name, value] of globals) digest.add(name).add(value);
  for (const object of objects.keys() as Iterable<Value>) {
    if (isVector(object)) for (const item of object) digest.add(item);
    else if (object instanceof Pair) digest.add(object.car).add(object.cdr);
    else digest.add(print(object));
    if (object instanceof Quantity) digest.add(object.value);
    if (object instanceof Simulation) digest.simulation(object);
    if (object instanceof Equation)
      for (const [name, given] of object.conditions) digest.add(name).add(print([given].flat()));
  }
  return digest.toString();
}
