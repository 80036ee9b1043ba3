import type { Position } from "./errors.ts";
import type { Cell } from "./globals.ts";
import type { Scope, Variable } from "./scope.ts";
import type { Value } from "./values.ts";

/** What a procedure takes. Its slots hold, from 1: the positional parameters, the keywords, the rest. */
export interface Signature {
  readonly positional: readonly string[];
  /** How many of the positional ones have no default. */
  readonly required: number;
  readonly keywords: readonly string[];
  readonly rest?: string;
}

/** A form with its macros expanded and its names resolved: all that the compiler needs to know. */
export type Node =
  | { readonly kind: "constant"; readonly value: Value }
  | { readonly kind: "local"; readonly variable: Variable; readonly at: Position }
  | { readonly kind: "global"; readonly cell: Cell; readonly scope: Scope; readonly at: Position }
  | { readonly kind: "define"; readonly place: Variable | Cell; readonly value: Node; readonly at: Position }
  | { readonly kind: "set"; readonly place: Variable | Cell; readonly value: Node; readonly at: Position }
  | { readonly kind: "default"; readonly variable: Variable; readonly value: Node }
  | { readonly kind: "if"; readonly test: Node; readonly yes: Node; readonly no: Node; readonly at: Position }
  | { readonly kind: "sequence"; readonly nodes: readonly Node[] }
  | { readonly kind: "call"; readonly callee: Node; readonly args: readonly Node[]; readonly at: Position }
  | Lambda;

export interface Lambda {
  readonly kind: "lambda";
  readonly name: string;
  readonly signature: Signature;
  /** The scope of its parameters. */
  readonly scope: Scope;
  readonly body: Node;
}

export function constant(value: Value): Node {
  return { kind: "constant", value };
}

export function sequence(nodes: readonly Node[]): Node {
  return nodes.length === 1 ? nodes[0] : { kind: "sequence", nodes };
}

/** A definition. A procedure that has no name takes the one that it is bound to. */
export function definition(place: Variable | Cell, value: Node, at: Position): Node {
  const isAnonymous = value.kind === "lambda" && value.name === "";
  return { kind: "define", place, value: isAnonymous ? { ...value, name: place.name } : value, at };
}
