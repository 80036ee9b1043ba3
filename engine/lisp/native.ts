import { enclosing, newSlots, type Closure, type Instruction, type Slots } from "./code.ts";
import { Frame, recursionLimit } from "./frame.ts";
import { translate } from "./translate.ts";
import type { Value } from "./values.ts";

/** Runs a call whose result is for a slot of `caller`, and gives the frame to go on with. Nothing if it cannot serve this call. */
export type Native = (callee: Closure, slots: Slots, caller: Frame, target: number) => Frame | undefined;

/** A procedure is translated on this call, by when the machine has spent about as long on it as that takes. */
export const callsToTranslate = 2000;
/** These two bound what it takes of the host's stack. Deeper calls go on from the machine's. */
const [mostSlots, mostDepth] = [100, 200];

function lookUp({ cell, a, b }: Instruction, { outer }: Closure): Value | undefined {
  return cell ? cell.value : enclosing(outer, a - 1)[b];
}

/** A procedure as machine code, if it can be. That changes nothing but its speed: it can pause, and then leaves ordinary frames. */
export function nativeOf(first: Closure): Native | undefined {
  const { code } = first;
  const translation = code.size <= mostSlots && translate(code, first, (instruction) => lookUp(instruction, first));
  if (!translation) return undefined;
  const { module, kinds, inputs, selves, inlined } = translation;
  const kept: number[][] = [];
  const keep = (isInnermost: number, ...state: number[]): number => (isInnermost || kept.length) && kept.push(state);
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(module), { env: { keep } });
  const run = exports.run as (...values: Value[]) => number;

  return (callee, slots, caller, target) => {
    const values = slots.slice(1, code.arity + 1);
    for (const input of inputs) values.push(lookUp(input, callee) ?? false);
    const holds =
      values.every((value) => typeof value === "number") &&
      selves.every((instruction) => lookUp(instruction, callee) === callee) &&
      inlined.every(({ cell, expected }) => cell?.value === expected);
    const depth = Math.min(mostDepth, recursionLimit - caller.depth - 1);
    if (!holds || depth < 1) return undefined;
    const result = run(...values, depth);
    if (kept.length === 0) caller.slots[target] = result;
    for (const [next, ...numbers] of kept.splice(0).reverse()) {
      const own = newSlots(code, callee.outer);
      numbers.forEach((number, i) => {
        own[i + 1] = kinds[i + 1] === "self" ? callee : kinds[i + 1] === "truth" ? number !== 0 : number;
      });
      caller = new Frame(code, own, caller, target);
      caller.next = next;
      target = code.instructions[next - 1]?.target;
    }
    return caller;
  };
}
