// Small dense matrices, with a row and a column for each mode.

export type Dense = readonly (readonly number[])[];

/** A matrix from its entries. */
export function tabulate(rows: number, columns: number, entry: (i: number, j: number) => number): number[][] {
  return Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => entry(i, j)));
}

const MOST_SWEEPS = 50;

/**
 * A symmetric matrix's eigenvalues, largest first, and their vectors, each with its largest entry positive. Jacobi's method
 * keeps the digits of even the smallest variance (Demmel and Veselić 1992).
 */
export function symmetricEigen(matrix: Dense): { values: number[]; vectors: number[][] } {
  const n = matrix.length;
  const a = matrix.map((row) => [...row]);
  const vectors = tabulate(n, n, (i, j) => +(i === j));
  const turn = (p: number[], q: number[], c: number, s: number): void => {
    for (let k = 0; k < n; k++) {
      const first = p[k];
      p[k] = c * first - s * q[k];
      q[k] = s * first + c * q[k];
    }
  };
  for (let sweep = 0, turned = true; turned && sweep < MOST_SWEEPS; sweep++) {
    turned = false;
    for (let p = 0; p < n; p++) {
      for (let q = p + 1; q < n; q++) {
        const [app, aqq, apq] = [a[p][p], a[q][q], a[p][q]];
        if (!(Math.abs(apq) > 1e-15 * Math.sqrt(Math.abs(app)) * Math.sqrt(Math.abs(aqq)))) continue;
        const cotangent = (aqq - app) / (2 * apq);
        const tangent = (cotangent < 0 ? -1 : 1) / (Math.abs(cotangent) + Math.sqrt(1 + cotangent * cotangent));
        const cosine = 1 / Math.sqrt(1 + tangent * tangent);
        turn(a[p], a[q], cosine, tangent * cosine);
        turn(vectors[p], vectors[q], cosine, tangent * cosine);
        [a[p][p], a[q][q], a[p][q], a[q][p]] = [app - tangent * apq, aqq + tangent * apq, 0, 0];
        for (let k = 0; k < n; k++) [a[k][p], a[k][q]] = [a[p][k], a[q][k]];
        turned = true;
      }
    }
  }
  const order = [...a.keys()].sort((i, j) => a[j][j] - a[i][i]);
  const signed = (vector: number[]): number[] =>
    Math.max(...vector) >= -Math.min(...vector) ? vector : vector.map((entry) => -entry);
  return { values: order.map((i) => a[i][i]), vectors: order.map((i) => signed(vectors[i])) };
}

/** The inverse, by Gauss–Jordan elimination with pivoting. */
export function inverse(matrix: Dense): number[][] {
  const n = matrix.length;
  const rows = tabulate(n, 2 * n, (i, j) => (j < n ? matrix[i][j] : +(j === n + i)));
  for (let k = 0; k < n; k++) {
    let best = k;
    for (let i = k + 1; i < n; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[best][k])) best = i;
    const pivot = rows[best].map((entry) => entry / rows[best][k]);
    [rows[best], rows[k]] = [rows[k], pivot];
    for (const row of rows) {
      const factor = row === pivot ? 0 : row[k];
      for (let j = k; j < 2 * n; j++) row[j] -= factor * pivot[j];
    }
  }
  return rows.map((row) => row.slice(n));
}
