// Model systems for the solvers' tests, built without the engine's meshes or terms.
import { withArena } from "../../../engine/kernels/arena.ts";
import { LinearSolver } from "../../../engine/linalg/linear-solver.ts";

export function random(seed) {
  let state = seed;
  return () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

/** A box of cells, with each face's axis and each cell's indices. */
export function box(counts, { hint = true, periodic = false } = {}) {
  const cells = counts.reduce((a, b) => a * b);
  const strides = counts.map((_, axis) => counts.slice(0, axis).reduce((a, b) => a * b, 1));
  const index = (cell, axis) => Math.floor(cell / strides[axis]) % counts[axis];
  const faces = { owner: [], neighbour: [], axis: [] };
  for (const closing of periodic ? [false, true] : [false]) {
    counts.forEach((count, axis) => {
      for (let cell = 0; cell < cells; cell++) {
        if ((index(cell, axis) === count - 1) !== closing) continue;
        faces.owner.push(cell);
        faces.neighbour.push(cell + strides[axis] * (closing ? 1 - count : 1));
        faces.axis.push(axis);
      }
    });
  }
  return {
    cells,
    counts,
    owner: Int32Array.from(faces.owner),
    neighbour: Int32Array.from(faces.neighbour),
    axis: faces.axis,
    grid: hint ? counts : undefined,
    position: (cell) => counts.map((count, axis) => (index(cell, axis) + 0.5) / count),
    walls: (cell, axis) => (periodic ? 0 : +(index(cell, axis) === 0) + +(index(cell, axis) === counts[axis] - 1)),
  };
}

/** The same connections with the cells in a random order. `keep` may drop faces. */
export function shuffled(mesh, keep = (_face) => true) {
  const next = random(5);
  const place = Array.from({ length: mesh.cells }, (_, cell) => cell);
  for (let i = mesh.cells - 1; i > 0; i--) {
    const j = Math.floor(next() * (i + 1));
    [place[i], place[j]] = [place[j], place[i]];
  }
  const original = new Int32Array(mesh.cells);
  place.forEach((to, from) => (original[to] = from));
  const kept = (_, face) => keep(face);
  return {
    ...mesh,
    grid: undefined,
    owner: mesh.owner.filter(kept).map((cell) => place[cell]),
    neighbour: mesh.neighbour.filter(kept).map((cell) => place[cell]),
    axis: mesh.axis.filter(kept),
    position: (cell) => mesh.position(original[cell]),
    walls: (cell, axis) => mesh.walls(original[cell], axis),
  };
}

/** Triangles (three faces to a cell) or tetrahedra (four) in a mesher's disorder: a box with every other cross face dropped. */
export function simplices(counts) {
  const mesh = box(counts);
  const parity = (cell) => mesh.position(cell).reduce((sum, p, axis) => sum + Math.floor(p * counts[axis]), 0) % 2;
  return shuffled(mesh, (face) => mesh.axis[face] === 0 || parity(mesh.owner[face]) === mesh.axis[face] % 2);
}

/** mass·φ + ∇·(uφ) − ∇·(k∇φ) on unit cells, upwind unless `central`, with φ = 0 on the walls unless `sealed`. */
export function transport(mesh, { mass = 0, k = (_position, _axis) => 1, velocity, central, sealed } = {}) {
  const diagonal = new Float64Array(mesh.cells).fill(mass);
  const upper = new Float64Array(mesh.owner.length);
  const lower = velocity ? new Float64Array(upper.length) : upper;
  const conductivity = mesh.counts.map((_, axis) => diagonal.map((_, cell) => k(mesh.position(cell), axis)));
  mesh.owner.forEach((owner, face) => {
    const [neighbour, axis] = [mesh.neighbour[face], mesh.axis[face]];
    const conductance = 2 / (1 / conductivity[axis][owner] + 1 / conductivity[axis][neighbour]);
    const flow = velocity?.(mesh.position(owner))[axis] ?? 0;
    upper[face] = -conductance + (central ? flow / 2 : Math.min(flow, 0));
    lower[face] = -conductance - (central ? flow / 2 : Math.max(flow, 0));
    diagonal[owner] -= upper[face];
    diagonal[neighbour] -= lower[face];
  });
  for (let cell = 0; !sealed && cell < mesh.cells; cell++) {
    mesh.counts.forEach((_, axis) => {
      const inflow = Math.abs(velocity?.(mesh.position(cell))[axis] ?? 0);
      diagonal[cell] += mesh.walls(cell, axis) * (2 * conductivity[axis][cell] + inflow);
    });
  }
  return { diagonal, upper, lower };
}

/** factor·block + shift·I. */
export function affine({ diagonal, upper, lower }, factor, shift = (_cell) => 0) {
  const scaled = upper.map((value) => factor * value);
  return {
    diagonal: diagonal.map((value, cell) => factor * value + shift(cell)),
    upper: scaled,
    lower: lower === upper ? scaled : lower.map((value) => factor * value),
  };
}

export function product(mesh, blocks, x) {
  const n = mesh.cells;
  const result = new Float64Array(x.length);
  const at = (column, i) => (typeof column === "number" ? column : column[i]);
  blocks.forEach((row, e) =>
    row.forEach(({ diagonal, upper, lower }, u) => {
      for (let cell = 0; cell < n; cell++) result[e * n + cell] += at(diagonal, cell) * x[u * n + cell];
      mesh.owner.forEach((owner, face) => {
        result[e * n + owner] += at(upper, face) * x[u * n + mesh.neighbour[face]];
        result[e * n + mesh.neighbour[face]] += at(lower, face) * x[u * n + owner];
      });
    }),
  );
  return result;
}

export function inArena(arena, blocks) {
  const copy = (column) => (typeof column === "number" ? column : arena.f64From(column));
  return blocks.map((row) =>
    row.map(({ diagonal, upper, lower }) => {
      const own = copy(upper);
      return { diagonal: copy(diagonal), upper: own, lower: lower === upper ? own : copy(lower) };
    }),
  );
}

/** A solver's report, with its solution as `x`. */
export function solve(mesh, blocks, b, options = {}, extra = {}) {
  return withArena((arena) => {
    const solver = new LinearSolver(arena, mesh, blocks.length, options);
    withArena((passing) => solver.setMatrix(inArena(passing, blocks)));
    const x = arena.f64(b.length).fill(7);
    return { ...solver.solve(arena.f64From(b), x, extra), x: x.slice() };
  });
}

/** The largest difference, over the largest expected value. */
export function error(actual, expected) {
  const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return largest(actual.map((value, i) => value - expected[i])) / largest(expected);
}

/** A smooth field with a little noise, for each of `unknowns`. */
export function field(mesh, unknowns = 1) {
  const next = random(11);
  return Float64Array.from({ length: mesh.cells * unknowns }, (_, i) => {
    const phase = mesh
      .position(i % mesh.cells)
      .reduce((sum, p, axis) => sum + (3 + axis) * p, Math.floor(i / mesh.cells));
    return 1 + Math.sin(phase) + 0.01 * next();
  });
}
