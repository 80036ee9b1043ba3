// The format of a pointwise program. Both TypeScript and AssemblyScript compile this file.
//
// An instruction is five 32-bit words: an opcode, a target and three operands. Each of the last four is an address.
// With the bit STREAM set it is a whole array, read or written CHUNK points at a time; without, a register of CHUNK points.

export const WORDS = 5;
export const CHUNK = 128;
export const STREAM = 1;

/** target = a */
export const COPY = 100;
/** target[i] = a[b[i]], for a whole array a and indices b, neither marked as a stream. */
export const GATHER = 101;
/** target[b[i]] += a[i], for a whole array target and indices b, neither marked as a stream. */
export const SCATTER = 102;
/** target[b[i]] += a[i] and target[c[i]] -= a[i]: what leaves one cell enters the other. */
export const EXCHANGE = 103;
