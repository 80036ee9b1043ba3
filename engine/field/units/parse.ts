import { EngineError } from "../../kernels/errors.ts";
import { didYouMean } from "../../lisp/errors.ts";
import { constants, others, prefixed, prefixes, type Definition } from "./catalogue.ts";
import { baseUnits } from "./dimension.ts";
import { one, Unit } from "./unit.ts";

function byName(definitions: readonly Definition[]): Map<string, Definition> {
  return new Map(definitions.flatMap((definition) => definition[0].split(" ").map((name) => [name, definition])));
}

const definitions = byName([...prefixed, ...others, ...constants]);
const takesPrefix = new Set([...baseUnits.filter((name) => name !== "kg"), ...byName(prefixed).keys()]);
const known = new Map(baseUnits.map((name) => [name, Unit.base(baseUnits.map((other) => Number(other === name)))]));

function defined(name: string): Unit | undefined {
  const definition = definitions.get(name);
  if (definition) {
    const [names, size, of, offset] = definition;
    const { factor, dimension } = parseUnit(of);
    return new Unit([[names.split(" ")[0], 1]], size * factor, dimension, offset);
  }
  for (const [prefix, power] of Object.entries(prefixes)) {
    const stem = name.slice(prefix.length);
    if (!name.startsWith(prefix) || !takesPrefix.has(stem)) continue;
    const { factor, dimension } = parseUnit(stem);
    return new Unit([[name, 1]], Number(`1e${power}`) * factor, dimension);
  }
  return undefined;
}

/** The unit with a name. A whole name comes before a prefix and a stem, so `min` is a minute. */
function named(name: string): Unit | undefined {
  const unit = known.get(name) ?? defined(name);
  if (unit) known.set(name, unit);
  return unit;
}

/** Superscripts become a power with ^, and the several signs for one thing become one. */
function plainly(text: string): string {
  return text
    .replace(/[⁺⁻]?[⁰¹²³⁴-⁹]+/g, "^$&")
    .replace(/[º˚]/g, "°")
    .normalize("NFKC")
    .replace(/[−–]/g, "-")
    .replaceAll("**", "^")
    .replace(/[·⋅×]/g, "*");
}

function raised(unit: Unit, power: string): Unit {
  const result = unit.raised(Number(power));
  if (!result) throw new EngineError(`The power of a unit must be a whole number, but ${unit.name} has ${power}.`);
  return result;
}

/** A name, which may end in its power, as `m2` and `s-1` do. */
function factorOf(word: string): Unit {
  const [, stem = word, power = "1"] = /^(.*?\D)(-?\d+)$/.exec(word) ?? [];
  const unit = named(word);
  if (unit) return unit;
  const root = named(stem);
  if (root) return raised(root, power);
  const advice = stem === "gal" ? " Write galUS or galUK." : didYouMean(stem, [...baseUnits, ...definitions.keys()]);
  throw new EngineError(`There is no unit "${stem}".${advice}`);
}

/** The unit that some text names: `km`, `W/(m*K)`, `m^2/s`, `kg m-3`, `m/s²`. */
export function parseUnit(text: string): Unit {
  const tokens = plainly(text).match(/[\p{L}°]+(?:-?\d+)?|[+-]?[\d.]+|\S/gu) ?? [];
  const fault = (reason: string): EngineError => new EngineError(`The unit "${text}" cannot be read: ${reason}.`);
  if (tokens.length > 200) throw fault("it is too long");
  let next = 0;
  const take = (token: string): boolean => tokens[next] === token && ++next > 0;

  function bracketed<T>(read: () => T): T {
    const inside = read();
    if (!take(")")) throw fault("a ) is missing");
    return inside;
  }

  function factor(): Unit {
    const word = tokens[next++] ?? "";
    if (!/^(?:[\p{L}°(]|1$)/u.test(word))
      throw fault(word ? `a name is needed in place of ${word}` : "a name is missing");
    const unit = word === "(" ? bracketed(product) : word === "1" ? one : factorOf(word);
    if (!take("^")) return unit;
    const power = (): string => tokens[next++] ?? "nothing";
    return raised(unit, take("(") ? bracketed(power) : power());
  }

  function product(): Unit {
    let unit = factor();
    for (let hasDivided = false; next < tokens.length && tokens[next] !== ")";) {
      const divides = take("/");
      if (hasDivided && !divides) throw fault("it is not clear what the / divides by. Use brackets, as in W/(m*K)");
      hasDivided ||= divides;
      if (!divides) take("*");
      unit = unit.times(factor(), divides ? -1 : 1);
    }
    return unit;
  }

  const unit = product();
  if (next < tokens.length) throw fault("a ) closes nothing");
  return unit;
}
