import { toExpression, type ExpressionLike } from "../field/expression.ts";
import { EngineError } from "../kernels/errors.ts";
import { Mesh } from "../mesh/mesh.ts";
import type { Simulation } from "../simulation/simulation.ts";
import { defaultCamera, type Camera } from "./camera.ts";
import type { Limits } from "./colours.ts";
import { exhibitOf } from "./exhibits.ts";
import { Figure, type Axis, type FigureOptions, type Panel } from "./figure.ts";
import { arrows } from "./marks/arrows.ts";
import { colourMap, type ColourMapOptions } from "./marks/colour-map.ts";
import { curve } from "./marks/curve.ts";
import { typeOfMark, type Mark } from "./marks/index.ts";
import { meshLines } from "./marks/mesh-lines.ts";
import { showNumber } from "./scale.ts";
import type { Slice } from "./slice.ts";
import { Layer, Subject, type PinPlaces } from "./subject.ts";

/** What an author may say of one panel. The colour options are for an expression that is given bare. */
export interface PanelOptions extends ColourMapOptions {
  readonly title?: string;
  readonly xLabel?: string;
  readonly yLabel?: string;
  readonly xRange?: Limits;
  readonly yRange?: Limits;
  readonly logX?: boolean;
  readonly logY?: boolean;
  readonly aspect?: number;
  readonly slice?: Slice;
  readonly camera?: Camera;
  /** Makes it a small picture with nothing round it but its title, of which so many stand in a row. */
  readonly thumbnails?: number;
  /** @internal */
  readonly pins?: PinPlaces;
}

/** Layers and bare expressions that share a pair of axes. */
export class PanelPlan {
  readonly typeName = "cfd/plot.Panel";
  readonly items: readonly (Layer | ExpressionLike)[];
  readonly options: PanelOptions;

  constructor(items: readonly (Layer | ExpressionLike)[], options: PanelOptions = {}) {
    this.items = items;
    this.options = options;
  }

  summary(): string {
    return `#<panel of ${this.items.length} ${this.items.length === 1 ? "layer" : "layers"}>`;
  }
}

/** Several panels, which are planned anew for each state of a simulation. */
export class PanelSet {
  readonly typeName = "cfd/plot.Panel";
  readonly name: string;
  readonly plans: (simulation: Simulation) => PanelPlan[];

  constructor(name: string, plans: (simulation: Simulation) => PanelPlan[]) {
    [this.name, this.plans] = [name, plans];
  }

  summary(): string {
    return `#<${this.name}>`;
  }
}

export type PlotItem = PanelSet | PanelPlan | Layer | ExpressionLike;

/**
 * A figure of a simulation as it stands, of a mesh, or of listed numbers. With no items it shows a simulation's first
 * field, or a mesh's cells and boundaries.
 */
export function plot(
  source: Simulation | Mesh | undefined,
  listed: readonly PlotItem[] = [],
  options: PanelOptions & FigureOptions = {},
): Figure {
  const simulation = source instanceof Mesh ? undefined : source;
  const items = (exhibitOf(simulation?.scenario)?.arrange(listed) ?? listed).flatMap((item) =>
    item instanceof PanelSet ? item.plans(new Subject({ simulation }).simulation) : [item],
  );
  const loose = items.filter((item): item is Layer | ExpressionLike => !(item instanceof PanelPlan));
  const plans = items.filter((item) => item instanceof PanelPlan);
  if (loose.length > 0 || plans.length === 0) plans.unshift(new PanelPlan(loose));
  const panels = plans.map((plan) => panelOf(source, plan.items, { ...options, ...given(plan.options) }));
  return new Figure(panels, { caption: options.caption, cover: options.cover });
}

/** Options without those that are undefined, so that they override nothing. */
export function given<T extends object>(options: T): Partial<T> {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)) as Partial<T>;
}

function panelOf(source: Simulation | Mesh | undefined, items: PanelPlan["items"], options: PanelOptions): Panel {
  const { title, slice, aspect, thumbnails, pins } = options;
  const simulation = source instanceof Mesh ? undefined : source;
  const subject = new Subject(source instanceof Mesh ? { mesh: source, slice } : { simulation, slice, pins });
  if (!source && items.length === 0) throw new EngineError("There is nothing to plot. Give a layer, such as a curve.");
  const chosen = items.length > 0 ? items : [simulation?.scenario.fields[0] ?? meshLines({ boundaries: true })];
  const layers = chosen.flatMap((item) => (item instanceof Layer ? item : automatic(item, subject, options)));
  const marks = layers.flatMap((layer) => layer.mark(subject));
  const remark = [
    slice && `${"xyz"[slice.axis]} = ${showNumber(slice.position)}`,
    simulation && simulation.time !== 0 && `t = ${showNumber(simulation.time)}`,
  ];
  const common = { title, remark: remark.filter(Boolean).join(", ") || undefined, aspect, thumbnails, marks };
  if (!marks.some((mark) => typeOfMark(mark).spatial)) return { ...common, ...chartAxes(marks, options) };
  if (options.logX || options.logY)
    throw new EngineError("A picture of a mesh cannot have logarithmic axes. For logarithmic colours, use :log #t.");
  const sheet = marks.find((mark) => "sheet" in mark)?.sheet ?? subject.sheet("This plot");
  if (sheet.bounds.length === 3 && marks.some((mark) => "xs" in mark))
    throw new EngineError("A curve or markers cannot be drawn over a solid. Give them a panel of their own.");
  const [across, up] = subject.axisNames;
  return {
    ...common,
    x: { label: options.xLabel ?? across, limits: options.xRange },
    y: { label: options.yLabel ?? up ?? "", limits: options.yRange, blank: up === undefined },
    bounds: sheet.bounds,
    sheet,
    camera: sheet.bounds.length === 3 ? (options.camera ?? defaultCamera) : undefined,
  };
}

function chartAxes(marks: readonly Mark[], options: PanelOptions): { x: Axis; y: Axis } {
  const series = marks.filter((mark) => "xs" in mark);
  const along = series.find((mark) => mark.along)?.along;
  const only = series.length === 1 ? series[0].label : undefined;
  return {
    x: { label: options.xLabel ?? along ?? "", log: options.logX, limits: options.xRange },
    y: {
      label: options.yLabel ?? only ?? "",
      log: options.logY ?? options.log,
      limits: options.yRange ?? options.range,
    },
  };
}

/** Curves in 1D. Otherwise a colour map for a scalar and arrows for a vector. */
function automatic(item: ExpressionLike, subject: Subject, options: PanelOptions): Layer[] {
  const values = subject.simulation.values(toExpression(item));
  const { label } = options;
  const line = subject.geometry.dimension === 1;
  if (values instanceof Float64Array) return [line ? curve({ expression: item }, { label }) : colourMap(item, options)];
  if (!line) return [arrows(item, { label })];
  throw new EngineError(
    `In 1D only a scalar can be plotted, and ${subject.labelOf(item)} is not one. Take a component.`,
  );
}
