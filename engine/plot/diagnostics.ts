import type { Equation } from "../equation/equation.ts";
import { EngineError } from "../kernels/errors.ts";
import type { Simulation } from "../simulation/simulation.ts";
import { colouringOf, type ColourOptions } from "./colours.ts";
import { Figure, type FigureOptions, type Panel } from "./figure.ts";
import { curve } from "./marks/curve.ts";
import { given, plot, type PanelOptions } from "./plot.ts";

/** How each equation's residual has fallen, on a logarithmic axis. */
export function plotResiduals(simulation: Simulation, options: PanelOptions & FigureOptions = {}): Figure {
  const curves = simulation.residualHistory
    .filter(({ residuals }) => residuals.length > 0)
    .map(({ equation, residuals }) =>
      curve({ xs: residuals.map((_, i) => i + 1), ys: residuals }, { label: equation }),
    );
  if (curves.length === 0) throw new EngineError("This simulation has no residuals yet. Run or sweep it first.");
  return plot(undefined, curves, { xLabel: "sweep", yLabel: "residual", logY: true, ...given(options) });
}

/** An equation's matrix and its right-hand side, coloured by value, or by size if the colours are logarithmic. */
export function plotMatrix(
  simulation: Simulation,
  equation: Equation,
  options: ColourOptions & FigureOptions & { readonly title?: string } = {},
): Figure {
  const { size, rows, columns, values, rightHandSide } = simulation.matrix(equation);
  const panel = (title: string, at: ArrayLike<number>[], numbers: ArrayLike<number>, columnCount: number): Panel => {
    const shown = Float64Array.from(numbers, (value) => (options.log ? Math.abs(value) : value));
    const colouring = colouringOf(shown, options.log ? "size" : "value", options);
    return {
      title,
      x: { label: columnCount > 1 ? "column" : "", blank: columnCount === 1 },
      y: { label: "row" },
      bounds: [
        [-0.5, columnCount - 0.5],
        [size - 0.5, -0.5],
      ],
      aspect: columnCount > 1 ? 1 : 0.12,
      marks: [{ kind: "entries", rowCount: size, columnCount, rows: at[0], columns: at[1], values: shown, colouring }],
    };
  };
  const zeros = new Int32Array(size);
  return new Figure(
    [
      panel(options.title ?? "Matrix", [Int32Array.from(rows), Int32Array.from(columns)], values, size),
      panel("Right-hand side", [zeros.map((_, row) => row), zeros], rightHandSide, 1),
    ],
    { caption: options.caption, cover: options.cover },
  );
}
