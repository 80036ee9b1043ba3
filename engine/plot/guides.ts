import { shadeCount, type Colouring, type ColourScale } from "./colours.ts";
import { at, circle, labelWidth, outline, segment, seriesInk, type Box, type Graphic, type Label } from "./drawing.ts";
import type { Panel } from "./figure.ts";
import type { Frame, Key } from "./mark.ts";
import { createScale, ticksOf, type Range, type Tick } from "./scale.ts";
import { asSymbol } from "./symbols.ts";

/** The height of a line of text. */
export const lineHeight = 18;

export function label(text: string, x: number, y: number, anchor: Label["anchor"], more: Partial<Label> = {}): Label {
  return { kind: "label", text, x, y, anchor, ink: "muted", ...more };
}

/** The name of a quantity. Beside an upright axis it reads upwards, unless it is a single symbol. */
function nameOf(name: string, x: number, y: number, upright = false): Label {
  const text = asSymbol(name);
  return label(text, x, y, "middle", { ink: "text", turned: upright && text.length > 2 });
}

/** The width of the widest of some ticks. */
export function widthOfTicks(ticks: readonly Tick[]): number {
  return Math.max(0, ...ticks.map(({ text }) => labelWidth(text)));
}

/** Ticks, grid lines and the names of the axes. `margin` is the room to the left of the frame. */
export function axes(panel: Panel, { box, x, y }: Frame, yTicks: readonly Tick[], margin: number): Graphic[] {
  const [right, bottom] = [box.left + box.width, box.top + box.height];
  const roomEach = Math.max(70, widthOfTicks(ticksOf(x, 5)) * 1.7);
  const xTicks = panel.x.blank ? [] : ticksOf(x, Math.floor(box.width / roomEach));
  const across = (from: number, to: number): string =>
    yTicks.map(({ value }) => segment(from, y.place(value), to, y.place(value))).join("");
  const down = (from: number, to: number): string =>
    xTicks.map(({ value }) => segment(x.place(value), from, x.place(value), to)).join("");
  const marks = down(bottom, bottom + 4) + (panel.bounds ? across(box.left - 4, box.left) : "");
  return [
    { kind: "path", d: panel.bounds ? outline(box) : across(box.left, right) + down(box.top, bottom), stroke: "grid" },
    { kind: "path", d: marks + (panel.bounds ? "" : segment(box.left, bottom, right, bottom)), stroke: "rule" },
    ...xTicks.map(({ value, text }) => label(text, x.place(value), bottom + 14, "middle")),
    ...yTicks.map(({ value, text }) => label(text, box.left - 7, y.place(value), "end")),
    nameOf(panel.x.label, box.left + box.width / 2, bottom + 14 + lineHeight),
    nameOf(panel.y.label, box.left - margin + 8, box.top + box.height / 2, true),
  ];
}

/** The room that a colour bar takes beside a frame, or under it. */
export const colourBarRoom = { beside: 88, under: 52 };

/** A point on each end of a colour bar that some values lie beyond. */
function overflows(colours: ColourScale, found: Range | undefined, { left, top, width, height }: Box): Graphic[] {
  const [low, high] = found?.map(createScale(colours, 0, 1).place).sort((a, b) => a - b) ?? [0, 1];
  const ends = colours.cyclic ? [] : [...(low < -0.01 ? [0] : []), ...(high > 1.01 ? [1] : [])];
  return ends.map((end) => {
    const [reach, x, y] = [end ? 6 : -6, left + end * width, top + (1 - end) * height];
    const d =
      height > width
        ? `M${at(left, y)}l${width / 2} ${-reach} ${width / 2} ${reach}Z`
        : `M${at(x, top)}l${reach} ${height / 2} ${-reach} ${height / 2}Z`;
    return { kind: "path", d, fill: colours.ink(colours.range[end]), stroke: "rule", width: 0.5 };
  });
}

/** A colour bar with its ticks and name, upright if its box is. */
export function colourBar(colours: ColourScale, { label: name, extent }: Colouring, box: Box): Graphic[] {
  const [right, bottom] = [box.left + box.width, box.top + box.height];
  const upright = box.height > box.width;
  const pixels = new Uint8ClampedArray((upright ? colours.shades.toReversed() : colours.shades.slice()).buffer);
  const scale = upright ? createScale(colours, bottom, box.top) : createScale(colours, box.left, right);
  const ticks = ticksOf(colours, upright ? Math.min(5, Math.floor(box.height / 40)) : Math.floor(box.width / 65));
  const nameX = right + 16 + Math.min(48, Math.max(26, widthOfTicks(ticks)));
  return [
    { kind: "bitmap", box, width: upright ? 1 : shadeCount, height: upright ? shadeCount : 1, pixels },
    { kind: "path", d: outline(box), stroke: "rule", width: 0.5 },
    ...overflows(colours, extent, box),
    ...ticks.map(({ value, text }) =>
      upright
        ? label(text, right + 5, scale.place(value), "start")
        : label(text, scale.place(value), bottom + 10, "middle"),
    ),
    upright ? nameOf(name, nameX, box.top + box.height / 2, true) : nameOf(name, box.left + box.width / 2, bottom + 27),
  ];
}

/** Keys in rows that fit a box's width. The nth key has the nth series' ink, and one with no label is skipped. */
export function legend(
  keys: readonly Key[],
  { left, top, width }: Omit<Box, "height">,
): { shapes: Graphic[]; height: number } {
  const shapes: Graphic[] = [];
  let [x, y] = [left, top + lineHeight / 2];
  keys.forEach(({ label: name, sample }, index) => {
    if (!name) return;
    const text = asSymbol(name);
    const room = 40 + labelWidth(text) * 0.95;
    if (x > left && x + room - 14 > left + width) [x, y] = [left, y + lineHeight];
    const ink = seriesInk(index);
    shapes.push(
      sample === "dot"
        ? { kind: "path", d: circle(x + 12, y, 3.5), fill: ink }
        : { kind: "path", d: segment(x, y, x + 18, y), stroke: ink, width: 2, dashed: sample === "dashes" },
      label(text, x + 24, y, "start", { ink: "text" }),
    );
    x += room;
  });
  return { shapes, height: shapes.length > 0 ? y - top + lineHeight / 2 + 4 : 0 };
}
