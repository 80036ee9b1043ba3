// What the words that run studies share: the cases of a grid, and how their failures are told.
import { LispError } from "../lisp/errors.ts";
import { printBriefly } from "../lisp/printer.ts";
import type { Task } from "../lisp/task.ts";
import type { Value } from "../lisp/values.ts";
import type { Context } from "./context.ts";

/** The most cases in one study, and the most failures that are told one by one. */
const [caseLimit, toldLimit] = [1_000_000, 10];

/** Stands in a study's results for a case that failed. No arithmetic takes it, so it cannot pass for a number. */
export class FailedCase {
  readonly typeName = "failed case";
  /** The case's arguments, in words. */
  readonly given: string;
  readonly error: string;

  constructor(given: string, error: string) {
    [this.given, this.error] = [given, error];
  }

  summary(): string {
    return `#<failed for ${this.given}>`;
  }
}

/** Every way to take one value of each parameter. The last changes fastest. */
export function gridOf(parameters: readonly (readonly Value[])[]): Value[][] {
  const count = parameters.some(({ length }) => length === 0) ? 0 : parameters.reduce((n, { length }) => n * length, 1);
  if (count > caseLimit) throw new LispError(`That study would have ${count} cases, and the limit is ${caseLimit}.`);
  if (count === 0) return [];
  return parameters.reduce<Value[][]>(
    (cases, values) => cases.flatMap((before) => values.map((value) => [...before, value])),
    [[]],
  );
}

export interface CaseOptions {
  /** The parameters' names. */
  readonly names?: readonly string[];
  /** Whether failures are only worth a note. */
  readonly isForeseen?: boolean;
  /** Why a result will not do, if so. */
  readonly faultOf?: (result: Value) => string | undefined;
}

/** Each case's result or failure. The failures are told beside the block's result. */
export function* runCases(
  context: Context,
  procedure: Value,
  cases: readonly Value[][],
  { names, isForeseen, faultOf }: CaseOptions = {},
): Task<Value[]> {
  const tell = isForeseen ? context.note : context.fail;
  let failures = 0;
  const results = (yield* context.study(procedure, cases)).map((end, i) => {
    const error = "error" in end ? end.error : faultOf?.(end.value);
    if (error === undefined) return (end as { value: Value }).value;
    const given = cases[i].map((value, j) => `${names ? `${names[j]} = ` : ""}${printBriefly(value)}`).join(", ");
    const place = "error" in end && end.position ? `, at line ${end.position.line}` : "";
    if (++failures <= toldLimit) tell(`Case ${i + 1} of ${cases.length} failed for ${given}${place}: ${error}`);
    return new FailedCase(given, error);
  });
  if (failures > toldLimit) tell(`In all, ${failures} of ${cases.length} cases failed.`);
  return results;
}
