import { Equation } from "../equation/equation.ts";
import { EngineError } from "../kernels/errors.ts";
import { wait } from "../lisp/task.ts";
import { Mesh } from "../mesh/mesh.ts";
import { plotMatrix, plotResiduals } from "../plot/diagnostics.ts";
import { exhibitOf, type Exhibit } from "../plot/exhibits.ts";
import { Figure } from "../plot/figure.ts";
import { layOut } from "../plot/layout.ts";
import { LiveView } from "../plot/live-view.ts";
import { PanelPlan, plot } from "../plot/plot.ts";
import { Scenario } from "../simulation/scenario.ts";
import { Simulation } from "../simulation/simulation.ts";
import { optional, procedure, required, type Group } from "./entry.ts";
import {
  barExample,
  chartKeywords,
  colourKeywords,
  figureKeywords,
  layerOrExpression,
  panelKeywords,
  plateExample,
  plotItem,
} from "./plots-arguments.ts";
import * as types from "./types.ts";

const simulation = types.instanceOf(Simulation, "a simulation");
const figure = types.instanceOf(Figure, "a figure");
const items = { items: { ...required(plotItem, "Expressions, layers or panels."), required: false } };

const shown: types.Type<Exhibit & { simulation: Simulation }> = {
  name: "a plan of paths",
  convert(value) {
    const how = exhibitOf(value);
    return how?.simulation && { ...how, simulation: how.simulation };
  },
};

const plottable = {
  ...types.either(types.either(simulation, types.instanceOf(Mesh, "a mesh")), types.either(shown, plotItem)),
  name: "a simulation, a mesh, a plan of paths or a layer",
  advise: (value: unknown) =>
    value instanceof Scenario ? " Run or start the scenario first, or give it to view." : "",
};

export const figures: Group = {
  title: "Figures",
  summary: "Pictures of simulations, meshes and numbers, still or live.",
  entries: [
    procedure({
      name: "plot",
      summary:
        "A figure of a simulation as it stands, of a mesh, or of listed numbers. A bare expression becomes a curve in " +
        "1D; elsewhere a scalar becomes a colour map and a vector becomes arrows.",
      positional: {
        subject: required(plottable, "What to draw. A figure of listed numbers begins with its first layer."),
      },
      rest: items,
      keywords: { ...panelKeywords, ...figureKeywords },
      example: `${plateExample}\n(plot solved phi (contours phi) :title "A heated plate" :colours :magma)`,
      run({ subject, items: rest, ...options }) {
        if (subject instanceof Simulation || subject instanceof Mesh) return plot(subject, rest, options);
        if (typeof subject === "object" && "arrange" in subject)
          return plot(subject.simulation, subject.arrange(rest), options);
        return plot(undefined, [subject, ...rest], options);
      },
    }),
    procedure({
      name: "view",
      summary:
        "A live figure. On a page it plays when it comes into sight, with a slider for each `parameter`. It runs a " +
        "copy, so no other block is affected. Reset goes back to time 0, unless fields were set by hand.",
      positional: {
        subject: required(
          types.either(types.either(types.instanceOf(Scenario, "a scenario"), simulation), shown),
          "A scenario plays from its start, a simulation from where it stands, and a plan of paths from its departure.",
        ),
      },
      rest: items,
      keywords: {
        stepsPerFrame: optional(
          types.positive,
          "How many steps lie between one picture and the next. Below 1 is slow motion.",
          1,
        ),
        dt: optional(types.positive, "A step other than the scenario's."),
        until: optional(types.positive, "The time at which playing ends."),
        brushValue: optional(types.number, "What the brush paints at first."),
        ...panelKeywords,
        ...figureKeywords,
      },
      example: `(define bar (structured-mesh :nx 100))
(define phi (prognostic-scalar-field "phi" :initial-value (if (< x 0.5) 1 0)))
(define gamma (parameter "diffusivity" 0.01 :min 0.001 :max 0.1))
(define spreading (equation phi (ddt phi) (laplacian phi gamma)))
(set-boundary-conditions spreading bar :default (scalar-flux 0))
(view (pde-system :mesh bar :equations [spreading] :dt 0.01) phi :until 10)`,
      run: ({ subject, items: rest, ...options }) =>
        "arrange" in subject
          ? new LiveView(subject.simulation, subject.arrange(rest), { ...options, dt: options.dt ?? subject.dt })
          : new LiveView(subject, rest, options),
    }),
    procedure({
      name: "panel",
      summary: "One pair of axes among several in a `plot` or a `view`. The panels of a view redraw as one.",
      rest: { items: required(layerOrExpression, "Expressions or layers.") },
      keywords: panelKeywords,
      example: `${plateExample}\n(plot solved (panel phi) (panel (curve phi :from [0 0.5] :to [1.5 0.5])))`,
      run: ({ items: rest, ...options }) => new PanelPlan(rest, options),
    }),
    procedure({
      name: "figures",
      summary: "Several figures as one, two abreast where there is room.",
      rest: { parts: required(figure, "The figures.") },
      keywords: figureKeywords,
      example: `(figures (plot (structured-mesh :nx 4 :ny 4)) (plot (structured-mesh :nx 8 :ny 8)))`,
      run: ({ parts, ...options }) =>
        new Figure(
          parts.flatMap(({ panels }) => panels),
          options,
        ),
    }),
    procedure({
      name: "plot-residuals",
      summary: "A figure of how each equation's residual has fallen, on a logarithmic axis.",
      positional: { simulation: required(simulation, "A simulation that has been run or swept.") },
      keywords: { ...chartKeywords, ...figureKeywords },
      example: `${barExample.replace("(laplacian phi 1)", "(laplacian phi (+ 1 phi))")}\n(plot-residuals solved)`,
      run: ({ simulation: subject, ...options }) => plotResiduals(subject, options),
    }),
    procedure({
      name: "plot-matrix",
      summary: "A figure of an equation's matrix and right-hand side, with each entry coloured by its value.",
      positional: {
        simulation: required(simulation, "The simulation whose present state is assembled."),
        equation: required(types.instanceOf(Equation, "an equation"), "One of its equations."),
      },
      keywords: { title: chartKeywords.title, ...colourKeywords, ...figureKeywords },
      example: `${barExample}\n(plot-matrix solved balance)`,
      run: ({ simulation: subject, equation, ...options }) => plotMatrix(subject, equation, options),
    }),
    procedure({
      name: "write-figure",
      summary: "Writes a figure to an SVG file that needs no other. In a browser the file is a download.",
      positional: {
        path: required(types.string, "The file, ending in `.svg`."),
        figure: required(figure, "The figure."),
      },
      keywords: { width: optional(types.between(200, 4000), "Its width in pixels.", 680) },
      example: `(write-figure "squares.svg" (plot (curve [0 1 2 3] [0 1 4 9])))`,
      *run({ path, figure: subject, width }, { writeFile }) {
        if (!/\.svg$/i.test(path)) throw new EngineError(`A figure is written as SVG, so ${path} should end in .svg.`);
        const drawing = layOut(subject, { width, tallest: 0.6 * width, resolution: { density: 1.5 } });
        // Its PNG encoder is a large download that few pages need.
        const { toSvg } = yield* wait(import("../plot/svg.ts"));
        yield* writeFile(path, toSvg(drawing, { description: subject.describe() }));
      },
    }),
  ],
};
