import { Coupled, Equation } from "../../engine/equation/equation.ts";
import { Expression } from "../../engine/field/expression.ts";
import { Figure } from "../../engine/plot/figure.ts";
import { LiveView, type Slider } from "../../engine/plot/live-view.ts";
import { isViewable } from "../../engine/plot/viewer.ts";
import { Simulation } from "../../engine/simulation/simulation.ts";
import { typesetEquation, type TypesetEquation } from "../../engine/typeset/equation.ts";
import type { BlockReport, BlockResult } from "../../engine/workbook/block.ts";
import { reportOf } from "../../engine/workbook/session.ts";

/** A block's result as a page shows it. It is plain data, and the build and the browser make it in the same way. */
export interface Row extends BlockReport {
  /** A digest of the value's every bit, by which a browser's result is compared with the build's. */
  readonly fingerprint: string;
  /** A `figure` or `live` view is shown at once. A mesh, scenario or simulation is shown `on-request`. */
  readonly picture?: "figure" | "live" | "on-request";
  readonly caption?: string;
  /** For a live view, the controls that it will have. */
  readonly controls?: { readonly playable: boolean; readonly sliders: readonly Slider[] };
  readonly equations: readonly TypesetEquation[];
}

/** The name under which each expression was first defined, so that an equation is typeset in its author's terms. */
const names = new WeakMap<Expression, string>();

/** The equations that were results themselves, and need not be typeset again when they are coupled. */
const shownAlone = new WeakSet<Equation>();

/** Call it on each block's result in turn. */
export function rowOf(result: BlockResult): Row {
  const { value, isDefinition, block } = result;
  const [, name] = /^\(\s*define\s+([^\s()]+)/.exec(block.source) ?? [];
  if (name && value instanceof Expression && !names.has(value)) names.set(value, name);
  if (value instanceof Equation) shownAlone.add(value);
  const inMatrix = value instanceof Coupled ? value.equations.filter((each) => !shownAlone.has(each)) : [];
  const equations = value instanceof Equation ? [value] : inMatrix;
  const drawn = value instanceof Figure || value instanceof LiveView ? value : undefined;
  const shown = drawn && !isDefinition ? (value instanceof Figure ? "figure" : "live") : undefined;
  return {
    ...reportOf(result),
    fingerprint: fingerprintOf(result),
    picture: shown ?? (isViewable(value) ? "on-request" : undefined),
    caption: drawn?.options.caption,
    controls: value instanceof LiveView ? { playable: !value.steady, sliders: value.sliders } : undefined,
    equations: equations.map((equation) => typesetEquation(equation, (part) => names.get(part))),
  };
}

/** FNV-1a, over 32-bit words. */
function fingerprintOf({ value, printed, output, answers }: BlockResult): string {
  const number = new Float64Array(1);
  const words = new Uint32Array(number.buffer);
  let hash = 0x811c9dc5;
  const mix = (word: number): void => {
    hash = Math.imul(hash ^ word, 0x01000193);
    hash ^= hash >>> 15;
  };
  const add = (part: unknown): void => {
    if (typeof part === "string") for (let i = 0; i < part.length; i++) mix(part.charCodeAt(i));
    else if (Array.isArray(part) || part instanceof Float64Array) part.forEach(add);
    else if (typeof part === "number" && !Number.isNaN(part)) {
      number[0] = part;
      mix(words[0]);
      mix(words[1]);
    } else if (part instanceof Simulation)
      for (const field of part.scenario.fields) if (field.form.kind === "field") add(part.values(field));
  };
  add([printed, output, answers.map(({ error }) => error), value]);
  return (hash >>> 0).toString(36);
}
