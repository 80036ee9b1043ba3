import type { Projection } from "./camera.ts";
import { segment, type Graphic } from "./drawing.ts";
import { label } from "./guides.ts";
import type { Frame } from "./mark.ts";
import { showNumber, type Range } from "./scale.ts";

/** The box round a solid, with each axis named along its lowest edge. */
function cage(bounds: readonly Range[], project: Projection, { x, y }: Frame): Graphic[] {
  const corner = (bits: number): number[] => {
    const [across, up] = project(bounds[0][bits & 1], bounds[1][(bits >> 1) & 1], bounds[2][bits >> 2]);
    return [x.place(across), y.place(up)];
  };
  const [middleX, middleY] = [x.place(0), y.place(0)];
  return bounds.flatMap(([low, high], axis): Graphic[] => {
    const starts = [0, 1, 2, 3, 4, 5, 6, 7].filter((bits) => !(bits & (1 << axis)));
    const edges = starts.map((bits) => [...corner(bits), ...corner(bits | (1 << axis))]);
    const outwardness = ([x0, y0, x1, y1]: number[]): number => (axis === 2 ? -x0 - x1 : y0 + y1);
    const [x0, y0, x1, y1] = edges.reduce((best, edge) => (outwardness(edge) > outwardness(best) ? edge : best));
    const [atX, atY] = [(x0 + x1) / 2, (y0 + y1) / 2];
    const text = `${"xyz"[axis]} ${showNumber(low, 3)} to ${showNumber(high, 3)}`;
    return [
      { kind: "path", d: edges.map(([a, b, c, d]) => segment(a, b, c, d)).join(""), stroke: "rule", opacity: 0.45 },
      axis === 2
        ? label(text, atX - 12, atY, "middle", { turned: true })
        : label(text, atX, atY + Math.sign(atY - middleY) * 14, atX < middleX ? "end" : "start"),
    ];
  });
}

/** The direction of each axis, in a corner of the frame. */
function tripod(bounds: readonly Range[], project: Projection, { box }: Frame): Graphic[] {
  const [x, y] = [box.left + 22, box.top + box.height - 22];
  const [cx, cy, cz] = bounds.map(([low, high]) => (low + high) / 2);
  return [0, 1, 2].flatMap((axis): Graphic[] => {
    const towards = project(cx + +(axis === 0), cy + +(axis === 1), cz + +(axis === 2));
    const [across, up] = towards.map((part) => part / Math.hypot(...towards));
    return [
      { kind: "path", d: segment(x, y, x + 18 * across, y - 18 * up), stroke: "rule" },
      label("xyz"[axis], x + 26 * across, y - 26 * up, "middle"),
    ];
  });
}

/** Shows which way a solid lies: by its box, or by a tripod if it is so round that the box would not fit. */
export function bearings(bounds: readonly Range[], project: Projection, frame: Frame): Graphic[] {
  const corner = project(bounds[0][0], bounds[1][0], bounds[2][0]);
  return (Math.hypot(...corner) < 1.02 ? cage : tripod)(bounds, project, frame);
}
