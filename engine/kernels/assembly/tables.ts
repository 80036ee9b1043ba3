// Moves a grid's values between the tables of engine/linalg/separable.ts. The grid is taken as lines along x. In a plain table each
// line lies whole, at its entry of `starts`. In a turned one each place along x has a row, with an entry for each line.
import { at, fill, int, real, scaled, setReal } from "./shared/arrays";
import { Job, share, theJob } from "./shared/team";

function given(a: usize, aStarts: usize, b: usize, bStarts: usize, width: i32, factor: f64): Job {
  const job = theJob();
  job.a = a;
  job.b = aStarts;
  job.c = b;
  job.d = bStarts;
  job.e = width;
  job.alpha = factor;
  return job;
}

function linesPart(job: Job, from: i32, to: i32): f64 {
  for (let line = from; line < to; line++) scaled(at(job.a, int(job.b, line)), job.alpha, at(job.c, int(job.d, line)), i32(job.e));
  return 0;
}

/** From one plain table into another, times a factor. */
export function tableCopy(result: usize, resultStarts: usize, source: usize, sourceStarts: usize, width: i32, lines: i32, factor: f64): void {
  given(result, resultStarts, source, sourceStarts, width, factor);
  share(linesPart, lines, width);
}

function turnPart(job: Job, from: i32, to: i32): f64 {
  const turned = job.a, rowStarts = job.b, plain = job.c, starts = job.d, width = i32(job.e), back = job.beta != 0;
  const factor = f64x2.splat(job.alpha);
  let line = from;
  for (; line + 4 <= to; line += 4) {
    const p = at(plain, int(starts, line)), q = at(plain, int(starts, line + 1));
    const r = at(plain, int(starts, line + 2)), s = at(plain, int(starts, line + 3));
    for (let x = 0; x < width; x++) {
      const entry = at(turned, int(rowStarts, x) + line), i = at(0, x);
      if (back) {
        const low = f64x2.mul(factor, v128.load(entry)), high = f64x2.mul(factor, v128.load(entry, 16));
        v128.store64_lane(p + i, low, 0);
        v128.store64_lane(q + i, low, 1);
        v128.store64_lane(r + i, high, 0);
        v128.store64_lane(s + i, high, 1);
      } else {
        v128.store(entry, f64x2.mul(factor, v128.load64_lane(q + i, v128.load64_zero(p + i), 1)));
        v128.store(entry, f64x2.mul(factor, v128.load64_lane(s + i, v128.load64_zero(r + i), 1)), 16);
      }
    }
  }
  for (; line < to; line++) {
    for (let x = 0; x < width; x++) {
      const entry = at(turned, int(rowStarts, x) + line), own = at(plain, int(starts, line) + x);
      setReal(back ? own : entry, 0, job.alpha * real(back ? entry : own, 0));
    }
  }
  return 0;
}

/** From a plain table into a turned one, or with `back` the reverse, times a factor. */
export function tableTurn(turned: usize, rowStarts: usize, plain: usize, starts: usize, width: i32, lines: i32, factor: f64, back: i32): void {
  given(turned, rowStarts, plain, starts, width, factor).beta = back;
  share(turnPart, lines, width);
}

/** Zeroes what lies past the first `used` entries of each row. */
export function tableTrim(table: usize, rows: i32, pitch: i32, used: i32): void {
  for (let row = 0; row < rows; row++) fill(at(table, row * pitch + used), 0, pitch - used);
}
