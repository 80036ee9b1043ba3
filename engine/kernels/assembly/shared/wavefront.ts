// Shares a sweep of a grid among threads. A large grid is swept a line at a time: a row in 2D, and a layer in 3D. Each thread takes
// one stretch of every line, and keeps a little behind the thread before it. The arithmetic is that of one thread.
import { LARGE } from "../../team-limits";
import { Stencil } from "./matrices";
import { inParts, Job, largestPart, progressOf, teamSize, theJob, waitFor, Work } from "./team";

/** A stretch that is shorter than this spends more on keeping in step than on sweeping. */
const SHORTEST_STRETCH = 192;

export function lineOf(a: Stencil): i32 {
  return a.nz > 1 ? a.nx * a.ny : a.nx;
}

/** How many stretches the next sweep has. With several, a line's start may read the end of the line before while that is unwritten. */
export function stretchesOf(a: Stencil): i32 {
  return a.length < LARGE ? 1 : max(1, min(teamSize(), lineOf(a) / SHORTEST_STRETCH));
}

/** One stretch of every line. The job's `alpha` is the sweep, and `beta` says whether stretches and lines go in reverse. */
function sweepStretch(job: Job, part: i32, _next: i32): f64 {
  const a = changetype<Stencil>(job.a);
  const sweep = changetype<Work>(usize(job.alpha));
  const reverse = job.beta != 0;
  const line = lineOf(a);
  const lines = (a.nx * a.ny * a.nz) / line;
  const stretch = reverse ? job.parts - 1 - part : part;
  const width = (line / job.parts) & ~3;
  const from = stretch * width;
  const to = stretch == job.parts - 1 ? line : from + width;
  let largest = 0.0;
  for (let done = 0, cleared = part == 0 ? lines : 0; done < lines; done++) {
    if (cleared <= done) cleared = waitFor(progressOf(part - 1), done + 1);
    const first = line * (reverse ? lines - 1 - done : done);
    largest = max(largest, sweep(job, first + from, first + to));
    if (done % 4 == 3 || done == lines - 1) atomic.store<i32>(progressOf(part), done + 1);
  }
  return largest;
}

/** Sweeps the grid that is the job's `a`, and gives the largest result. A stretch starts a multiple of four cells into its line. */
export function sweepGrid(sweep: Work, reverse: bool, stretches: i32): f64 {
  const job = theJob();
  const length = changetype<Stencil>(job.a).length;
  if (length < LARGE) return sweep(job, 0, length);
  job.alpha = f64(changetype<usize>(sweep));
  job.beta = f64(reverse);
  for (let part = 0; part < stretches; part++) atomic.store<i32>(progressOf(part), 0);
  inParts(sweepStretch, stretches, 1);
  return largestPart();
}
