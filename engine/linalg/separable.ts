// Poisson's equation on a whole grid, in N log N: transforms along the even axes leave a tridiagonal system along the last.
import type { Arena } from "../kernels/arena.ts";
import { kernels } from "../kernels/load.ts";
import { calculate } from "../kernels/operators.ts";
import { fill, scale } from "./vectors.ts";

/** One axis of a grid, and what holds at its ends. */
export interface SeparableAxis {
  readonly widths: readonly number[];
  readonly periodic: boolean;
  /** Whether the low and the high end are held at zero. Otherwise nothing passes them. */
  readonly held: readonly [boolean, boolean];
}

/** A pass costs as much as its radix, so beyond this a sparse factorisation is quicker. */
const LARGEST_RADIX = 64;

function radicesOf(count: number): number[] {
  const radices: number[] = [];
  for (let left = count, radix = 2; left > 1;) {
    const next = left % 4 === 0 ? 4 : radix;
    if (left % next !== 0) radix++;
    else left /= radices[radices.push(next) - 1];
  }
  return radices;
}

function transforms({ widths, held }: SeparableAxis): boolean {
  const even = widths.every((width) => Math.abs(width - widths[0]) <= 1e-11 * widths[0]);
  return even && held[0] === held[1] && radicesOf(widths.length).every((radix) => radix <= LARGEST_RADIX);
}

/** The cosine and sine of −k·angle, for each k. */
function turns(arena: Arena, count: number, angle: number): Float64Array {
  const turn = (_: unknown, i: number): number => calculate(i % 2 === 0 ? "cos" : "sin", -(i >> 1) * angle);
  return arena.f64From(Array.from({ length: 2 * count }, turn));
}

/** The values as a table, with a row for each place along one axis. */
interface Table {
  readonly rows: number;
  readonly pitch: number;
  /** For each cell, its entry before the transform along that axis, and after it. */
  readonly before: Int32Array;
  readonly after: Int32Array;
}

function tableFor(counts: readonly number[], axis: number, reordered: boolean): Table {
  const total = counts.reduce((a, b) => a * b);
  const [rows, stride] = [counts[axis], counts.slice(0, axis).reduce((a, b) => a * b, 1)];
  // An odd multiple of four, so that a column does not fall on one set of the cache.
  const pitch = 4 * (Math.ceil(total / rows / 4) | 1);
  const after = new Int32Array(total);
  const before = reordered ? new Int32Array(total) : after;
  for (let cell = 0, row = 0, first = 0, offset = 0; cell < total; cell++) {
    // A cosine transform is Fourier's of the even rows followed by the odd ones backwards.
    const moved = !reordered ? row : row % 2 === 0 ? row >> 1 : rows - 1 - (row >> 1);
    after[cell] = row * pitch + first + offset;
    before[cell] = moved * pitch + first + offset;
    offset = offset + 1 === stride ? 0 : offset + 1;
    row += offset === 0 ? 1 : 0;
    first += row === rows ? stride : 0;
    row = row === rows ? 0 : row;
  }
  return { rows, pitch, before, after };
}

const SINGLE: SeparableAxis = { widths: [1], periodic: false, held: [false, false] };

/** The coefficients of Γ (Σ (area/distance)(x − neighbour) + decay·volume·x) = b. */
export interface SeparableMedium {
  readonly diffusivity: number;
  readonly decay: number;
}

/** Solves that equation. With no decay and no held end, b must add up to zero, and x is found but for a constant. */
export class SeparableSolver {
  readonly #steps: (() => void)[] = [];
  readonly #arena: Arena;
  /** The table in hand, and a spare. Each ends in a zero, for the entries that belong to no cell. */
  #buffers: [Float64Array, Float64Array];
  readonly #enter: (b: Float64Array) => void;
  readonly #leave: (x: Float64Array) => void;

  /** Whether at most one axis is graded, held at just one end or of an awkward length, and that one is not periodic. */
  static suits(axes: readonly SeparableAxis[]): boolean {
    const awkward = axes.filter((axis) => !transforms(axis));
    return awkward.length <= 1 && !awkward[0]?.periodic;
  }

  /** A solver, if the axes suit one. */
  static of(
    arena: Arena,
    axes: readonly SeparableAxis[],
    medium: SeparableMedium = { diffusivity: 1, decay: 0 },
  ): SeparableSolver | undefined {
    if (!SeparableSolver.suits(axes)) return undefined;
    const line = axes.find((axis) => !transforms(axis)) ?? axes.find((axis) => !axis.periodic);
    return line
      ? new SeparableSolver(arena, axes, axes.indexOf(line), medium)
      : new SeparableSolver(arena, [...axes, SINGLE], axes.length, medium);
  }

  private constructor(arena: Arena, axes: readonly SeparableAxis[], line: number, medium: SeparableMedium) {
    this.#arena = arena;
    const counts = axes.map(({ widths }) => widths.length);
    const even = [...axes.keys()].filter((axis) => axis !== line).toReversed();
    const tables = [...even.map((axis) => tableFor(counts, axis, !axes[axis].periodic)), tableFor(counts, line, false)];
    const room = Math.max(...tables.map(({ rows, pitch }) => rows * pitch));
    this.#buffers = [arena.f64(room + 1), arena.f64(room + 1)];
    const { vectorInterleave, vectorSeparate } = kernels();

    const [first, entries] = [tables[0], arena.i32From(tables[0].before)];
    const [start] = this.#buffers;
    const factor = even.reduce(
      (product, axis) => product / (counts[axis] * axes[axis].widths[0]),
      1 / medium.diffusivity,
    );
    this.#enter = (b) => {
      if (first.rows * first.pitch > entries.length) fill(start, 0);
      vectorInterleave(start.byteOffset, b.byteOffset, entries.byteOffset, 1, factor, entries.length);
    };
    even.forEach((axis, k) => {
      this.#transform(tables[k], axes[axis], false);
      this.#move(tables[k].after, tables[k + 1].before, tables[k + 1]);
    });
    this.#eliminate(axes, line, tables[even.length], medium.decay);
    for (let k = even.length - 1; k >= 0; k--) {
      this.#move(tables[k + 1].before, tables[k].after, tables[k]);
      this.#transform(tables[k], axes[even[k]], true);
    }
    const [end] = this.#buffers;
    this.#leave = (x) => vectorSeparate(x.byteOffset, end.byteOffset, entries.byteOffset, 1, 1, entries.length);
  }

  /** For arrays in an arena, with the cells numbered x fastest. x may be b. */
  solve(b: Float64Array, x: Float64Array): void {
    this.#enter(b);
    for (const step of this.#steps) step();
    this.#leave(x);
  }

  /** Adds a step that reads the table in hand and writes the spare, which is then the one in hand. */
  #pass(work: (result: number, source: number) => void): void {
    const [source, result] = this.#buffers;
    this.#steps.push(() => work(result.byteOffset, source.byteOffset));
    this.#buffers = [result, source];
  }

  #move(from: Int32Array, to: Int32Array, { rows, pitch }: Table): void {
    const sources = this.#arena.i32(rows * pitch).fill(this.#buffers[0].length - 1);
    for (let cell = 0; cell < to.length; cell++) sources[to[cell]] = from[cell];
    this.#pass((result, source) => kernels().vectorSeparate(result, source, sources.byteOffset, 1, 1, sources.length));
  }

  #transform({ rows, pitch }: Table, { periodic, held }: SeparableAxis, inverse: boolean): void {
    const { fourierPass, fourierUntangle } = kernels();
    // Negating every other cell turns held ends into sealed ones, and each eigenvalue λ into 4 − λ.
    const alternate = (): void => {
      const odd = this.#buffers[0].subarray(Math.ceil(rows / 2) * pitch, rows * pitch);
      if (held[0]) this.#steps.push(() => scale(odd, -1, odd));
    };
    const circle = turns(this.#arena, rows, (2 * Math.PI) / rows).byteOffset;
    const shifts = turns(this.#arena, rows, periodic ? 0 : Math.PI / (2 * rows)).byteOffset;
    const untangle = (): void => {
      const table = this.#buffers[0].byteOffset;
      this.#steps.push(() => fourierUntangle(table, rows, pitch, shifts, +inverse));
    };
    (inverse ? untangle : alternate)();
    radicesOf(rows).reduce((done, radix) => {
      this.#pass((result, source) => fourierPass(result, source, rows, pitch, radix, done, circle, +inverse));
      return done * radix;
    }, 1);
    (inverse ? alternate : untangle)();
  }

  #eliminate(axes: readonly SeparableAxis[], line: number, { rows, pitch }: Table, decay: number): void {
    const { widths, held } = axes[line];
    // The eigenvalue of each column: the sum of those of its modes along the other axes.
    let eigenvalues = [decay];
    for (const { widths: others, periodic, held: ends } of axes.filter((_, axis) => axis !== line)) {
      const angle = ((periodic ? 1 : 0.5) * Math.PI) / others.length;
      const roots = others.map((_, k) => (2 * calculate(ends[0] ? "cos" : "sin", k * angle)) / others[0]);
      const sums = eigenvalues;
      eigenvalues = roots.flatMap((root) => sums.map((sum) => sum + root * root));
    }
    const links = this.#arena.f64(rows + 1);
    for (let k = 0; k <= rows; k++) links[k] = 2 / ((widths[k - 1] ?? 0) + (widths[k] ?? 0));
    [links[0], links[rows]] = [held[0] ? links[0] : 0, held[1] ? links[rows] : 0];
    const pivots = this.#arena.f64(rows * pitch);
    // What is left of a row's diagonal beyond its link onwards. Kept apart, it is never a difference of large numbers.
    const excesses = new Float64Array(eigenvalues.length).fill(links[0]);
    for (let k = 0; k < rows; k++) {
      for (let column = 0, width = widths[k], link = links[k + 1]; column < excesses.length; column++) {
        const excess = excesses[column] + width * eigenvalues[column];
        const inverse = excess + link > 0 ? 1 / (excess + link) : 0;
        pivots[k * pitch + column] = inverse;
        excesses[column] = excess * link * inverse;
      }
    }
    const table = this.#buffers[0].byteOffset;
    this.#steps.push(() => kernels().tridiagonalSolve(table, rows, pitch, links.byteOffset, pivots.byteOffset));
  }
}
