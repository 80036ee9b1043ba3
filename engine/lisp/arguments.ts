import { newSlots, type Closure, type Slots } from "./code.ts";
import { arityError, keywordError, LispError, nearest } from "./errors.ts";
import { Keyword, listOf, type Value } from "./values.ts";

function usageOf({ name, code }: Closure): string {
  const { positional, required, keywords, rest } = code.signature;
  const parts = [
    name || "f",
    ...positional.map((parameter, i) => (i < required ? parameter : `${parameter}?`)),
    ...(rest === undefined ? [] : [`${rest} …`]),
    ...keywords.map((parameter) => `:${parameter}`),
  ];
  return `(${parts.join(" ")})`;
}

/**
 * The slots for a call of a Lisp procedure. Any parameter may be given by name, unless the procedure has a rest
 * parameter and declares no keyword: then keywords are values like any other.
 */
export function bindArguments(closure: Closure, args: readonly Value[]): Slots {
  const { code } = closure;
  const slots = newSlots(code, closure.outer);
  if (args.length === code.arity) {
    for (let i = 0; i < args.length; i++) slots[i + 1] = args[i];
    return slots;
  }
  const { positional, required, keywords, rest } = code.signature;
  const title = closure.name || "This procedure";
  const names = rest !== undefined && keywords.length === 0 ? [] : [...positional, ...keywords];
  const values: Value[] = [];
  const byName: [number, Value][] = [];

  /** A keyword that was taken for a value is the likelier fault, if it is nearly a parameter's name. */
  function fault(otherwise: LispError): LispError {
    const slip = values.find((value) => value instanceof Keyword && nearest(value.name, names));
    return slip instanceof Keyword ? keywordError(title, slip.name, names) : otherwise;
  }

  for (let i = 0; i < args.length; i++) {
    const argument = args[i];
    const isLast = i === args.length - 1;
    const mustBeName = values.length >= (keywords.length > 0 ? required : positional.length);
    if (!(argument instanceof Keyword) || names.length === 0) values.push(argument);
    else if (names.includes(argument.name) && !isLast) byName.push([names.indexOf(argument.name), args[++i]]);
    else if (!mustBeName) values.push(argument);
    else if (names.includes(argument.name)) throw new LispError(`${title}: :${argument.name} needs a value after it.`);
    else throw keywordError(title, argument.name, names);
  }

  const most = rest === undefined ? positional.length : Infinity;
  const given = values.length + byName.filter(([index]) => index < positional.length).length;
  if (given < required || given > most) throw fault(arityError(title, required, most, given, usageOf(closure)));
  for (let i = 0; i < Math.min(values.length, positional.length); i++) slots[i + 1] = values[i];
  for (const [index, value] of byName) {
    if (slots[index + 1] !== undefined) throw fault(new LispError(`${title}: ${names[index]} is given twice.`));
    slots[index + 1] = value;
  }
  const missing = positional.find((_, i) => i < required && slots[i + 1] === undefined);
  if (missing) throw fault(new LispError(`${title} needs ${missing}. It is called as ${usageOf(closure)}.`));
  if (rest !== undefined) slots[positional.length + keywords.length + 1] = listOf(values.slice(positional.length));
  return slots;
}
