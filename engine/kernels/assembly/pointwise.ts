// Runs a program of pointwise operators over long arrays, a chunk at a time so that its registers stay in cache.
import { ADD_INTO, CHUNK, COPY, GATHER, NEIGHBOUR, OWNER, REGISTER, SCATTER, SCATTER_LESS, STREAM, TAKE_FROM, WORDS } from "../instructions";
import * as op from "../opcodes";
import { at, int, scaled } from "./shared/arrays";
import { Job, rank, share, theJob } from "./shared/team";
import { digamma, erf, erfc, gamma } from "./shared/special-functions";

/** One operator on numbers. */
export function calculate(code: i32, a: f64, b: f64, c: f64): f64 {
  switch (code) {
    case op.add:
      return a + b;
    case op.subtract:
      return a - b;
    case op.multiply:
      return a * b;
    case op.divide:
      return a / b;
    case op.negate:
      return -a;
    case op.abs:
      return abs(a);
    case op.min:
      return min(a, b);
    case op.max:
      return max(a, b);
    case op.sqrt:
      return sqrt(a);
    case op.floor:
      return floor(a);
    case op.ceil:
      return ceil(a);
    case op.round:
      return nearest(a);
    case op.truncate:
      return trunc(a);
    case op.less:
      return f64(a < b);
    case op.lessOrEqual:
      return f64(a <= b);
    case op.equal:
      return f64(a == b);
    case op.and:
      return f64(a != 0 && b != 0);
    case op.or:
      return f64(a != 0 || b != 0);
    case op.not:
      return f64(a == 0);
    case op.select:
      return a != 0 ? b : c;
    case op.power:
      return Math.pow(a, b);
    case op.remainder:
      return a % b;
    case op.modulo:
      return modulo(a, b);
    case op.sign:
      return Math.sign(a);
    case op.atan2:
      return a == 0 && b == 0 ? 0 : Math.atan2(a, b);
    case op.wrapAngle:
      return a - 2 * Math.PI * floor(a / (2 * Math.PI) + 0.5);
    case op.exp:
      return Math.exp(a);
    case op.expm1:
      return Math.expm1(a);
    case op.log:
      return Math.log(a);
    case op.log1p:
      return Math.log1p(a);
    case op.log10:
      return Math.log10(a);
    case op.sin:
      return Math.sin(a);
    case op.cos:
      return Math.cos(a);
    case op.tan:
      return Math.tan(a);
    case op.asin:
      return Math.asin(a);
    case op.acos:
      return Math.acos(a);
    case op.atan:
      return Math.atan(a);
    case op.sinh:
      return Math.sinh(a);
    case op.cosh:
      return Math.cosh(a);
    case op.tanh:
      return Math.tanh(a);
    case op.asinh:
      return Math.asinh(a);
    case op.acosh:
      return Math.acosh(a);
    case op.atanh:
      return Math.atanh(a);
    case op.erf:
      return erf(a);
    case op.erfc:
      return erfc(a);
    case op.gamma:
      return gamma(a);
    case op.digamma:
      return digamma(a);
    default:
      return NaN;
  }
}

/** The remainder with the divisor's sign. */
function modulo(a: f64, b: f64): f64 {
  const rest = a % b;
  return rest != 0 && rest < 0 != b < 0 ? rest + b : rest;
}

/** The operators up to `select` on two points at once. `code` is a constant wherever this is inlined. */
function pair(code: i32, a: v128, b: v128, c: v128): v128 {
  const zero = f64x2.splat(0);
  const one = f64x2.splat(1);
  if (code == op.add) return f64x2.add(a, b);
  if (code == op.subtract) return f64x2.sub(a, b);
  if (code == op.multiply) return f64x2.mul(a, b);
  if (code == op.divide) return f64x2.div(a, b);
  if (code == op.negate) return f64x2.neg(a);
  if (code == op.abs) return f64x2.abs(a);
  if (code == op.min) return f64x2.min(a, b);
  if (code == op.max) return f64x2.max(a, b);
  if (code == op.sqrt) return f64x2.sqrt(a);
  if (code == op.less) return v128.and(f64x2.lt(a, b), one);
  if (code == op.lessOrEqual) return v128.and(f64x2.le(a, b), one);
  if (code == op.equal) return v128.and(f64x2.eq(a, b), one);
  if (code == op.and) return v128.and(v128.and(f64x2.ne(a, zero), f64x2.ne(b, zero)), one);
  if (code == op.or) return v128.and(v128.or(f64x2.ne(a, zero), f64x2.ne(b, zero)), one);
  if (code == op.not) return v128.and(f64x2.eq(a, zero), one);
  return v128.bitselect(b, c, f64x2.ne(a, zero));
}

/** Four points a turn. It may run three points past `bytes`, which an arena's padding allows. */
function pairs(code: i32, to: usize, a: usize, b: usize, c: usize, bytes: usize): void {
  for (let i: usize = 0; i < bytes; i += 32) {
    v128.store(to + i, inline.always(pair(code, v128.load(a + i), v128.load(b + i), v128.load(c + i))));
    v128.store(to + i, inline.always(pair(code, v128.load(a + i, 16), v128.load(b + i, 16), v128.load(c + i, 16))), 16);
  }
}

function pointwise(code: i32, to: usize, a: usize, b: usize, c: usize, bytes: usize): void {
  if (code == op.multiply) inline.always(pairs(op.multiply, to, a, b, c, bytes));
  else if (code == op.add) inline.always(pairs(op.add, to, a, b, c, bytes));
  else if (code == op.subtract) inline.always(pairs(op.subtract, to, a, b, c, bytes));
  else if (code == op.divide) inline.always(pairs(op.divide, to, a, b, c, bytes));
  else if (code == op.negate) inline.always(pairs(op.negate, to, a, b, c, bytes));
  else if (code == op.select) inline.always(pairs(op.select, to, a, b, c, bytes));
  else if (code == op.abs) inline.always(pairs(op.abs, to, a, b, c, bytes));
  else if (code == op.min) inline.always(pairs(op.min, to, a, b, c, bytes));
  else if (code == op.max) inline.always(pairs(op.max, to, a, b, c, bytes));
  else if (code == op.sqrt) inline.always(pairs(op.sqrt, to, a, b, c, bytes));
  else if (code == op.less) inline.always(pairs(op.less, to, a, b, c, bytes));
  else if (code == op.lessOrEqual) inline.always(pairs(op.lessOrEqual, to, a, b, c, bytes));
  else if (code == op.equal) inline.always(pairs(op.equal, to, a, b, c, bytes));
  else if (code == op.and) inline.always(pairs(op.and, to, a, b, c, bytes));
  else if (code == op.or) inline.always(pairs(op.or, to, a, b, c, bytes));
  else if (code == op.not) inline.always(pairs(op.not, to, a, b, c, bytes));
  else for (let i: usize = 0; i < bytes; i += 8) store<f64>(to + i, calculate(code, load<f64>(a + i), load<f64>(b + i), 0));
}

function indexed(array: usize, indices: usize, byte: usize): usize {
  return array + (usize(load<i32>(indices + (byte >> 1))) << 3);
}

function gather(to: usize, from: usize, indices: usize, bytes: usize): void {
  for (let i: usize = 0; i < bytes; i += 8) store<f64>(to + i, load<f64>(inline.always(indexed(from, indices, i))));
}

function scatter(to: usize, from: usize, indices: usize, bytes: usize, sign: f64): void {
  for (let i: usize = 0; i < bytes; i += 8) {
    const cell = inline.always(indexed(to, indices, i));
    store<f64>(cell, load<f64>(cell) + sign * load<f64>(from + i));
  }
}

/** Unlike the operators, it touches no point past `bytes`. */
function addInto(to: usize, from: usize, bytes: usize, sign: f64): void {
  const factor = f64x2.splat(sign);
  let i: usize = 0;
  for (; i + 16 <= bytes; i += 16) v128.store(to + i, f64x2.add(v128.load(to + i), f64x2.mul(factor, v128.load(from + i))));
  if (i < bytes) store<f64>(to + i, load<f64>(to + i) + sign * load<f64>(from + i));
}

/** How far the chunk in hand lies from the start of each kind of array, in bytes. */
let point: usize = 0;
let owner: usize = 0;
let neighbour: usize = 0;
let registers: usize = 0;

function operand(word: usize): usize {
  const address = load<usize>(word);
  const kind = address & 7;
  return address - kind + (kind == REGISTER ? registers : kind == STREAM ? point : kind == OWNER ? owner : kind == NEIGHBOUR ? neighbour : 0);
}

function runChunk(program: usize, end: usize, bytes: usize): void {
  for (let word = program; word < end; word += WORDS * 4) {
    const code = load<i32>(word);
    const to = inline.always(operand(word + 4));
    const a = inline.always(operand(word + 8));
    const b = inline.always(operand(word + 12));
    if (code < COPY) pointwise(code, to, a, b, inline.always(operand(word + 16)), bytes);
    else if (code == ADD_INTO || code == TAKE_FROM) addInto(to, a, bytes, code == ADD_INTO ? 1 : -1);
    else if (code == GATHER) gather(to, a, b + (point >> 1), bytes);
    else if (code == SCATTER || code == SCATTER_LESS) scatter(to, a, b + (point >> 1), bytes, code == SCATTER ? 1 : -1);
    else scaled(to, 1, a, i32(bytes >> 3));
  }
}

/** A program's first instructions, as engine/kernels/fuse.ts compiles them. The module's bytes follow. */
@unmanaged
class Loop {
  id: i32;
  instructions: i32;
  bytes: i32;
}

/** Puts a loop into this thread's table, and gives its place there. */
declare function install(id: i32, address: usize, bytes: i32): u32;
let installed = 0;
let slot: u32 = 0;

function runPart(job: Job, from: i32, to: i32): f64 {
  const program = job.a, end = job.b, runs = job.c, loop = changetype<Loop>(job.e);
  const rest = job.e ? program + usize(loop.instructions) * WORDS * 4 : program;
  if (job.e && loop.id != installed) slot = install((installed = loop.id), job.e + offsetof<Loop>(), loop.bytes);
  registers = usize(rank) * job.d;
  for (let first = 0, run = 0; first < to; run += 3) {
    const count = runs ? int(runs, run) : to;
    for (let i = max(0, from - first), last = min(count, to - first); i < last; i += CHUNK) {
      point = at(0, first + i);
      owner = runs ? at(0, int(runs, run + 1) + i) : 0;
      neighbour = runs ? at(0, int(runs, run + 2) + i) : 0;
      const bytes = at(0, min(CHUNK, last - i));
      if (rest > program) call_indirect<void>(slot, program, point, owner, neighbour, registers, bytes);
      if (rest < end) runChunk(rest, end, bytes);
    }
    first += count;
  }
  return 0;
}

/**
 * Runs `length` instructions (see instructions.ts) over `points` points. If there are `runs` (see engine/mesh/runs.ts), the
 * points are the inner faces. Threads share the work if each has its own registers, `registerBytes` on from the last one's.
 * `loop` is 0, or the program's `Loop`.
 */
export function runProgram(program: usize, length: i32, points: i32, runs: usize, registerBytes: i32, loop: usize): void {
  const job = theJob();
  job.a = program;
  job.b = program + usize(length) * WORDS * 4;
  job.c = runs;
  job.d = registerBytes;
  job.e = loop;
  if (registerBytes) share(runPart, points);
  else runPart(job, 0, points);
}
