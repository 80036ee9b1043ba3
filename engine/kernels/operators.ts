import { kernels } from "./load.ts";
import * as opcodes from "./opcodes.ts";

/** A function of one, two or (`select`) three numbers that the kernels can take point by point. */
export type Operator = keyof typeof opcodes;

export { opcodes };

/** An operator on plain numbers. Unlike JavaScript's `Math`, it gives the same bits in every browser. */
export function calculate(operator: Operator, a: number, b = 0, c = 0): number {
  return kernels().calculate(opcodes[operator], a, b, c);
}
