// A sparse matrix of one unknown as a flat list of links. Rows of uneven length make a processor guess wrong at the end of each,
// and a symmetric link is read once, not twice.
import { addReal, int, real, setInt, setReal } from "./shared/arrays";
import { Sparse } from "./shared/matrices";

/** Each entry above the diagonal, in the order of rows, with its mirror. If the matrix is symmetric, `lower` is `upper`. */
@unmanaged
class Links {
  cells: i32;
  count: i32;
  /** The row and then the column of each. */
  ends: usize;
  diagonal: usize;
  upper: usize;
  lower: usize;
}

export function linksLoad(matrix: usize, links: usize): void {
  const a = changetype<Sparse>(matrix);
  const to = changetype<Links>(links);
  for (let i = 0, link = 0; i < a.cells; i++) {
    const own = int(a.diagonal, i);
    setReal(to.diagonal, i, real(a.values, own));
    for (let k = own + 1, end = int(a.starts, i + 1); k < end; k++, link++) {
      setInt(to.ends, 2 * link, i);
      setInt(to.ends, 2 * link + 1, int(a.columns, k));
      setReal(to.lower, link, real(a.values, int(a.mirror, k)));
      setReal(to.upper, link, real(a.values, k));
    }
  }
}

/** result = A·x, or b − A·x if b is given. */
export function linksProduct(links: usize, x: usize, b: usize, result: usize): void {
  const a = changetype<Links>(links);
  const ends = a.ends;
  const diagonal = a.diagonal;
  const upper = a.upper;
  const lower = a.lower;
  const sign = b ? -1.0 : 1.0;
  for (let i = 0, cells = a.cells; i < cells; i++) setReal(result, i, (b ? real(b, i) : 0) + sign * real(diagonal, i) * real(x, i));
  for (let link = 0, count = a.count; link < count; link++) {
    const i = int(ends, 2 * link);
    const j = int(ends, 2 * link + 1);
    const fromColumn = sign * real(upper, link) * real(x, j);
    const fromRow = sign * real(lower, link) * real(x, i);
    addReal(result, i, fromColumn);
    addReal(result, j, fromRow);
  }
}

/** Solves (D + L)·D⁻¹·(D + U)·x = b, given D⁻¹. x may be b. Until the end, x holds D times the solution. */
export function linksSweep(links: usize, inverse: usize, b: usize, x: usize): void {
  const a = changetype<Links>(links);
  const ends = a.ends;
  const upper = a.upper;
  const lower = a.lower;
  const cells = a.cells;
  if (x != b) for (let i = 0; i < cells; i++) setReal(x, i, real(b, i));
  for (let link = 0, count = a.count; link < count; link++) {
    const i = int(ends, 2 * link);
    addReal(x, int(ends, 2 * link + 1), -real(lower, link) * real(inverse, i) * real(x, i));
  }
  for (let link = a.count - 1; link >= 0; link--) {
    const j = int(ends, 2 * link + 1);
    addReal(x, int(ends, 2 * link), -real(upper, link) * real(inverse, j) * real(x, j));
  }
  for (let i = 0; i < cells; i++) setReal(x, i, real(inverse, i) * real(x, i));
}
