// The format of a pointwise program. Both TypeScript and AssemblyScript compile this file.
//
// An instruction is five 32-bit words: an opcode, a target and three operands. Each of the last four is an address, whose three
// low bits say how it moves as the program goes through its points, CHUNK at a time. With none it stays: it is CHUNK copies of
// one number, or an array that is indexed.

export const WORDS = 5;
export const CHUNK = 128;
/** An array with a value for each point. */
export const STREAM = 1;
/** An array of cell values, at the cell on one side of each face. Only for faces that come in runs. */
export const OWNER = 2;
export const NEIGHBOUR = 3;
/** Room for CHUNK points, of which each thread has its own. */
export const REGISTER = 4;

/** target = a */
export const COPY = 100;
/** target[i] = a[b[i]], for a whole array a and indices b. */
export const GATHER = 101;
/** target[b[i]] += a[i], for a whole array target and indices b. */
export const SCATTER = 102;
/** target[b[i]] -= a[i] */
export const SCATTER_LESS = 103;
/** target += a */
export const ADD_INTO = 104;
/** target -= a */
export const TAKE_FROM = 105;
