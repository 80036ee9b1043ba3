// Recognises diffusion with constant coefficients on an even grid, from its matrix alone, so that transforms can solve it.
import { withArena, type Arena } from "../kernels/arena.ts";
import { kernels } from "../kernels/load.ts";
import type { Preconditioner } from "./matrix.ts";
import { SeparableSolver, type SeparableAxis } from "./separable.ts";
import type { StencilMatrix } from "./stencil-matrix.ts";

/** The matrix, if it is Σ link·(x − neighbour) + excess·x, with each end of each axis sealed or held half a cell away. */
export interface EvenStencil {
  readonly axes: readonly SeparableAxis[];
  readonly excess: number;
  /** The matrix is this times that of cells with these widths and a unit diffusivity. */
  readonly factor: number;
}

/** Reads the pattern off a few rows of a symmetric matrix, and then checks that every row keeps to it. */
export function evenStencil(matrix: StencilMatrix): EvenStencil | undefined {
  const { counts, diagonal, upper } = matrix;
  if (counts.some((count) => count < 3)) return undefined;
  const strides = counts.map((_, axis) => counts.slice(0, axis).reduce((a, b) => a * b, 1));
  const inside = strides.reduce((a, b) => a + b);
  const links = upper.map((band) => -band[inside]);
  if (!links.every((link) => link > 0)) return undefined;
  const rest = links.reduce((left, link) => left - 2 * link, diagonal[inside]);
  const excess = rest > 1e-14 * diagonal[inside] ? rest : 0;
  const axes = counts.map((count, axis): SeparableAxis => {
    const isHeld = (place: number): boolean => diagonal[inside + (place - 1) * strides[axis]] > diagonal[inside];
    const widths = Array.from({ length: count }, () => 1 / Math.sqrt(links[axis]));
    return { widths, periodic: false, held: [isHeld(0), isHeld(count - 1)] };
  });
  const heldEnds = axes.flatMap(({ held }) => held).reduce((bits, held, end) => bits | (+held << end), 0);
  const [x, y, z = 0] = links;
  const even =
    (excess > 0 || heldEnds > 0) &&
    withArena((arena) =>
      kernels().stencilIsEven(matrix.address, arena.f64From([x, y, z, excess]).byteOffset, heldEnds),
    );
  if (!even || !SeparableSolver.suits(axes)) return undefined;
  return { axes, excess, factor: links.reduce((product, link) => product * Math.sqrt(link), 1) };
}

/** Its inverse, to round-off. */
export function transformSolver(arena: Arena, { axes, excess, factor }: EvenStencil): Preconditioner {
  const solver = SeparableSolver.of(arena, axes, { decay: excess, diffusivity: factor }) as SeparableSolver;
  return (b, x) => solver.solve(b, x);
}
