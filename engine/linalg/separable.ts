// Poisson's equation on a whole grid, in N log N: transforms along the even axes leave a tridiagonal system along the last.
import { withArena, type Arena } from "../kernels/arena.ts";
import { kernels } from "../kernels/load.ts";
import { calculate } from "../kernels/operators.ts";
import { mover, plainTable, tableAlong, type Table } from "./grid-tables.ts";
import { scale } from "./vectors.ts";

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
  /** The table in hand, and a spare. */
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
    // Before a transform its rows may be reordered, and after it they are in order.
    const [before, after] = [true, false].map((reorders) =>
      [...even, line].map((axis) => tableAlong(arena, counts, axis, reorders && axis !== line && !axes[axis].periodic)),
    );
    const room = Math.max(...after.map(({ rows, pitch }) => rows * pitch));
    this.#buffers = [arena.f64(room), arena.f64(room)];

    const [plain, start] = [plainTable(arena, counts), this.#buffers[0].byteOffset];
    const factor = even.reduce(
      (product, axis) => product / (counts[axis] * axes[axis].widths[0]),
      1 / medium.diffusivity,
    );
    const enter = mover(counts[0], plain, before[0], factor);
    this.#enter = (b) => enter(start, b.byteOffset);
    even.forEach((axis, k) => {
      this.#transform(after[k], axes[axis], false);
      this.#pass(mover(counts[0], after[k], before[k + 1]));
    });
    this.#eliminate(axes, line, after[even.length], medium.decay);
    for (let k = even.length - 1; k >= 0; k--) {
      this.#pass(mover(counts[0], before[k + 1], after[k]));
      this.#transform(after[k], axes[even[k]], true);
    }
    const [leave, end] = [mover(counts[0], before[0], plain), this.#buffers[0].byteOffset];
    this.#leave = (x) => leave(x.byteOffset, end);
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
    withArena((own) => {
      const [excesses, modes] = [own.f64(eigenvalues.length).fill(links[0]), own.f64From(eigenvalues)];
      for (let k = 0; k < rows; k++) {
        const row = pivots.byteOffset + 8 * k * pitch;
        kernels().tridiagonalPivots(row, excesses.byteOffset, modes.byteOffset, modes.length, widths[k], links[k + 1]);
      }
    });
    const table = this.#buffers[0].byteOffset;
    this.#steps.push(() => kernels().tridiagonalSolve(table, rows, pitch, links.byteOffset, pivots.byteOffset));
  }
}
