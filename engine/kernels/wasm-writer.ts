// The few parts of WebAssembly's binary format that a fused loop and a translated procedure need.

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
export const name = (text: string): Code => list(Array.from(text, (letter) => letter.charCodeAt(0)));
const section = (id: number, ...items: Code[]): Code => [id, sized(list(items))];

export const I32 = 0x7f;
export const F64 = 0x7c;
const V128 = 0x7b;

export const signature = (takes: number[], gives: number[]): Code => [0x60, list(takes), list(gives)];

/** A SIMD instruction by its number, after its operands. */
export const simd = (number: number, ...operands: Code[]): Code => [operands, 0xfd, unsigned(number)];
export const get = (local: number): Code => [0x20, unsigned(local)];
export const set = (local: number, value: Code): Code => [value, 0x21, unsigned(local)];
const signed = (value: number): Code => (value < 64 ? value : [(value & 127) | 128, signed(value >>> 7)]);
/** For a number that is not negative. */
export const integer = (value: number): Code => [0x41, signed(value)];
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

/** A module that imports one function and exports one, `run`. `types` are theirs, and each of `locals` is a count and a type. */
export function moduleWith(
  types: Code[],
  imports: Code[],
  locals: Code[],
  body: Code,
  globals: Code[] = [],
): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(
    bytesOf([
      [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
      section(1, ...types),
      section(2, ...imports),
      section(3, 1),
      section(6, ...globals),
      section(7, [name("run"), 0, 1]),
      section(10, sized([list(locals), body, 0x0b])),
    ]),
  );
}

/** Such a module for a loop. It imports the kernels' `memory` and their `calculate`. */
export function moduleOf({ parameters, integers, pairs }: Frame, body: Code): Uint8Array<ArrayBuffer> {
  const sharedMemory = [2, 3, 1, unsigned(65536)];
  const addresses = Array.from({ length: parameters }, () => I32);
  return moduleWith(
    [signature([I32, F64, F64, F64], [F64]), signature(addresses, [])],
    [
      [name("env"), name("calculate"), 0, 0],
      [name("env"), name("memory"), sharedMemory],
    ],
    [
      [unsigned(integers), I32],
      [unsigned(pairs), V128],
    ],
    body,
  );
}
