// Shares one kernel among threads. The work is cut into parts by its size alone, and their results are added in order, so the
// bits are the same however many threads there are, and whichever of them takes a part.
import { LARGE, MOST_THREADS } from "../../team-limits";
import { real, setReal } from "./arrays";

const GRAIN = 16384;
const MOST_PARTS = 256;

/** The job in hand. It lies in the memory that all threads see, where a module's own globals do not. */
@unmanaged
export class Job {
  /** Parts that no thread has taken yet, parts that are finished, and helpers that have joined and that sleep. */
  left: i32;
  done: i32;
  helpers: i32;
  sleepers: i32;
  parts: i32;
  length: i32;
  grain: i32;
  work: usize;
  /** The kernel's arguments. */
  a: usize;
  b: usize;
  c: usize;
  d: usize;
  e: usize;
  alpha: f64;
  beta: f64;
}

/** A kernel on the entries from one index up to another. */
export type Work = (job: Job, from: i32, to: i32) => f64;

export function theJob(): Job {
  return changetype<Job>((__heap_base + 63) & ~63);
}

function results(): usize {
  return changetype<usize>(theJob()) + 128;
}

/** A counter for each part to show its progress on, each in a cache line of its own. */
export function progressOf(part: i32): usize {
  return results() + 8 * MOST_PARTS + 64 * part;
}

/** Where the memory that the team needs ends. */
export function teamEnd(): usize {
  return progressOf(MOST_THREADS);
}

function counter(offset: usize): usize {
  return changetype<usize>(theJob()) + offset;
}

/** 0 on the thread that owns the job, and from 1 up on its helpers. */
export let rank = 0;

// On a busy machine a helper may lose its core while it holds a part, and all must wait for it. The owner then does the next
// jobs alone, and for twice as many each time that this happens again.
/** Turns of a waiting loop that make about a millisecond. */
const PATIENCE = 1500000;
let waited = 0;
let alone = 0;
let penalty = 0;

/** How many threads the next job can count on. */
export function teamSize(): i32 {
  return alone > 0 ? 1 : 1 + atomic.load<i32>(counter(offsetof<Job>("helpers")));
}

/** Waits until a counter has reached a value, and gives what it then holds. */
export function waitFor(address: usize, least: i32): i32 {
  let value = atomic.load<i32>(address);
  for (; value < least; value = atomic.load<i32>(address)) waited += i32(waited <= PATIENCE);
  return value;
}

function doPart(job: Job, part: i32): void {
  setReal(results(), part, changetype<Work>(job.work)(job, part * job.grain, min(job.length, (part + 1) * job.grain)));
}

/** Takes parts, in order, until none is left. */
function takeParts(job: Job): void {
  const address = counter(offsetof<Job>("left"));
  for (let left = atomic.load<i32>(address); left > 0; left = atomic.load<i32>(address)) {
    if (atomic.cmpxchg<i32>(address, left, left - 1) != left) continue;
    doPart(job, job.parts - left);
    atomic.add<i32>(counter(offsetof<Job>("done")), 1);
  }
}

/** Does the work in parts of `grain` entries, and gives the sum of their results. */
export function inParts(work: Work, length: i32, grain: i32): f64 {
  const job = theJob();
  const parts = (length + grain - 1) / grain;
  job.work = changetype<usize>(work);
  job.length = length;
  job.grain = grain;
  job.parts = parts;
  if (parts == 1 || teamSize() == 1) {
    alone = max(0, alone - 1);
    for (let part = 0; part < parts; part++) doPart(job, part);
  } else {
    waited = 0;
    atomic.store<i32>(counter(offsetof<Job>("done")), 0);
    atomic.store<i32>(counter(offsetof<Job>("left")), parts);
    if (atomic.load<i32>(counter(offsetof<Job>("sleepers"))) > 0) atomic.notify(counter(offsetof<Job>("left")), MOST_THREADS);
    takeParts(job);
    waitFor(counter(offsetof<Job>("done")), parts);
    if (waited > PATIENCE) alone = penalty = min(2 * penalty + 8, 2048);
    else penalty -= (penalty + 15) >> 4;
  }
  let sum = 0.0;
  for (let part = 0; part < parts; part++) sum += real(results(), part);
  return sum;
}

/** The same for work on `length` items of `size` entries each. Every part but the last has a multiple of four items. */
export function share(work: Work, length: i32, size: i32 = 1): f64 {
  if (i64(length) * size < LARGE) return work(theJob(), 0, length);
  return inParts(work, length, (max(GRAIN / size, length / MOST_PARTS) + 4) & ~3);
}

/** Does the work in parts on this thread alone. A browser optimises a function between calls, never during a long first one. */
export function inTurn(work: Work, length: i32): f64 {
  let sum = 0.0;
  for (let from = 0; from < length; from += GRAIN) sum += work(theJob(), from, min(length, from + GRAIN));
  return sum;
}

/** The largest result of the parts of the last `inParts`. */
export function largestPart(): f64 {
  let largest = 0.0;
  for (let part = 0; part < theJob().parts; part++) largest = max(largest, real(results(), part));
  return largest;
}

/** The same for the last `share` over this many entries, whose sum was `sum`. */
export function largestResult(length: i32, sum: f64): f64 {
  return length < LARGE ? sum : largestPart();
}

/** About a tenth of a millisecond, which bridges the gap between one kernel of a solve and the next. */
const SPINS = 200000;

export function serve(): void {
  const left = counter(offsetof<Job>("left"));
  rank = atomic.add<i32>(counter(offsetof<Job>("helpers")), 1) + 1;
  while (true) {
    for (let spins = 0; spins < SPINS; spins++) {
      if (atomic.load<i32>(left) == 0) continue;
      takeParts(theJob());
      spins = 0;
    }
    atomic.add<i32>(counter(offsetof<Job>("sleepers")), 1);
    atomic.wait<i32>(left, 0, -1);
    atomic.sub<i32>(counter(offsetof<Job>("sleepers")), 1);
  }
}
