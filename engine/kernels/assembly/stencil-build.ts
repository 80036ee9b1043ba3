// Fills, surveys and converts a matrix on a grid.
import { at, fill, real, scaled, setInt, setReal } from "./shared/arrays";
import { differ, Sparse, Stencil, Tally } from "./shared/matrices";
import { inTurn, Job, share, theJob } from "./shared/team";

/**
 * Spreads one axis's face coefficients over their owners: `runs` runs of `run` cells, with `gap` cells between that own no
 * such face. Without `faces`, every coefficient is `uniform`.
 */
export function stencilSpread(target: usize, faces: usize, uniform: f64, runs: i32, run: i32, gap: i32): void {
  for (let r = 0; r < runs; r++) {
    const start = at(target, r * (run + gap));
    if (faces) scaled(start, 1, at(faces, r * run), run);
    else fill(start, uniform, run);
  }
}

/** Gives how many faces couple their cells. The job's `d` becomes 1 if the matrix is not symmetric. */
function surveyPart(job: Job, from: i32, to: i32): f64 {
  const a = changetype<Stencil>(job.a);
  const tally = job.b, weights = job.c;
  const row = a.nx;
  const layer = a.nz > 1 ? a.nx * a.ny : 0;
  const shared = a.upperX == a.lowerX;
  let lopsided = job.d != 0;
  let links = 0;
  for (let i = from; i < to; i++) {
    const east = real(a.upperX, i);
    const north = real(a.upperY, i);
    const back = layer ? real(a.upperZ, i) : 0;
    const west = real(a.lowerX, i - 1);
    const south = real(a.lowerY, i - row);
    const front = layer ? real(a.lowerZ, i - layer) : 0;
    const sum = east + west + (north + south) + (back + front);
    const magnitude = abs(east) + abs(west) + (abs(north) + abs(south)) + (abs(back) + abs(front));
    changetype<Tally>(tally).add(weights, i, real(a.diagonal, i), sum, magnitude);
    links += i32(east != 0) + i32(north != 0) + i32(back != 0);
    if (shared || lopsided) continue;
    lopsided = differ(east, real(a.lowerX, i)) || differ(north, real(a.lowerY, i));
    if (layer && differ(back, real(a.lowerZ, i))) lopsided = true;
  }
  job.d = usize(lopsided);
  return links;
}

/** Tallies the rows and writes their weights. Bit 0 of the result: it is not symmetric. Bit 1: a face couples nothing. */
export function stencilSurvey(matrix: usize, tally: usize, weights: usize): i32 {
  const a = changetype<Stencil>(matrix);
  const cells = a.nx * a.ny * a.nz;
  const job = theJob();
  job.a = matrix;
  job.b = tally;
  job.c = weights;
  job.d = 0;
  const links = inTurn(surveyPart, cells);
  return i32(job.d) | (i32(links < 3 * cells - cells / a.nx - cells / a.ny - cells / a.nz) << 1);
}

function put(target: Sparse, entry: i32, column: i32, value: f64): i32 {
  setInt(target.columns, entry, column);
  setReal(target.values, entry, value);
  return entry + 1;
}

/** Writes the same matrix as compressed rows. */
export function stencilToSparse(matrix: usize, sparse: usize): void {
  const a = changetype<Stencil>(matrix);
  const target = changetype<Sparse>(sparse);
  const layer = a.nx * a.ny;
  let entry = 0;
  for (let z = 0, i = 0; z < a.nz; z++) {
    for (let y = 0; y < a.ny; y++) {
      for (let x = 0; x < a.nx; x++, i++) {
        if (z > 0) entry = put(target, entry, i - layer, real(a.lowerZ, i - layer));
        if (y > 0) entry = put(target, entry, i - a.nx, real(a.lowerY, i - a.nx));
        if (x > 0) entry = put(target, entry, i - 1, real(a.lowerX, i - 1));
        entry = put(target, entry, i, real(a.diagonal, i));
        if (x < a.nx - 1) entry = put(target, entry, i + 1, real(a.upperX, i));
        if (y < a.ny - 1) entry = put(target, entry, i + a.nx, real(a.upperY, i));
        if (z < a.nz - 1) entry = put(target, entry, i + layer, real(a.upperZ, i));
        setInt(target.starts, i + 1, entry);
      }
    }
  }
}

/** What an axis adds to the diagonal at place i. Bit 0 of `held` is for its low end, and bit 1 for its high end. */
function axisShare(link: f64, i: i32, count: i32, held: i32): f64 {
  return link * (i == 0 ? (held & 1 ? 3 : 1) : i == count - 1 ? (held & 2 ? 3 : 1) : 2);
}

/** Gives 1 if one of these rows along x is not even. The job's `b` holds the three links and the excess. */
function unevenPart(job: Job, from: i32, to: i32): f64 {
  const a = changetype<Stencil>(job.a);
  const alongX = real(job.b, 0), alongY = real(job.b, 1), alongZ = real(job.b, 2), held = i32(job.c);
  for (let row = from, i = from * a.nx; row < to; row++) {
    const y = row % a.ny, z = row / a.ny;
    const rest = real(job.b, 3) + axisShare(alongY, y, a.ny, held >> 2) + axisShare(alongZ, z, a.nz, held >> 4);
    for (let x = 0; x < a.nx; x++, i++) {
      if (differ(real(a.diagonal, i), rest + axisShare(alongX, x, a.nx, held))) return 1;
      if (x + 1 < a.nx && differ(-alongX, real(a.upperX, i))) return 1;
      if (y + 1 < a.ny && differ(-alongY, real(a.upperY, i))) return 1;
      if (z + 1 < a.nz && differ(-alongZ, real(a.upperZ, i))) return 1;
    }
  }
  return 0;
}

/**
 * Whether a symmetric matrix is the one that engine/linalg/even-stencil.ts describes. `sizes` holds its three links and its
 * excess, and `held` has two bits for each axis.
 */
export function stencilIsEven(matrix: usize, sizes: usize, held: i32): i32 {
  const a = changetype<Stencil>(matrix);
  const job = theJob();
  job.a = matrix;
  job.b = sizes;
  job.c = held;
  return i32(share(unevenPart, a.ny * a.nz, a.nx) == 0);
}
