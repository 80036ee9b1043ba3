import { groups } from "../../../engine/library/groups.ts";

const spelledOut: Readonly<Record<string, string>> = {
  "->": "to",
  "+": "plus",
  "*": "star",
  "/": "slash",
  "=": "equal",
  "<": "less",
  ">": "greater",
  "?": "p",
  "!": "bang",
};

/** A name as the last part of an address: `advance!` is `advance-bang`, and `list?` is `list-p`. */
export function slugOf(name: string): string {
  if (name === "-") return "minus";
  return name
    .replace(/->|[+*/=<>?!]/g, (sign) => `-${spelledOut[sign]}-`)
    .match(/[a-z\d]+/g)!
    .join("-");
}

const addresses = new Map(
  groups
    .flatMap(({ entries }) => entries)
    .flatMap(({ name, module }) =>
      [name, ...(module ? [`${module}/${name}`] : [])].map((written) => [written, `/reference/names/${slugOf(name)}/`]),
    ) as [string, string][],
);

/** The page of a name as code writes it, if the vocabulary has that name. */
export function addressOfName(name: string): string | undefined {
  return addresses.get(name);
}
