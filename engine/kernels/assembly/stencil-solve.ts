// Products and incomplete factorisations of a matrix on a grid.
import { at, product, real, setReal } from "./shared/arrays";
import { Stencil } from "./shared/matrices";
import { Job, share, theJob } from "./shared/team";

function productPart(job: Job, from: i32, to: i32): f64 {
  const a = changetype<Stencil>(job.a);
  const x = job.b, b = job.c, result = job.d;
  const row = at(0, a.nx);
  const layer = a.nz > 1 ? at(0, a.nx * a.ny) : 0;
  const diagonal = a.diagonal;
  const east = a.upperX;
  const north = a.upperY;
  const west = a.lowerX - 8;
  const south = a.lowerY - row;
  const back = a.upperZ;
  const front = a.lowerZ - layer;
  for (let i = at(0, from), end = at(0, to); i < end; i += 16) {
    const here = x + i;
    let sum = f64x2.add(product(west + i, here - 8), product(east + i, here + 8));
    sum = f64x2.add(sum, f64x2.add(product(south + i, here - row), product(north + i, here + row)));
    if (layer) sum = f64x2.add(sum, f64x2.add(product(front + i, here - layer), product(back + i, here + layer)));
    sum = f64x2.add(sum, product(diagonal + i, here));
    v128.store(result + i, b ? f64x2.sub(v128.load(b + i), sum) : sum);
  }
  return 0;
}

/** result = A·x, or b − A·x if b is given. */
export function stencilProduct(matrix: usize, x: usize, b: usize, result: usize): void {
  const job = theJob();
  job.a = matrix;
  job.b = x;
  job.c = b;
  job.d = result;
  share(productPart, changetype<Stencil>(matrix).length);
}

/** The inverse pivots of ILU(0). The share `relaxation` of the dropped fill goes to the diagonal, which keeps row sums. */
export function stencilFactor(matrix: usize, inverse: usize, weights: usize, relaxation: f64): void {
  const a = changetype<Stencil>(matrix);
  const row = a.nx;
  const layer = a.nz > 1 ? a.nx * a.ny : 0;
  let last = 0.0;
  for (let i = 0, cells = a.nx * a.ny * a.nz; i < cells; i++) {
    let pivot = real(a.diagonal, i);
    let j = i - row;
    let fill = real(a.upperX, j) + (layer ? real(a.upperZ, j) : 0);
    pivot -= real(a.lowerY, j) * (real(a.upperY, j) + relaxation * fill) * real(inverse, j);
    if (layer) {
      j = i - layer;
      fill = real(a.upperX, j) + real(a.upperY, j);
      pivot -= real(a.lowerZ, j) * (real(a.upperZ, j) + relaxation * fill) * real(inverse, j);
    }
    j = i - 1;
    fill = real(a.upperY, j) + (layer ? real(a.upperZ, j) : 0);
    pivot -= real(a.lowerX, j) * (real(a.upperX, j) + relaxation * fill) * last;
    if (pivot * pivot * real(weights, i) > 1e-24) last = 1 / pivot;
    else last = sqrt(real(weights, i));
    setReal(inverse, i, last);
  }
}
