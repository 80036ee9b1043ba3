// Multigrid on a grid whose cells merge two by two along every axis, so that the coarse matrix is a stencil again.
import { addReal, at, fill, real, setReal, sumLanes } from "./shared/arrays";
import { Stencil } from "./shared/matrices";

/** Whether a face couples its cells strongly enough, beside their diagonals, for them to share a coarse cell. */
function binds(a: Stencil, upper: usize, lower: usize, cell: i32, stride: i32, share: f64): bool {
  const coupling = abs(real(upper, cell) + real(lower, cell));
  return coupling >= share * abs(real(a.diagonal, cell)) && coupling >= share * abs(real(a.diagonal, cell + stride));
}

/** Sums the matrix over boxes into `coarser`, which starts as zeros. Gives up, with 0, if a box is not bound together. */
export function stencilCoarsen(matrix: usize, coarser: usize): i32 {
  const a = changetype<Stencil>(matrix);
  const c = changetype<Stencil>(coarser);
  const both = c.lowerX != c.upperX;
  const share = a.nz > 1 ? 0.04 : 0.06;
  for (let z = 0, i = 0; z < a.nz; z++) {
    for (let y = 0; y < a.ny; y++) {
      const first = ((z >> 1) * c.ny + (y >> 1)) * c.nx;
      for (let x = 0; x < a.nx; x++, i++) {
        const box = first + (x >> 1);
        let inside = real(a.diagonal, i);
        if (x & 1) {
          addReal(c.upperX, box, real(a.upperX, i));
          if (both) addReal(c.lowerX, box, real(a.lowerX, i));
        } else if (x + 1 < a.nx) {
          if (!binds(a, a.upperX, a.lowerX, i, 1, share)) return 0;
          inside += real(a.upperX, i) + real(a.lowerX, i);
        }
        if (y & 1) {
          addReal(c.upperY, box, real(a.upperY, i));
          if (both) addReal(c.lowerY, box, real(a.lowerY, i));
        } else if (y + 1 < a.ny) {
          if (!binds(a, a.upperY, a.lowerY, i, a.nx, share)) return 0;
          inside += real(a.upperY, i) + real(a.lowerY, i);
        }
        if (z + 1 < a.nz) {
          if (z & 1) {
            addReal(c.upperZ, box, real(a.upperZ, i));
            if (both) addReal(c.lowerZ, box, real(a.lowerZ, i));
          } else {
            if (!binds(a, a.upperZ, a.lowerZ, i, a.nx * a.ny, share)) return 0;
            inside += real(a.upperZ, i) + real(a.lowerZ, i);
          }
        }
        addReal(c.diagonal, box, inside);
      }
    }
  }
  return 1;
}

/** The coarse row that holds row y of layer z. */
function coarseRow(a: Stencil, coarse: usize, y: i32, z: i32): usize {
  return at(coarse, ((z >> 1) * ((a.ny + 1) >> 1) + (y >> 1)) * ((a.nx + 1) >> 1));
}

/** Sums a vector over each box. */
export function stencilRestrict(matrix: usize, fine: usize, coarse: usize): void {
  const a = changetype<Stencil>(matrix);
  const pairs = a.nx >> 1;
  for (let z = 0; z < a.nz; z++) {
    for (let y = 0; y < a.ny; y++, fine = at(fine, a.nx)) {
      const row = coarseRow(a, coarse, y, z);
      if (!((y | z) & 1)) fill(row, 0, a.nx - pairs);
      for (let x = 0; x < pairs; x++) addReal(row, x, sumLanes(v128.load(at(fine, 2 * x))));
      if (a.nx & 1) addReal(row, pairs, real(fine, a.nx - 1));
    }
  }
}

/** Adds `factor` times each box's value to its cells. */
export function stencilProlong(matrix: usize, coarse: usize, factor: f64, fine: usize): void {
  const a = changetype<Stencil>(matrix);
  const pairs = a.nx >> 1;
  const scale = f64x2.splat(factor);
  for (let z = 0; z < a.nz; z++) {
    for (let y = 0; y < a.ny; y++, fine = at(fine, a.nx)) {
      const row = coarseRow(a, coarse, y, z);
      for (let x = 0; x < pairs; x++) {
        const pair = at(fine, 2 * x);
        v128.store(pair, f64x2.add(v128.load(pair), f64x2.mul(scale, v128.load64_splat(at(row, x)))));
      }
      if (a.nx & 1) setReal(fine, a.nx - 1, real(fine, a.nx - 1) + factor * real(row, pairs));
    }
  }
}
