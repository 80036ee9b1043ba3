import type { Operator } from "../kernels/operators.ts";

/** What one node of an expression is. Its operands are the expression's `args`. */
export type Form =
  | { readonly kind: "constant"; readonly value: number }
  | { readonly kind: "coordinate"; readonly axis: number }
  | { readonly kind: "time" }
  | { readonly kind: "operator"; readonly operator: Operator }
  | { readonly kind: "vector" }
  | { readonly kind: "parameter"; readonly name: string; readonly value: number }
  | { readonly kind: "field" | "derived"; readonly name: string; readonly rank: number };
