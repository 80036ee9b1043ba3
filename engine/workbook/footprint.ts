// What a block can read and change, judged from the names in its text. Where that leaves doubt, it errs towards more.
import { Equation } from "../equation/equation.ts";
import { plainSpelling } from "../lisp/atoms.ts";
import { tokenAt } from "../lisp/lexer.ts";
import { Macro } from "../lisp/scope.ts";
import { Builtin, isVector, Pair, Procedure, unchain, type Value } from "../lisp/values.ts";
import { Simulation } from "../simulation/simulation.ts";

/** What can change in place. */
type Kind = "conditions" | "simulation" | "vector" | "variable";

/** How a name can be reached: as part of a simulation's past, by a procedure that the engine calls, or by any call. */
const [past, indirect, direct] = [0, 1, 2];

/** A block that has been evaluated, as far as later blocks depend on it. */
export interface Origin {
  /** The names that using its values may bring into play. A global is looked up only when it is used. */
  readonly names: ReadonlyMap<string, number>;
  /** The most direct way in which its values run that code, or −1 if they hold none. */
  readonly reach: number;
  /** What in its own values can change. */
  readonly holds: ReadonlySet<Kind>;
  /** The earlier blocks whose changeable values its own may contain. */
  readonly carries: readonly Origin[];
}

/** How things stand at one place in a workbook. */
export interface Scene<O extends Origin> {
  /** The block that last gave each global name its value. */
  readonly providers: Map<string, O>;
  /** The block that last changed each block's values in place. */
  readonly changers: Map<O, O>;
}

/** All that a block depends on. If none of it is new, nor is the block's result. */
export interface Footprint<O extends Origin> {
  readonly names: ReadonlyMap<string, number>;
  readonly providers: ReadonlyMap<string, O>;
  /** The changeable values in its reach, each with the block that last changed it, or else with itself. */
  readonly states: ReadonlyMap<O, O>;
  /** Those among them that it may change. */
  readonly changes: readonly O[];
  /** Whether it only defines a procedure or a macro, and so runs nothing. */
  readonly isInert: boolean;
}

const inert = /^\(\s*(?:define\s*\(|define\s+[^\s()[\];]+\s*\(\s*lambda[\s(]|define-syntax\s|define-macro\s*\()/;

function wordsIn(source: string): string[] {
  const words = [];
  for (let token = tokenAt(source, 0); token.kind !== "end"; token = tokenAt(source, token.end))
    if (token.kind === "prefix") words.push("quote");
    else if (token.kind === "atom") words.push(plainSpelling(source.slice(token.start, token.end)));
  return words;
}

function kindChangedBy(name: string): Kind | undefined {
  if (name === "set-boundary-conditions") return "conditions";
  if (name === "set!") return "variable";
  if (name.endsWith("!")) return name.startsWith("vector-") ? "vector" : "simulation";
  return undefined;
}

function kindsChanged(names: ReadonlyMap<string, number>): Set<Kind> {
  const reached = [...names].flatMap(([name, reach]) => {
    const kind = kindChangedBy(name);
    return kind ? [{ kind, reach }] : [];
  });
  // A scenario's own procedures change the simulation that they are given, and run again whenever that is advanced.
  const kinds = new Set(reached.filter(({ reach }) => reach === direct).map(({ kind }) => kind));
  for (const { kind, reach } of reached)
    if ((kind === "vector" || kind === "variable") && (reach > past || kinds.has("simulation"))) kinds.add(kind);
  return kinds;
}

/** The footprint of a block's source at a place in a workbook. */
export function footprintOf<O extends Origin>(source: string, scene: Scene<O>): Footprint<O> {
  const [names, providers, states] = [new Map<string, number>(), new Map<string, O>(), new Map<O, O>()];
  const pending = wordsIn(source).map((word): [string, number] => [word, direct]);
  function include(origin: O, reach: number): void {
    if (reach >= 0) for (const [name, own] of origin.names) pending.push([name, Math.min(reach, own)]);
    for (const held of [origin, ...(origin.carries as O[])]) {
      if (held.holds.size === 0 || states.has(held)) continue;
      const changer = scene.changers.get(held);
      states.set(held, changer ?? held);
      // Whatever changed a vector or a closure's variable may have put a procedure into it.
      if (changer) include(changer, held.holds.has("vector") || held.holds.has("variable") ? direct : past);
    }
  }
  for (let next; (next = pending.pop());) {
    const [name, reach] = next;
    if ((names.get(name) ?? -1) >= reach) continue;
    names.set(name, reach);
    // A macro can make up any name.
    if (name === "string->symbol") for (const other of scene.providers.keys()) pending.push([other, reach]);
    const provider = scene.providers.get(name);
    if (!provider) continue;
    providers.set(name, provider);
    include(provider, Math.min(reach, provider.reach));
  }
  const isInert =
    inert.test(source) && !["define", "lambda", "define-syntax", "define-macro"].some((name) => providers.has(name));
  if (isInert) return { names, providers, states: new Map(), changes: [], isInert };
  const kinds = [...kindsChanged(names)];
  const changes = [...states.keys()].filter(({ holds }) => kinds.some((kind) => holds.has(kind)));
  return { names, providers, states, changes, isInert };
}

/** What later blocks must know of one with this footprint, which gave these values to global names. */
export function originOf({ names, states, changes, isInert }: Footprint<Origin>, values: readonly Value[]): Origin {
  const holds = new Set<Kind>();
  let reach = -1;
  const parts = new Set(values.filter((value) => typeof value === "object"));
  for (const part of parts) {
    if (isVector(part) || part instanceof Pair) {
      if (isVector(part)) holds.add("vector");
      const { items, tail } = isVector(part) ? { items: part, tail: 0 } : unchain(part);
      for (const each of [items, [tail]]) for (const item of each) if (typeof item === "object") parts.add(item);
    } else if (part instanceof Procedure || part instanceof Macro) {
      reach = direct;
      // A closure may hold anything, and even a plain procedure may hold a quoted vector.
      const kinds: Kind[] = isInert ? ["vector"] : ["conditions", "simulation", "vector", "variable"];
      if (isInert ? names.has("quote") : !(part instanceof Builtin)) for (const kind of kinds) holds.add(kind);
    } else {
      reach = Math.max(reach, part instanceof Simulation ? past : indirect);
      if (part instanceof Simulation) holds.add("simulation");
      if (part instanceof Equation) holds.add("conditions");
      // A scenario or a field may hold a closure with variables of its own.
      if (!(part instanceof Simulation) && kindsChanged(names).size > 0) holds.add("variable").add("vector");
    }
  }
  return { names, reach, holds, carries: parts.size > 0 || changes.length > 0 ? [...states.keys()] : [] };
}
