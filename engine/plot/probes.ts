import { circle, seriesInk, type Graphic } from "./drawing.ts";
import type { Figure, Panel } from "./figure.ts";
import type { Layout } from "./layout.ts";
import type { Place, Reading } from "./mark.ts";
import { curve } from "./marks/curve.ts";
import { typeOfMark } from "./marks/index.ts";
import { plot } from "./plot.ts";
import { cellAt } from "./raster.ts";
import { showNumber } from "./scale.ts";

/** A place in one of a figure's panels. */
export interface Spot extends Place {
  readonly panel: number;
}

/** The spot under a pixel of a figure as it was laid out. Off the mesh there is none. */
export function spotAt({ panels }: Figure, { frames }: Layout, column: number, row: number): Spot | undefined {
  const panel = frames.findIndex(
    ({ box }) => column >= box.left && column <= box.left + box.width && row >= box.top && row <= box.top + box.height,
  );
  if (panel < 0) return undefined;
  const [x, y] = [frames[panel].x.valueAt(column), frames[panel].y.valueAt(row)];
  const { sheet } = panels[panel];
  const cell = sheet && cellAt(sheet, frames[panel].viewport, x, y);
  return cell === -1 ? undefined : { panel, x, y, cell };
}

/** Each mark's value at a place. */
export function readingsAt({ marks }: Panel, place: Place): Reading[] {
  const readings = marks.flatMap((mark) => typeOfMark(mark).read?.(mark, place) ?? []);
  return readings.filter(({ label }, i) => readings.findIndex((other) => other.label === label) === i);
}

/** A place in words, such as `x 0.25, y 0.1`. */
export function showPlace({ x, y, bounds, camera, sheet }: Panel, place: Place): string {
  if (camera) return `cell ${place.cell}`;
  const show = (value: number): string => showNumber(bounds && !sheet ? Math.round(value) : value, sheet ? 3 : 6);
  const across = `${x.label || "x"} ${bounds ? show(place.x) : showNumber(place.x, 3)}`;
  return bounds && !y.blank ? `${across}, ${y.label} ${show(place.y)}` : across;
}

/** The most probes at once: one for each ink. */
const mostProbes = 6;
/** A longer history keeps every other point, so that an endless run takes no more memory. */
const longestHistory = 2000;

/** The histories of the spots that a reader has picked. */
export class Probes {
  #probes: { spot: Spot; name: string; quantity: string; times: number[]; values: number[] }[] = [];

  add(figure: Figure, spot: Spot): void {
    const panel = figure.panels[spot.panel];
    const [reading] = readingsAt(panel, spot);
    if (!reading) return;
    const probe = { spot, name: showPlace(panel, spot), quantity: reading.label, times: [], values: [] };
    this.#probes = [...this.#probes, probe].slice(-mostProbes);
  }

  clear(): void {
    this.#probes = [];
  }

  /** Notes each probe's value. Going back in time forgets what came after. */
  record(figure: Figure, time: number): void {
    for (const probe of this.#probes) {
      while (probe.times.at(-1)! >= time) probe.values.length = --probe.times.length;
      probe.times.push(time);
      probe.values.push(readingsAt(figure.panels[probe.spot.panel], probe.spot)[0]?.value ?? NaN);
      if (probe.times.length <= longestHistory) continue;
      probe.times = probe.times.filter((_, i) => i % 2 === 0);
      probe.values = probe.values.filter((_, i) => i % 2 === 0);
    }
  }

  /** A ring on each spot of a flat panel, in the ink of its curve. */
  rings({ panels }: Figure, { frames }: Layout): Graphic[] {
    return this.#probes.flatMap(({ spot, values }, index): Graphic[] => {
      const { x, y, project } = frames[spot.panel];
      const d = circle(x.place(spot.x), y.place(panels[spot.panel].bounds ? spot.y : values.at(-1)!), 5);
      return project || d.includes("NaN")
        ? []
        : [{ kind: "path", d, fill: seriesInk(index), stroke: "#ffffff", width: 2 }];
    });
  }

  /** Their values against time, if there are any probes. */
  history(): Figure | undefined {
    if (this.#probes.length === 0) return undefined;
    const curves = this.#probes.map(({ name, times, values }) => curve({ xs: times, ys: values }, { label: name }));
    return plot(undefined, curves, { xLabel: "t", yLabel: this.#probes[0].quantity, aspect: 3.2 });
  }
}
