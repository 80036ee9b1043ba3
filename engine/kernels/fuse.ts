// Compiles a pointwise program (see instructions.ts) into one loop, whose values stay in the processor's registers. It does the
// interpreter's arithmetic in the interpreter's order, so the two give the same bits and either may run at any time.
import type { Arena } from "./arena.ts";
import { ADD_INTO, COPY, GATHER, NEIGHBOUR, OWNER, REGISTER, STREAM, TAKE_FROM, WORDS } from "./instructions.ts";
import * as op from "./opcodes.ts";
import * as w from "./wasm-writer.ts";

/** The loop's parameters, as assembly/pointwise.ts passes them for each chunk, and then its counter. All count bytes. */
const [PROGRAM, POINT, BYTES, AT] = [0, 1, 5, 6];
const starts: Readonly<Record<number, number>> = { [STREAM]: POINT, [OWNER]: 2, [NEIGHBOUR]: 3, [REGISTER]: 4 };

/** The operators that are one SIMD instruction, and how many operands each takes. */
const direct: Readonly<Record<number, readonly [instruction: number, operands: number]>> = {
  [op.add]: [240, 2],
  [op.subtract]: [241, 2],
  [op.multiply]: [242, 2],
  [op.divide]: [243, 2],
  [op.min]: [244, 2],
  [op.max]: [245, 2],
  [op.abs]: [236, 1],
  [op.negate]: [237, 1],
  [op.sqrt]: [239, 1],
  [op.ceil]: [116, 1],
  [op.floor]: [117, 1],
};
const [EQUAL, UNEQUAL, NOT, AND, OR, SELECT] = [71, 72, 77, 78, 80, 82];
const comparisons: Readonly<Record<number, number>> = { [op.less]: 73, [op.lessOrEqual]: 75, [op.equal]: EQUAL };

/** A pair of points. A truth is held as a mask of bits until it is needed as 0 or 1. */
interface Pair {
  readonly code: w.Code;
  readonly isMask?: boolean;
}

const asNumber = ({ code, isMask }: Pair): w.Code => (isMask ? w.simd(AND, code, w.splat(w.real(1))) : code);
const asMask = ({ code, isMask }: Pair): w.Code => (isMask ? code : w.simd(UNEQUAL, code, w.splat(w.real(0))));

function operate(opcode: number, operands: readonly Pair[]): Pair {
  const [a, b, c] = operands.map(asNumber);
  if (opcode in direct) return { code: w.simd(direct[opcode][0], [a, b].slice(0, direct[opcode][1])) };
  if (opcode in comparisons) return { code: w.simd(comparisons[opcode], a, b), isMask: true };
  const [p, q] = operands.map(asMask);
  if (opcode === op.and || opcode === op.or) return { code: w.simd(opcode === op.and ? AND : OR, p, q), isMask: true };
  if (opcode === op.not) return { code: w.simd(NOT, p), isMask: true };
  if (opcode === op.select) return { code: w.simd(SELECT, b, c, p) };
  const one = (lane: number): w.Code => w.callImport(w.integer(opcode), w.lane(a, lane), w.lane(b, lane), w.real(0));
  return { code: w.pairOf(one(0), one(1)) };
}

/** Writes the loop for the first `length` instructions. Of their addresses it keeps only which are alike, and how they move. */
function write(words: Int32Array, length: number): Uint8Array<ArrayBuffer> {
  const [setUp, body]: w.Code[][] = [[], []];
  const pointers = new Map<number, number>();
  const values = new Map<number, Pair>();
  const firstPair = AT + 1 + (WORDS - 1) * length;
  let pairs = 0;

  /** The address in a word, at the chunk's first point. */
  const base = (word: number, shift?: w.Code): w.Code => {
    if (!pointers.has(words[word])) {
      const kind = words[word] & 7;
      const address = w.subtract(w.loadInteger(w.get(PROGRAM), 4 * word), w.integer(kind));
      const start = kind in starts ? w.get(starts[kind]) : shift;
      pointers.set(words[word], AT + 1 + pointers.size);
      setUp.push(w.set(AT + pointers.size, start ? w.add(address, start) : address));
    }
    return w.get(pointers.get(words[word]) as number);
  };
  const moving = (word: number): w.Code => w.add(base(word), w.get(AT));
  const keep = ({ code, isMask }: Pair, where: w.Code[] = body): Pair => {
    where.push(w.set(firstPair + pairs, code));
    return { code: w.get(firstPair + pairs++), isMask };
  };
  const read = (word: number): Pair => {
    const isUniform = (words[word] & 7) === 0;
    const load = (): Pair =>
      keep({ code: w.loadPair(isUniform ? base(word) : moving(word)) }, isUniform ? setUp : body);
    return values.get(words[word]) ?? (values.set(words[word], load()).get(words[word]) as Pair);
  };
  // A chunk may end in half a pair, and the point after it may be another thread's.
  const store = (word: number, value: Pair): void => {
    const { code } = keep({ code: asNumber(value) });
    const whole = w.below(w.add(w.get(AT), w.integer(8)), w.get(BYTES));
    body.push(w.either(whole, w.storePair(moving(word), code), w.storeLow(moving(word), code)));
  };

  for (let word = 0; word < length * WORDS; word += WORDS) {
    const [opcode, target, a, b, c] = [words[word], word + 1, word + 2, word + 3, word + 4];
    let value: Pair;
    if (opcode === GATHER) {
      const indices = w.add(base(b, w.shiftRight(w.get(POINT), 1)), w.shiftRight(w.get(AT), 1));
      const [low, high] = [0, 4].map((offset) => w.add(base(a), w.shiftLeft(w.loadInteger(indices, offset), 3)));
      value = { code: w.loadApart(low, high) };
    } else if (opcode === ADD_INTO || opcode === TAKE_FROM) {
      const operands = [{ code: w.loadPair(moving(target)) }, read(a)];
      value = operate(opcode === ADD_INTO ? op.add : op.subtract, operands);
    } else {
      value = opcode === COPY ? read(a) : operate(opcode, [a, b, c].map(read));
    }
    if ((words[target] & 7) === REGISTER) values.set(words[target], keep(value));
    else store(target, value);
  }
  // What the instructions after the loop take from registers must be there.
  for (let word = length * WORDS + 2; word < words.length; word += WORDS)
    if ((words[word] & 7) === REGISTER) body.push(w.storePair(moving(word), asNumber(read(word))));

  const step = w.set(AT, w.add(w.get(AT), w.integer(16)));
  const frame = { parameters: AT, integers: firstPair - AT, pairs };
  return w.moduleOf(frame, [setUp, w.repeat([body, step], w.below(w.get(AT), w.get(BYTES)))]);
}

/** The compiler's time grows faster than a loop's length, and a long one has more values than there are registers. */
const LONGEST = 600;
let lastId = 0;

/** The address of a program's `Loop` (see assembly/pointwise.ts), or 0 if one would gain nothing. It serves for any arrays. */
export function fuse(words: Int32Array, arena: Arena): number {
  let length = 0;
  while (length * WORDS < words.length && words[length * WORDS] <= GATHER) length++;
  // A chunk's first sum may go in the loop. A second must wait for all of the first, or the order of adding would change.
  if (words[length * WORDS] === ADD_INTO || words[length * WORDS] === TAKE_FROM) length++;
  if (length < 2 || length > LONGEST) return 0;
  const bytes = write(words, length);
  const loop = arena.i32(3 + Math.ceil(bytes.length / 4));
  loop.set([++lastId, length, bytes.length]);
  new Uint8Array(loop.buffer, loop.byteOffset + 12).set(bytes);
  return loop.byteOffset;
}
