import { nearestCell } from "../mesh/locate.ts";
import { Mesh } from "../mesh/mesh.ts";
import { Scenario } from "../simulation/scenario.ts";
import { Simulation } from "../simulation/simulation.ts";
import type { Camera } from "./camera.ts";
import type { Limits } from "./colours.ts";
import type { PaletteName } from "./palette-names.ts";
import type { Drawing } from "./drawing.ts";
import { Figure, type Panel } from "./figure.ts";
import { labelOf, shownIn } from "./labels.ts";
import { domainOf, layOut, type Layout, type LayoutOptions } from "./layout.ts";
import { LiveView, type Slider } from "./live-view.ts";
import { unitOf } from "../field/measure.ts";
import { mag } from "../field/vectors.ts";
import { arrows } from "./marks/arrows.ts";
import type { Pins } from "./marks/pins.ts";
import { Player } from "./player.ts";
import { given, plot, type PlotItem } from "./plot.ts";
import { Probes, readingsAt, showPlace, spotAt } from "./probes.ts";
import { extent, showNumber, type Range, type Scale } from "./scale.ts";
import { rangesOf } from "./sheet.ts";
import type { Slice } from "./slice.ts";
import { asSymbol } from "./symbols.ts";

/** What can be opened in a viewer. */
export type Viewable = Mesh | Scenario | Simulation | LiveView | Figure;

export function isViewable(value: unknown): value is Viewable {
  return [Mesh, Scenario, Simulation, LiveView, Figure].some((type) => value instanceof type);
}

/** The reader's choices, each in place of the author's. */
export interface ViewerSettings {
  /** An index among `ViewerAbilities.fields`. */
  readonly field?: number;
  readonly colours?: PaletteName;
  readonly range?: Limits;
  readonly camera?: Camera;
  /** `whole` undoes the author's slice. */
  readonly slice?: Slice | "whole";
}

/** Which controls make sense for what is being viewed. */
export interface ViewerAbilities {
  readonly playable: boolean;
  readonly fields: readonly string[];
  /** Whether the author chose what to draw. If not, it is the first field. */
  readonly composed: boolean;
  readonly sliders: readonly Slider[];
  readonly paintable: readonly string[];
  readonly brushValue: number;
  readonly stepsPerFrame: number;
  /** For a solid that can be sliced, its range along each axis. */
  readonly solid?: readonly Range[];
  readonly slice?: Slice;
  readonly hasMesh: boolean;
}

/** A pin that the reader can drag, and its pixel. */
export interface Handle {
  readonly name: string;
  readonly column: number;
  readonly row: number;
}

/** One picture, as plain data. */
export interface ViewerFrame {
  readonly drawing: Drawing;
  /** The histories of the probes. */
  readonly history?: Drawing;
  readonly description: string;
  readonly time?: number;
  readonly finished: boolean;
  /** Set if the picture is of something that can be turned. */
  readonly camera?: Camera;
  readonly coloured: boolean;
  readonly handles: readonly Handle[];
  /** What the simulation has had to tell since the last picture. */
  readonly notes: readonly string[];
}

/** One dab of the brush, at a pixel. Its radius is a share of the mesh's size. */
export interface Stroke {
  readonly column: number;
  readonly row: number;
  readonly field: number;
  readonly radius: number;
  readonly value: number;
}

function pinsIn({ panels }: Figure): (Pins & { panel: number })[] {
  return panels.flatMap(({ marks }, panel) =>
    marks.flatMap((mark) => (mark.kind === "pins" ? { ...mark, panel } : [])),
  );
}

/** An interactive figure, less its screen: it takes the reader's choices and pointer, and gives drawings. */
export class Viewer {
  readonly player?: Player;
  readonly mesh?: Mesh;
  readonly probes = new Probes();
  figure: Figure;
  #settings: ViewerSettings = {};
  #layout?: Layout;
  /** A playing chart's vertical axis only widens, so that growth and decay can be seen. */
  #widest: (Range | undefined)[] = [];
  readonly #fixed?: Figure;
  /** The pins that the reader has dragged. They outlast a reset. */
  readonly #pins = new Map<string, [number, number]>();

  constructor(source: Viewable) {
    if (source instanceof Figure) this.#fixed = source;
    else if (source instanceof Mesh) this.mesh = source;
    else {
      this.player = new Player(source instanceof LiveView ? source : new LiveView(source));
      // The block that made it has told these already.
      this.player.simulation.takeNotes();
      this.mesh = this.player.simulation.mesh;
    }
    this.figure = this.#compose();
  }

  get abilities(): ViewerAbilities {
    const { player, mesh } = this;
    const paintable = player && !player.view.steady && pinsIn(this.figure).length === 0 ? player.paintable : [];
    const held = extent(paintable.slice(0, 1).map((field) => player!.simulation.values(field) as Float64Array));
    const [low, high] = held?.map((value) => shownIn(unitOf(paintable[0]), value)) ?? [0, 0];
    return {
      playable: player !== undefined && !player.view.steady,
      fields: player?.simulation.scenario.fields.map((field) => labelOf(field)) ?? [],
      composed: (player?.view.items.length ?? 0) > 0,
      sliders: player?.view.sliders ?? [],
      paintable: paintable.map((field) => labelOf(field)),
      brushValue: player?.view.options.brushValue ?? Number((high > low ? high : high + 1).toPrecision(3)),
      stepsPerFrame: player?.view.options.stepsPerFrame ?? 1,
      solid: mesh?.geometry.cellDimension === 3 ? rangesOf(mesh.geometry) : undefined,
      slice: player?.view.options.slice,
      hasMesh: mesh !== undefined,
    };
  }

  configure(settings: ViewerSettings): void {
    const { field, slice } = this.#settings;
    if (settings.field !== field || JSON.stringify(settings.slice) !== JSON.stringify(slice)) {
      this.probes.clear();
      this.#widest = [];
    }
    this.#settings = settings;
  }

  reset(): void {
    this.player?.reset();
    this.#widest = [];
  }

  /** Draws the present state. Pixels that are given to other methods refer to the last drawing. */
  frame(options: LayoutOptions): ViewerFrame {
    const figure = (this.figure = this.#compose());
    const layout = (this.#layout = layOut(figure, options));
    const time = this.player?.simulation.time;
    this.probes.record(figure, time ?? 0);
    const history = this.probes.history();
    const plain = ({ width, height, shapes }: Drawing): Drawing => ({ width, height, shapes });
    return {
      drawing: { ...plain(layout), shapes: [...layout.shapes, ...this.probes.rings(figure, layout)] },
      history: history && plain(layOut(history, options)),
      description: figure.describe(),
      time,
      finished: this.player?.finished ?? false,
      camera: figure.panels.find(({ camera }) => camera)?.camera,
      coloured: figure.panels.some(({ marks }) => marks.some(({ colouring }) => colouring)),
      handles: (this.player ? pinsIn(figure) : []).flatMap(({ pins, panel }) => {
        const { x, y } = layout.frames[panel];
        return pins.flatMap(({ name, ...pin }) => (name ? { name, column: x.place(pin.x), row: y.place(pin.y) } : []));
      }),
      notes: this.player?.simulation.takeNotes() ?? [],
    };
  }

  /** What lies under a pixel, in words. */
  read(column: number, row: number): string | undefined {
    const spot = this.#layout && spotAt(this.figure, this.#layout, column, row);
    if (!spot) return undefined;
    const panel = this.figure.panels[spot.panel];
    const values = readingsAt(panel, spot).map(({ label, value }) => `${asSymbol(label)} = ${showNumber(value, 5)}`);
    return values.length > 0 ? `${values.join(", ")} at ${showPlace(panel, spot)}` : showPlace(panel, spot);
  }

  /** Begins to keep the history of what lies under a pixel. */
  probe(column: number, row: number): void {
    const spot = this.#layout && spotAt(this.figure, this.#layout, column, row);
    if (spot) this.probes.add(this.figure, spot);
  }

  /** Moves a pin to a pixel, or as near to it as the pin's panel reaches. */
  drag({ name, column, row }: Handle): void {
    const owner = pinsIn(this.figure).find(({ pins }) => pins.some((pin) => pin.name === name));
    const frame = owner && this.#layout?.frames[owner.panel];
    const within = ({ range: [low, high], valueAt }: Scale, pixel: number): number =>
      Math.max(low, Math.min(high, valueAt(pixel)));
    if (frame) this.#pins.set(name, [within(frame.x, column), within(frame.y, row)]);
  }

  /** On a curve along a 1D mesh, the value is the pointer's height. */
  paint({ column, row, field, radius, value }: Stroke): void {
    const spot = this.#layout && spotAt(this.figure, this.#layout, column, row);
    if (!spot || !this.player || !this.mesh) return;
    const { geometry } = this.mesh;
    const reach = radius * Math.max(...rangesOf(geometry).map(([low, high]) => high - low));
    const target = this.player.paintable[field];
    if (spot.cell !== undefined) this.player.paint(target, spot.cell, reach, value);
    else if (geometry.dimension === 1) this.player.paint(target, nearestCell(geometry, [spot.x]), reach, spot.y);
  }

  #compose(): Figure {
    const figure = this.#fixed ?? this.#plot();
    if (this.player) this.player.until = pinsIn(figure)[0]?.until ?? Infinity;
    return new Figure(
      figure.panels.map((panel, i) => this.#restyle(panel, i)),
      figure.options,
    );
  }

  #plot(): Figure {
    const { field, slice: cut } = this.#settings;
    const slice = cut === "whole" ? undefined : (cut ?? this.player?.view.options.slice);
    if (!this.player) return plot(this.mesh, [], { slice });
    const { simulation, view } = this.player;
    if (field === undefined && view.items.length > 0)
      return plot(simulation, view.items, { ...view.options, slice, pins: this.#pins });
    const chosen = simulation.scenario.fields[field ?? 0];
    const flat = simulation.mesh.dimension === 2 || slice !== undefined;
    const isScalar = simulation.values(chosen) instanceof Float64Array;
    const items: PlotItem[] = isScalar ? [chosen] : [mag(chosen), ...(flat ? [arrows(chosen)] : [])];
    const { aspect, xRange, yRange } = view.options;
    const framing = simulation.mesh.dimension === 2 ? { aspect, xRange, yRange } : {};
    return plot(simulation, items, { ...(field ? framing : view.options), slice });
  }

  #restyle(panel: Panel, index: number): Panel {
    const { colours, range, camera } = this.#settings;
    const first = panel.marks.find(({ colouring }) => colouring);
    const marks = panel.marks.map((mark) =>
      mark === first && !panel.thumbnails
        ? { ...mark, colouring: { ...mark.colouring!, ...given({ colours, limits: range }) } }
        : mark,
    );
    const remark = this.player && !this.player.view.steady ? (panel.remark ?? "t = 0") : panel.remark;
    if (panel.bounds) return { ...panel, marks, remark, camera: panel.camera && (camera ?? panel.camera) };
    const values = panel.marks.flatMap((mark) => ("ys" in mark ? [mark.ys] : []));
    const widest = (this.#widest[index] = extent([this.#widest[index] ?? [], ...values], panel.y.log));
    const own = domainOf(panel, "y", widest).range;
    return { ...panel, remark, y: { ...panel.y, limits: [range?.[0] ?? own[0], range?.[1] ?? own[1]] } };
  }
}
