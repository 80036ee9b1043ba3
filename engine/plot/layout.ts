import { bearings } from "./bearings.ts";
import { projection } from "./camera.ts";
import { colourScale, limited } from "./colours.ts";
import { outline, type Box, type Drawing, type Graphic } from "./drawing.ts";
import { omissionsOf, type Axis, type Figure, type Panel } from "./figure.ts";
import { axes, colourBar, colourBarRoom, label, legend, lineHeight, widthOfTicks } from "./guides.ts";
import type { Frame, Key, Pen } from "./mark.ts";
import { typeOfMark } from "./marks/index.ts";
import { rimOf } from "./rim.ts";
import { createScale, extent, rounded, spread, ticksOf, type Domain } from "./scale.ts";

/** The room that a figure has. */
export interface LayoutOptions {
  readonly width: number;
  /** The most that a frame may be high. */
  readonly tallest?: number;
  /** How many pixels a bitmap has: so many for each of the drawing's, or about so many in all. */
  readonly resolution?: { readonly density: number } | { readonly pixels: number };
  /** Marks alone, with no axes or text, as for a thumbnail. */
  readonly bare?: boolean;
}

/** A drawing, and where each of its figure's panels lies in it. */
export interface Layout extends Drawing {
  readonly frames: readonly Frame[];
}

/** The panels in rows, each with its share of the row's width: two abreast where there is room, and thumbnails by themselves. */
function rowsOf(panels: readonly Panel[], width: number): { row: Panel[]; shares: number[] }[] {
  const large = panels.filter(({ thumbnails }) => !thumbnails);
  const abreast = width >= 560 && large.length > 1 && !large.every((panel) => aspectOf(panel) > 2.3) ? 2 : 1;
  const rows = [];
  for (let first = 0; first < panels.length;) {
    const { thumbnails } = panels[first];
    const most = thumbnails ? Math.min(thumbnails, width < 560 || aspectOf(panels[first]) > 2 ? 3 : Infinity) : abreast;
    const row = panels
      .slice(first, first + most)
      .filter((_, i, run) => run.slice(0, i + 1).every((each) => each.thumbnails === thumbnails));
    const isUneven = !thumbnails && row.length === 2 && aspectOf(row[1]) < 0.2;
    rows.push({ row, shares: isUneven ? [0.68, 0.32] : row.map(() => 1 / most) });
    first += row.length;
  }
  return rows;
}

/** Lays a figure out. */
export function layOut({ panels }: Figure, options: LayoutOptions): Layout {
  const { width } = options;
  const gap = 16;
  const [shapes, frames]: [Graphic[], Frame[]] = [[], []];
  let top = 0;
  for (const { row, shares } of rowsOf(panels, width)) {
    // Thumbnails have no axes to keep them from the figure's edges.
    const margin = row[0].thumbnails ? gap : 0;
    const span = width + gap - 2 * margin;
    const rooms = shares.map((share, i) => ({ left: margin + i * shares[0] * span, top, width: share * span - gap }));
    const laid = row.map((panel, i) => layOutPanel(panel, row, rooms[i], options));
    shapes.push(...laid.flatMap((panel) => panel.shapes));
    frames.push(...laid.map((panel) => panel.frame));
    top = Math.max(...laid.map((panel) => panel.bottom)) + gap;
  }
  return { width, height: Math.ceil(top - gap), shapes: shapes.filter(isVisible), frames };
}

function isVisible(shape: Graphic): boolean {
  return shape.kind === "label" ? shape.text !== "" : shape.kind !== "path" || shape.d !== "";
}

/** The values that one of a panel's two axes covers. A chart's axis also makes room for those in `also`. */
export function domainOf(panel: Panel, along: "x" | "y", also: readonly number[] = []): Domain {
  const { log = false, limits }: Axis = panel[along];
  if (panel.camera) return { range: [-1, 1], log };
  if (panel.bounds) return { range: limited(panel.bounds[along === "x" ? 0 : 1], limits, log), log };
  const series = panel.marks.filter((mark) => "xs" in mark);
  const range = spread(extent([also, ...series.map(({ xs, ys }) => (along === "x" ? xs : ys))], log), log);
  return { range: limited(rounded({ range, log }), limits, log), log };
}

/** A mesh is drawn to scale unless that would leave a sliver. */
function aspectOf(panel: Panel): number {
  if (panel.camera) return 1;
  if (panel.aspect) return panel.aspect;
  if (!panel.bounds) return 2.2;
  const [width, height] = (["x", "y"] as const).map((along) => {
    const [low, high] = domainOf(panel, along).range;
    return Math.abs(high - low);
  });
  return Math.min(12, Math.max(0.2, width / height));
}

function pensOf({ marks }: Panel): Pen[] {
  let series = 0;
  let overlay: Pen["overlay"];
  let under: Pen["under"];
  return marks.map((mark) => {
    const pen = { series, overlay, under, colours: mark.colouring && colourScale(mark.colouring) };
    series += typeOfMark(mark).keys?.(mark).length ?? 0;
    if (mark.kind === "colour-map") {
      overlay = mark.brightness ? "#ffffff" : pen.colours!.overlay;
      under = { label: mark.quantity, colours: pen.colours! };
    }
    return pen;
  });
}

function frameOf(panel: Panel, box: Box, { resolution = { density: 1 } }: LayoutOptions): Frame {
  const x = createScale(domainOf(panel, "x"), box.left, box.left + box.width);
  const y = createScale(domainOf(panel, "y"), box.top + box.height, box.top);
  const aspect = aspectOf(panel);
  const height = "pixels" in resolution ? Math.sqrt(resolution.pixels / aspect) : box.height * resolution.density;
  const { camera, sheet } = panel;
  const viewport = { x: x.range, y: y.range, width: Math.ceil(height * aspect), height: Math.ceil(height), camera };
  return { box, x, y, viewport, project: camera && sheet?.kind === "polygons" ? projection(camera, sheet) : undefined };
}

function drawMarks(panel: Panel, frame: Frame, pens: readonly Pen[]): Graphic {
  const { left, top, width, height } = frame.box;
  const shapes = panel.marks.flatMap((mark, i) => typeOfMark(mark).draw(mark, frame, pens[i])).filter(isVisible);
  if (panel.sheet && !panel.marks.some(({ kind }) => kind === "mesh-lines")) shapes.push(...rimOf(panel.sheet, frame));
  // Dots and thick lines on the frame's edge show whole.
  const slack = panel.bounds ? 2 : 5;
  const box = { left: left - slack, top: top - slack, width: width + 2 * slack, height: height + 2 * slack };
  return { kind: "clip", box, shapes };
}

/** A lone key that only repeats the name of the axis is left out. */
function keysOf({ marks, y }: Panel): Key[] {
  const keys = marks.flatMap((mark) => typeOfMark(mark).keys?.(mark) ?? []);
  return keys.length === 1 && keys[0].label === y.label ? [] : keys;
}

/** The most that a thumbnail may be high, as a share of what a frame may. */
const thumbnailShare = 0.35;

function layOutThumbnail(panel: Panel, pens: readonly Pen[], room: Omit<Box, "height">, options: LayoutOptions) {
  const aspect = aspectOf(panel);
  const width = Math.round(Math.min(room.width - 2, thumbnailShare * (options.tallest ?? 400) * aspect));
  const left = Math.round(room.left + (room.width - width) / 2);
  const box = { left, top: room.top + lineHeight + 4, width, height: Math.round(width / aspect) };
  const frame = frameOf(panel, box, options);
  const shapes: Graphic[] = [
    label(panel.title ?? "", left + width / 2, room.top + lineHeight / 2, "middle", { ink: "text" }),
    drawMarks(panel, frame, pens),
    { kind: "path", d: outline(box), stroke: "rule", width: 0.5 },
  ];
  return { shapes, frame, bottom: box.top + box.height + 4 };
}

/** The panels of one `row` leave the same room for headings, so that their frames line up. */
function layOutPanel(panel: Panel, row: readonly Panel[], room: Omit<Box, "height">, options: LayoutOptions) {
  const pens = pensOf(panel);
  if (options.bare) {
    const frame = frameOf(panel, { ...room, height: Math.round(room.width / aspectOf(panel)) }, options);
    return { shapes: [drawMarks(panel, frame, pens)], frame, bottom: room.top + frame.box.height };
  }
  if (panel.thumbnails) return layOutThumbnail(panel, pens, room, options);
  const { marks, camera, title = "", remark = "" } = panel;
  const barred = marks.findIndex((mark) => mark.colouring && !(mark.kind === "contours" && mark.lines.length < 2));
  const aspect = panel.bounds || panel.aspect || room.width >= 480 ? aspectOf(panel) : 1.35;
  const barUnder = barred >= 0 && ((room.width < 480 && aspect > 0.5) || aspect > 3.5);
  const tallest = options.tallest ?? 400;

  const roughHeight = Math.min(tallest, (room.width - 100) / aspect);
  const hasYTicks = !camera && !panel.y.blank;
  const yTicks = hasYTicks ? ticksOf(domainOf(panel, "y"), Math.floor(roughHeight / 50)) : [];
  const left = hasYTicks ? Math.ceil(Math.max(26, widthOfTicks(yTicks)) + (panel.y.label ? 27 : 10)) : 16;
  const right = barred >= 0 && !barUnder ? colourBarRoom.beside : 16;
  const width = Math.round(Math.min(room.width - left - right, tallest * aspect));
  const start = Math.round(room.left + left + (room.width - left - right - width) / 2);

  const headed = room.top + (row.some((each) => each.title || each.remark) ? lineHeight + 2 : 0);
  const keyed = legend(keysOf(panel), { left: start, top: headed, width: room.left + room.width - start });
  const keyRoom = Math.max(keyed.height, row.flatMap(keysOf).some((key) => key.label) ? lineHeight + 4 : 0);
  const box = { left: start, top: headed + keyRoom + 7, width, height: Math.round(width / aspect) };
  const frame = frameOf(panel, box, options);
  const shapes: Graphic[] = [
    label(title, start, room.top + lineHeight / 2, "start", { ink: "text", bold: true }),
    label(remark, start + width, room.top + lineHeight / 2, "end"),
    ...keyed.shapes,
    ...(frame.project ? bearings(panel.bounds!, frame.project, frame) : axes(panel, frame, yTicks, left)),
    drawMarks(panel, frame, pens),
  ];

  let bottom = box.top + box.height + (camera ? 8 : panel.x.label ? 42 : 24);
  if (barred >= 0) {
    const length = Math.min(width, 320);
    const bar = barUnder
      ? { left: start + (width - length) / 2, top: bottom + 6, width: length, height: 10 }
      : { ...box, left: start + width + 12, width: 10 };
    shapes.push(...colourBar(pens[barred].colours!, marks[barred].colouring!, bar));
    if (barUnder) bottom += colourBarRoom.under;
  }
  for (const omission of omissionsOf(panel)) {
    shapes.push(label(omission, room.left + room.width / 2, bottom + lineHeight / 2, "middle"));
    bottom += lineHeight;
  }
  return { shapes, frame, bottom };
}
