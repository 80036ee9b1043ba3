import { Expression } from "../field/expression.ts";
import { Quantity } from "../field/units/quantity.ts";
import { counted, LispError } from "../lisp/errors.ts";
import { print, printBriefly, printExactNumber, printNumber } from "../lisp/printer.ts";
import { itemsOf, type Value } from "../lisp/values.ts";
import { many, optional, procedure, required, type Group } from "./entry.ts";
import * as types from "./types.ts";

/** The relative tolerance of an `expect` that states none. */
const roundOff = 1e-12;

/** One pair of single values that was compared. */
interface Difference {
  readonly path: readonly number[];
  readonly actual: Value;
  readonly reference: Value;
  readonly error: number;
  readonly tolerance: number;
  /** The share of the tolerance that the error uses. */
  readonly share: number;
}

/** Two values, and an absolute tolerance, as numbers in the reference's unit if either has one. */
function inOneUnit(got: Value, wanted: Value, atol: number | Quantity): [Value, Value, number] {
  const [a, b] = [got, wanted].map((value) => (typeof value === "number" ? new Quantity(value) : value));
  const hasUnit = got instanceof Quantity || wanted instanceof Quantity || atol instanceof Quantity;
  if (!hasUnit || !(a instanceof Quantity && b instanceof Quantity)) return [got, wanted, Number(atol)];
  return [a.in(b.unit), b.value, typeof atol === "number" ? atol : atol.differenceIn(b.unit)];
}

/** The pair of elements that agrees least. A single reference stands for every element. */
function worstOf(actual: Value, reference: Value, atol: number | Quantity, rtol: number): Difference {
  let worst: Difference | undefined;
  const path: number[] = [];
  function visit(got: Value, wanted: Value): void {
    if (got instanceof Expression || wanted instanceof Expression)
      throw new LispError(
        "expect: an expression has no one value. Read it in a simulation with value, probe or integral.",
      );
    const [items, others] = [itemsOf(got), itemsOf(wanted)];
    if (others && items?.length !== others.length)
      throw new LispError(
        `expect: the reference has ${counted(others.length, "element")}, but the actual value has ${items?.length ?? "none"}: ` +
          `${printBriefly(got)} against ${printBriefly(wanted)}.`,
      );
    if (items)
      return items.forEach((item, i) => {
        path.push(i);
        visit(item, others ? others[i] : wanted);
        path.pop();
      });
    const [a, b, absolute] = inOneUnit(got, wanted, atol);
    const areNumbers = typeof a === "number" && typeof b === "number";
    const error = a === b ? 0 : areNumbers ? Math.abs(a - b) : Infinity;
    const tolerance = areNumbers && Number.isFinite(b) ? absolute + rtol * Math.abs(b) : 0;
    const share = error === 0 ? 0 : error / tolerance || Infinity;
    if (!worst || share > worst.share)
      worst = { path: [...path], actual: got, reference: wanted, error, tolerance, share };
  }
  visit(actual, reference);
  if (!worst) throw new LispError("expect: the actual value is empty, so there is nothing to compare.");
  return worst;
}

function describe({ path, actual, reference, error, tolerance }: Difference): string {
  const show = (value: Value): string => {
    if (typeof value !== "number") return printBriefly(value);
    // Enough digits to see the difference.
    const isFine = error < 1e-4 * Math.abs(value);
    return isFine ? printExactNumber(value) : printNumber(value);
  };
  const place = path.length === 0 ? "got" : `element ${path.join(", ")} is`;
  const gap = Number.isFinite(error)
    ? ` They differ by ${printNumber(error)}, and ${printNumber(tolerance)} is allowed.`
    : "";
  return `${place} ${show(actual)}, but the reference is ${show(reference)}.${gap}`;
}

const source = types.satisfying<string>(
  "a string that says where the reference comes from",
  (value) => typeof value === "string" && value.trim() !== "",
);

const absoluteTolerance = types.satisfying<number | Quantity>(
  "a number or quantity from 0 up",
  (value) => types.nonNegative.convert(value instanceof Quantity ? value.value : value) !== undefined,
);

export const checks: Group = {
  title: "Checks and messages",
  summary: "Compare a result with an answer from elsewhere, raise an error, or show some text beside a block's result.",
  entries: [
    procedure({
      name: "expect",
      summary:
        "A documented answer: it gives `#t` if |actual − reference| ≤ atol + rtol·|reference| for every element, and is otherwise an error that shows both. With neither tolerance, only round-off is allowed.",
      example: `(expect (/ 22 7) 3.14159 :rtol 1e-3 :source "Archimedes' upper bound for π")\n;=> #t`,
      positional: {
        actual: required(types.anything, "What the engine gave."),
        reference: required(types.anything, "What it should be. One number may stand for every element of a vector."),
      },
      keywords: {
        atol: optional(absoluteTolerance, "The absolute tolerance. A plain number is in the reference's unit."),
        rtol: optional(types.nonNegative, "The tolerance relative to the reference."),
        source: required(source, "It says where the reference comes from: a formula, a paper's table or another code."),
        label: optional(types.string, "A name for this check in reports."),
      },
      run({ actual, reference, atol, rtol, source, label }, context) {
        const worst = worstOf(actual, reference, atol ?? 0, rtol ?? (atol === undefined ? roundOff : 0));
        const { error, tolerance, path } = worst;
        const passed = error <= tolerance;
        const shown = { actual: print(actual), reference: print(reference) };
        context.record({ label, source, ...shown, error, tolerance, passed });
        if (passed) return true;
        const wholes =
          path.length > 0 ? ` The actual value is ${shown.actual}, and the reference ${shown.reference}.` : "";
        throw new LispError(
          `expect failed${label ? ` (${label})` : ""}: ${describe(worst)}${wholes} Source: ${source}`,
        );
      },
    }),
    procedure({
      name: "error",
      summary: "Stops the block with an error.",
      example: `(error "The Courant number is too high:" 1.5)\n;=> error: The Courant number is too high: 1.5`,
      positional: { message: required(types.anything, "What went wrong.") },
      rest: { values: many(types.anything, "Values to show after it.") },
      run({ message, values }) {
        throw new LispError([print(message, { bare: true }), ...values.map((value) => print(value))].join(" "));
      },
    }),
    procedure({
      name: "display",
      summary: "Shows values beside the block's result, strings without their quotes.",
      example: `(begin (display "steps: " 10) (newline) 10)\n;=> 10`,
      rest: { values: required(types.anything, "What to show.") },
      run: ({ values }, context) => context.display(values.map((value) => print(value, { bare: true })).join("")),
    }),
    procedure({
      name: "write",
      summary: "Shows a value beside the block's result, with every digit and with its strings in quotes.",
      example: `(begin (write (/ 1 3)) "shown")\n;=> "shown"`,
      positional: { value: required(types.anything, "What to show.") },
      run: ({ value }, context) => context.display(print(value, { exact: true })),
    }),
    procedure({
      name: "newline",
      summary: "Starts a new line in what the block displays.",
      example: `(begin (display "one") (newline) (display "two") 2)\n;=> 2`,
      run: (_, context) => context.display("\n"),
    }),
  ],
};
