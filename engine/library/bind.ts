import { Term } from "../equation/term.ts";
import { Quantity } from "../field/units/quantity.ts";
import { EngineError } from "../kernels/errors.ts";
import { isInfixWord } from "../lisp/atoms.ts";
import { arityError, keywordError, LispError } from "../lisp/errors.ts";
import { printBriefly } from "../lisp/printer.ts";
import { Builtin, isVector, Keyword, type Value } from "../lisp/values.ts";
import type { Context } from "./context.ts";
import type { ProcedureEntry } from "./entry.ts";
import { parametersOf, signatureOf, type Parameter } from "./signature.ts";

/** Advice for arithmetic that is written as on paper: an operator between its operands, or on an equation's terms. */
function slipAdvice(callee: string, value: Value): string {
  if (isInfixWord(callee) && value instanceof Term)
    return " List terms with no sign or =, as in (equation c (ddt c) (laplacian c 1)), and put a factor in a term's coefficient.";
  const isOperator = (item: Value): boolean => item instanceof Builtin && isInfixWord(item.name);
  return (isVector(value) ? value : [value]).some(isOperator)
    ? " An operator comes first, inside brackets: (- a 1)."
    : "";
}

/** The Lisp procedure for an entry: it sorts and checks the arguments, then runs the entry in this context. */
export function bind(entry: ProcedureEntry, context: Context): Builtin {
  const parameters = parametersOf(entry);
  const positional = parameters.filter(({ role }) => role === "positional");
  const keywords = new Map(parameters.filter(({ role }) => role === "keywords").map((each) => [each.name, each]));
  const rest = parameters.find(({ role }) => role === "rest");
  const named = parameters.find(({ role }) => role === "named");
  const fixed = positional.filter(({ required }) => required).length;
  const least = fixed + (rest?.required ? 1 : 0);
  const most = rest ? Infinity : positional.length;

  function convert({ type, role, name }: Parameter, value: Value, label?: string): unknown {
    const subject = (): string =>
      label ?? (role === "keywords" ? `:${name}` : role === "rest" ? `each of its ${name}` : name);
    try {
      const converted = type.convert(value);
      if (converted !== undefined) return converted;
    } catch (error) {
      // A quantity of the wrong kind knows only the two units.
      if (error instanceof EngineError) error.message += ` This is ${subject()} in ${entry.name}.`;
      throw error;
    }
    const wantsNumber = value instanceof Quantity && type.convert(value.si) !== undefined;
    const advice = wantsNumber
      ? " Take its number in a unit with number-in."
      : slipAdvice(entry.name, value) || (type.advise?.(value) ?? "");
    throw new LispError(`${entry.name}: ${subject()} must be ${type.name}, but got ${printBriefly(value)}.${advice}`);
  }

  /** The name that an argument opens a pair with. A keyword in a required place is a value, unless it is declared. */
  function nameOf(argument: Value, place: number): string | undefined {
    if (argument instanceof Keyword) {
      if (place >= fixed) return argument.name;
      const isValue = !keywords.has(argument.name) || positional[place].type.convert(argument) !== undefined;
      return isValue ? undefined : argument.name;
    }
    return named && place >= positional.length && typeof argument === "string" ? argument : undefined;
  }

  /** Moves the pairs into `received`, and gives the other arguments. */
  function takePairs(args: Value[], received: Record<string, unknown>): Value[] {
    const others: Value[] = [];
    const given = new Map<string, Value>();
    for (let i = 0; i < args.length; i++) {
      const name = nameOf(args[i], others.length);
      if (name === undefined) others.push(args[i]);
      else if (!named && !keywords.has(name)) throw keywordError(entry.name, name, [...keywords.keys()]);
      else if (given.has(name)) throw new LispError(`${entry.name}: :${name} is given twice.`);
      else if (++i < args.length) given.set(name, args[i]);
      else throw new LispError(`${entry.name}: :${name} needs a value after it.`);
    }
    checkCount(others.length);
    for (const [name, parameter] of keywords) {
      const value = given.get(name) ?? parameter.fallback;
      given.delete(name);
      if (value !== undefined) received[parameter.key] = convert(parameter, value);
      else if (parameter.required) throw new LispError(`${entry.name} needs :${name}. ${parameter.description}`);
    }
    if (named)
      received[named.key] = new Map([...given].map(([name, value]) => [name, convert(named, value, `:${name}`)]));
    return others;
  }

  function checkCount(given: number): void {
    if (given < least || given > most) throw arityError(entry.name, least, most, given, signatureOf(entry));
  }

  return new Builtin(entry.name, (all) => {
    const received: Record<string, unknown> = {};
    const args = keywords.size > 0 || named ? takePairs(all, received) : all;
    checkCount(args.length);
    for (let i = 0; i < positional.length; i++) {
      const value = args[i] ?? positional[i].fallback;
      if (value !== undefined) received[positional[i].key] = convert(positional[i], value);
    }
    if (rest) received[rest.key] = args.slice(positional.length).map((value) => convert(rest, value));
    return entry.run(received as never, context);
  });
}
