// The few parts of WebAssembly's binary format that a fused loop needs.

/** Bytes, in arrays that may nest. */
export type Code = number | readonly Code[];

/** A number that is not negative, seven bits to a byte. */
export function unsigned(value: number): number[] {
  return value < 128 ? [value] : [(value & 127) | 128, ...unsigned(value >>> 7)];
}

function bytesOf(code: Code, into: number[] = []): number[] {
  if (typeof code === "number") into.push(code);
  else for (const part of code) bytesOf(part, into);
  return into;
}

const list = (items: readonly Code[]): Code => [unsigned(items.length), items];
const sized = (code: Code): Code => list(bytesOf(code));
const name = (text: string): Code => list(Array.from(text, (letter) => letter.charCodeAt(0)));
const section = (id: number, ...items: Code[]): Code => [id, sized(list(items))];

const [I32, F64, V128, FUNCTION] = [0x7f, 0x7c, 0x7b, 0x60];

/** A SIMD instruction by its number, after its operands. */
export const simd = (number: number, ...operands: Code[]): Code => [operands, 0xfd, unsigned(number)];
export const get = (local: number): Code => [0x20, unsigned(local)];
export const set = (local: number, value: Code): Code => [value, 0x21, unsigned(local)];
/** For a number from 0 to 63. */
export const integer = (value: number): Code => [0x41, value];
export const real = (value: number): Code => [0x44, [...new Uint8Array(Float64Array.of(value).buffer)]];
export const add = (a: Code, b: Code): Code => [a, b, 0x6a];
export const subtract = (a: Code, b: Code): Code => [a, b, 0x6b];
export const shiftLeft = (a: Code, bits: number): Code => [a, integer(bits), 0x74];
export const shiftRight = (a: Code, bits: number): Code => [a, integer(bits), 0x76];
export const below = (a: Code, b: Code): Code => [a, b, 0x49];
export const loadInteger = (address: Code, offset: number): Code => [address, 0x28, 0, unsigned(offset)];
export const loadPair = (address: Code): Code => [simd(0, address), 0, 0];
export const storePair = (address: Code, value: Code): Code => [simd(11, address, value), 0, 0];
/** The numbers at two addresses, as a pair. */
export const loadApart = (low: Code, high: Code): Code => [simd(87, high, [simd(93, low), 0, 0]), 0, 0, 1];
export const storeLow = (address: Code, value: Code): Code => [simd(91, address, value), 0, 0, 0];
export const splat = (value: Code): Code => simd(20, value);
export const lane = (pair: Code, index: number): Code => [simd(33, pair), index];
export const pairOf = (low: Code, high: Code): Code => [simd(34, splat(low), high), 1];
export const callImport = (...args: Code[]): Code => [args, 0x10, 0];
export const either = (condition: Code, yes: Code, no: Code): Code => [condition, 0x04, 0x40, yes, 0x05, no, 0x0b];
/** Runs the body, and again for as long as the condition holds. */
export const repeat = (body: Code, condition: Code): Code => [0x03, 0x40, body, condition, 0x0d, 0, 0x0b];

/** How many integer parameters a function has, and how many further locals of each kind follow them. */
export interface Frame {
  readonly parameters: number;
  readonly integers: number;
  readonly pairs: number;
}

/** A module that exports one function, `run`. It imports the kernels' `memory`, and their `calculate` as its function 0. */
export function moduleOf({ parameters, integers, pairs }: Frame, body: Code): Uint8Array<ArrayBuffer> {
  const sharedMemory = [2, 3, 1, unsigned(65536)];
  const locals = list([
    [unsigned(integers), I32],
    [unsigned(pairs), V128],
  ]);
  return Uint8Array.from(
    bytesOf([
      [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
      section(
        1,
        [FUNCTION, list([I32, F64, F64, F64]), list([F64])],
        [FUNCTION, list(Array.from({ length: parameters }, () => I32)), 0],
      ),
      section(2, [name("env"), name("calculate"), 0, 0], [name("env"), name("memory"), sharedMemory]),
      section(3, 1),
      section(7, [name("run"), 0, 1]),
      section(10, sized([locals, body, 0x0b])),
    ]),
  );
}
