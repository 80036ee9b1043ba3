import type { Arena, Column } from "../kernels/arena.ts";
import { kernels } from "../kernels/load.ts";
import { equilibrate } from "./equilibrate.ts";
import type { Matrix } from "./matrix.ts";
import { SparseMatrix } from "./sparse-matrix.ts";
import { SparsePattern } from "./sparse-pattern.ts";
import { SHORTEST_ROW, StencilMatrix } from "./stencil-matrix.ts";
import type { Block, BlockMatrix, Connectivity, WideTerm } from "./types.ts";
import { fill, scale } from "./vectors.ts";
import { wideMatrix, type Places, type WideMatrix } from "./wide.ts";

/** Each equation's or unknown's factor in the stored matrix: it holds `equations[e] · A[e][u] · unknowns[u]`. */
export interface Scales {
  readonly equations: Float64Array;
  readonly unknowns: Float64Array;
}

/** The way between the caller's matrices and vectors and the solvers' own, which may be renumbered and scaled. */
export interface Storage {
  readonly matrix: Matrix;
  readonly scales: Scales;
  /** Whether every cell's neighbours are numbered so near it that elimination fills next to nothing. */
  readonly narrow: boolean;
  load(blocks: BlockMatrix): void;
  /** Only for one unknown in compressed rows: the matrix and these terms together. */
  widen?(arena: Arena, terms: readonly WideTerm[]): WideMatrix;
  /** Copies one unknown's part of a caller's vector into one of the matrix's, times a factor. */
  gather(part: Float64Array, unknown: number, factor: number, inner: Float64Array): void;
  /** The reverse. */
  scatter(inner: Float64Array, unknown: number, factor: number, part: Float64Array): void;
}

/** A column as the kernels take it: an address, or 0 and the value that holds everywhere. */
function source(column: Column, offset = 0): [address: number, uniform: number] {
  return typeof column === "number" ? [0, column] : [column.byteOffset + 8 * offset, 0];
}

function unitScales(unknowns: number): Scales {
  return { equations: new Float64Array(unknowns).fill(1), unknowns: new Float64Array(unknowns).fill(1) };
}

function stencilStorage(arena: Arena, counts: readonly number[]): Storage {
  const matrix = new StencilMatrix(arena, counts);
  const spread = (faces: Column, bands: readonly Float64Array[]): void => {
    let offset = 0;
    let stride = 1;
    counts.forEach((count, axis) => {
      const runs = matrix.cells / (stride * count);
      kernels().stencilSpread(bands[axis].byteOffset, ...source(faces, offset), runs, stride * (count - 1), stride);
      offset += runs * stride * (count - 1);
      stride *= count;
    });
  };
  return {
    matrix,
    scales: unitScales(1),
    narrow: false,
    load([[{ diagonal, upper, lower }]]) {
      kernels().stencilSpread(matrix.diagonal.byteOffset, ...source(diagonal), 1, matrix.cells, 0);
      spread(upper, matrix.upper);
      const bands = matrix.useLower(lower !== upper);
      if (lower !== upper) spread(lower, bands);
    },
    gather: (part, _unknown, factor, inner) => scale(inner, factor, part),
    scatter: (inner, _unknown, factor, part) => scale(part, factor, inner),
  };
}

/** The pattern of a mesh's matrices, with each cell's row and each face's entry in its owner's row. */
function layOut(
  arena: Arena,
  { cells, owner, neighbour, grid }: Connectivity,
): { pattern: SparsePattern; place: Int32Array; slots: Int32Array } {
  const { sparseFromFaces, sparseSpread, orderByFronts, sparseSlots } = kernels();
  const pattern = new SparsePattern(arena, cells, cells + 2 * owner.length);
  const slots = arena.i32(owner.length);
  const place = arena.i32(cells);
  const ends = [arena.i32From(owner), arena.i32From(neighbour)];
  const faces = [ends[0].byteOffset, ends[1].byteOffset, owner.length, place.byteOffset] as const;
  for (let cell = 0; cell < cells; cell++) place[cell] = cell;
  sparseFromFaces(pattern.address, ...faces);
  // A mesher's own order scatters neighbours over the cache, and makes a poor incomplete factorisation. In a good one, the
  // spread of a solid's n cells is under n^(2/3).
  const spread = sparseSpread(pattern.address);
  if (!grid && spread * spread * spread > cells * cells) {
    orderByFronts(pattern.address, place.byteOffset, pattern.diagonal.byteOffset);
    sparseFromFaces(pattern.address, ...faces);
  }
  pattern.index();
  sparseSlots(pattern.address, ...faces, slots.byteOffset);
  for (const end of ends) arena.free(end);
  return { pattern, place, slots };
}

function sparseStorage(arena: Arena, connectivity: Connectivity, unknowns: number): Storage {
  const { sparseAdd, sparseSpread, vectorInterleave, vectorSeparate } = kernels();
  const { cells } = connectivity;
  const { pattern, place, slots } = layOut(arena, connectivity);
  const matrix = new SparseMatrix(arena, pattern, unknowns, pattern.entries);
  const scales = unitScales(unknowns);
  const table = arena.f64(unknowns * unknowns);
  const places: Places = [
    ["diagonal", place, pattern.diagonal],
    ["upper", slots],
    ["lower", slots, pattern.mirror],
  ];
  const add = (block: Block, { byteOffset }: Float64Array): void => {
    for (const [part, index, entries] of places)
      if (block[part] !== 0)
        sparseAdd(
          byteOffset,
          table.length,
          index.byteOffset,
          entries?.byteOffset ?? 0,
          ...source(block[part]),
          index.length,
        );
  };
  return {
    matrix,
    scales,
    narrow: sparseSpread(pattern.address) < 2,
    load(blocks) {
      fill(matrix.values, 0);
      blocks.forEach((row, equation) =>
        row.forEach((block, unknown) => add(block, matrix.values.subarray(unknown * unknowns + equation))),
      );
      if (unknowns > 1) equilibrate(matrix, table, scales);
    },
    widen: unknowns === 1 ? (own, terms) => wideMatrix(own, matrix, terms, places) : undefined,
    gather: (part, unknown, factor, inner) =>
      vectorInterleave(inner.byteOffset + 8 * unknown, part.byteOffset, place.byteOffset, unknowns, factor, cells),
    scatter: (inner, unknown, factor, part) =>
      vectorSeparate(part.byteOffset, inner.byteOffset + 8 * unknown, place.byteOffset, unknowns, factor, cells),
  };
}

/** Diagonals for one unknown on a plain grid, and compressed rows for all else. */
export function createStorage(arena: Arena, connectivity: Connectivity, unknowns: number): Storage {
  const { cells, grid = [] } = connectivity;
  const counts = grid.filter((count) => count > 1);
  const plainFaces = counts.reduce((sum, count) => sum + cells - cells / count, 0);
  const suits = unknowns === 1 && cells > 256 && counts.length > 1 && counts[0] >= SHORTEST_ROW;
  return suits && plainFaces === (connectivity.faces ?? connectivity.owner.length)
    ? stencilStorage(arena, counts)
    : sparseStorage(arena, connectivity, unknowns);
}
