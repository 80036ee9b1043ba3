import { print } from "../lisp/printer.ts";
import type { Argument, Entry } from "./entry.ts";

/** An argument, with its place in the call and its name as a workbook writes it (a keyword's without the colon). */
export interface Parameter extends Argument {
  readonly role: "positional" | "rest" | "keywords" | "named";
  /** Its name in the entry's `run`. */
  readonly key: string;
  readonly name: string;
}

/** All of an entry's arguments, in the order of its signature. */
export function parametersOf(entry: Entry): Parameter[] {
  if (entry.kind !== "procedure") return [];
  return (["positional", "rest", "named", "keywords"] as const).flatMap((role) =>
    Object.entries(entry[role] ?? {}).map(([key, argument]) => {
      const name = key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
      return { ...argument, role, key, name };
    }),
  );
}

function showParameter({ role, name, required, fallback }: Parameter): string {
  if (role === "rest") return `${name} …`;
  if (role === "named") return `:name ${name} …`;
  if (role === "positional") return required ? name : `${name}?`;
  return fallback === undefined ? `:${name}` : `:${name} ${print(fallback, { exact: true })}`;
}

/** How an entry is used: `(div field density velocity :scheme :upwind)`. A `?` marks what may be left out. */
export function signatureOf(entry: Entry): string {
  if (entry.kind === "constant") return entry.name;
  if (entry.kind === "syntax") return entry.usage;
  return `(${[entry.name, ...parametersOf(entry).map(showParameter)].join(" ")})`;
}
