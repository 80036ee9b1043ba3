import { decode } from "fast-png";
import { describe, expect, it } from "vitest";
import { rasterise } from "../../../engine/plot/raster.ts";
import { toSvg } from "../../../engine/plot/svg.ts";
import { messageOf } from "../evaluate.ts";
import { cube, disc, drawn, holed, marksOf, on, square } from "./helpers.ts";

/** The ends of viridis, as its authors published them. */
const [lowest, highest] = [
  [68, 1, 84, 255],
  [253, 231, 37, 255],
];
const meshes = Object.entries({ "a grid": square, triangles: disc });
const radii = ({ xs, ys }) => xs.map((x, i) => Math.hypot(x, ys[i])).filter(Number.isFinite);

describe("colour maps (U36)", () => {
  it.each(meshes)("put high y at the top, on %s", async (_, sim) => {
    const { colourAt, frame } = await drawn(`(plot ${sim} y :range [-0.5 0.5])`);
    expect([colourAt(0, -0.8), colourAt(0, 0.8)]).toEqual([lowest, highest]);
    expect(frame.y.place(1)).toBeLessThan(frame.y.place(-1));
    expect(frame.box.width / frame.box.height).toBeCloseTo(1, 1);
  });

  it.each(meshes)("blend a linear field exactly, on %s", async (_, sim) => {
    const [{ sheet, values }] = await marksOf(`(plot ${sim} (+ x (* 2 y)))`);
    const raster = rasterise(sheet, values, { x: [-0.5, 0.5], y: [-0.5, 0.5], width: 20, height: 20 }, true);
    const exact = (i) => ((i % 20) + 0.5) / 20 - 0.5 + 2 * (0.5 - (Math.floor(i / 20) + 0.5) / 20);
    expect(Math.max(...raster.map((value, i) => Math.abs(value - exact(i))))).toBeLessThan(1e-6);
  });

  it("leave a hole empty, and outline it", async () => {
    const { colourAt, marks } = await drawn(`(plot ${holed} x)`);
    expect([colourAt(1, 0.5)[3], colourAt(0.5, 0.5)[3]]).toEqual([0, 255]);
    expect(marks.at(-1).d.match(/M/g)).toHaveLength(2);
  });

  it("space colours by the logarithm", async () => {
    const [log, linear] = [
      await drawn(`(plot ${square} (exp (* 9 x)) :log #t :smooth #f)`),
      await drawn(`(plot ${square} x :smooth #f)`),
    ];
    for (const x of [-0.68, 0.12, 0.57]) expect(log.colourAt(x, 0)).toEqual(linear.colourAt(x, 0));
  });

  it("point the colour bar's end where values go beyond it", async () => {
    const points = async (range) =>
      (await drawn(`(plot ${square} x :range ${range})`)).layout.shapes.flatMap(({ fill }) => fill ?? []);
    expect([await points("[-1 1]"), await points("[-1 0.5]")]).toEqual([[], ["#fde725"]]);
  });

  it("keep every pixel in the PNG of a built page, holes included", async () => {
    const { layout, marks } = await drawn(`(plot ${holed} (* x y))`);
    const files: Uint8Array[] = [];
    toSvg(layout, { description: "", addressOf: (png) => String(files.push(png)) });
    const { data, palette } = decode(files[0]);
    const bytes = Uint8ClampedArray.from([...data].flatMap((index) => palette[index]));
    expect(Buffer.from(bytes).equals(Buffer.from(marks[0].pixels))).toBe(true);
  });

  it("centre diverging colours on zero", async () => {
    const [red, , blue] = (await drawn(`(plot ${square} (+ x 0.5) :colours :red-blue)`)).colourAt(-0.5, 0);
    expect(Math.min(red, blue)).toBeGreaterThan(230);
  });

  it("count the cells that have no value", async () => {
    expect((await drawn(`(plot ${square} (sqrt x))`)).texts).toContain("Left out: 800 values of (sqrt x), not finite.");
  });

  it("wrap an angle round, and darken it by a second field", async () => {
    const code = `(plot ${square} (if (< x 0) 0.25 1.25) :colours :rainbow :range [0 1] :brightness (> y 0))`;
    const { colourAt } = await drawn(code);
    expect([colourAt(0, 0.5), colourAt(0.5, 0.5)]).toEqual([colourAt(-0.5, 0.5), colourAt(-0.5, 0.5)]);
    expect(Math.max(...colourAt(0, 0.5).slice(0, 3))).toBeGreaterThan(200);
    expect(colourAt(0, -0.5)).toEqual([0, 0, 0, 255]);
  });
});

describe("contours (U37)", () => {
  it.each(meshes)("of the radius are closed circles, on %s", async (_, sim) => {
    const [{ lines }] = await marksOf(`(plot ${sim} (contours (mag [x y]) :levels [0.4 0.8]))`);
    for (const line of lines) {
      expect(Math.max(...radii(line).map((radius) => Math.abs(radius - line.level)))).toBeLessThan(3e-3);
      expect(line.xs.filter(Number.isNaN)).toHaveLength(1);
      expect([line.xs.at(-2), line.ys.at(-2)]).toEqual([line.xs[0], line.ys[0]]);
    }
  });

  it("choose round levels, and none in round-off", async () => {
    const levels = async (field) =>
      (await marksOf(`(plot ${square} (contours ${field} :levels 4))`))[0].lines.map(({ level }) => level);
    expect(await levels("x")).toEqual([-0.5, 0, 0.5]);
    expect(await levels("(+ 1 (* 1e-15 x))")).toEqual([]);
  });
});

describe("arrows (U38)", () => {
  it("are thinned to about the count, and show the vector where they stand", async () => {
    const [{ samples }] = await marksOf(`(plot ${square} (arrows [(- y) x] :count 100))`);
    expect(samples).toHaveLength(100);
    for (const { point, vector } of samples)
      expect(Math.hypot(vector[0] + point[1], vector[1] - point[0])).toBeLessThan(1e-12);
  });

  it.each([
    ["", 0.1],
    [":log #t", 2 / 3],
  ])("with '%s' draw a tenth of the size at %f of the length", async (option, ratio) => {
    const pair = on("(structured-mesh :nx 2 :ny 1 :width 2)");
    const { marks } = await drawn(`(plot ${pair} (arrows [(if (< x 1) 1 10) 0] ${option}))`);
    const [short, , long] = [...marks[0].d.matchAll(/M(\S+) \S+L(\S+)/g)].map(([, from, to]) => to - from);
    expect(short / long).toBeCloseTo(ratio, 2);
  });
});

describe("streamlines (U39)", () => {
  it.each(meshes)("of a rotation keep their radius, on %s", async (_, sim) => {
    const [{ lines }] = await marksOf(`(plot ${sim} (streamlines [(- y) x]))`);
    const inner = lines.map(radii).filter(([radius]) => radius < 0.9);
    expect(inner.length).toBeGreaterThan(7);
    for (const line of inner) expect(Math.max(...line) - Math.min(...line)).toBeLessThan(2e-3);
  });

  it("never cross a hole, and follow the density", async () => {
    const [{ lines }, denser] = await marksOf(`(plot ${holed} (streamlines [1 0]) (streamlines [1 0] :density 2))`);
    const distances = lines.flatMap(({ xs, ys }) => xs.map((x, i) => Math.hypot(x - 1, ys[i] - 0.5)));
    expect(distances.reduce((a, b) => Math.min(a, b))).toBeGreaterThan(0.2);
    expect(denser.lines.length / lines.length).toBeCloseTo(2, 0);
  });

  it("take colour and width from other fields", async () => {
    const { marks, texts } = await drawn(`(plot ${square} (streamlines [1 0] :colour-by x :width-by y :label "tint"))`);
    expect(new Set(marks.map(({ stroke }) => stroke)).size).toBeGreaterThan(20);
    expect(new Set(marks.map(({ width }) => width)).size).toBeGreaterThan(8);
    expect(texts).toContain("tint");
  });
});

describe("meshes", () => {
  it("name each boundary, and draw it where it is", async () => {
    const [{ boundaries }] = await marksOf("(plot (structured-mesh :nx 1 :ny 1 :width 2))");
    const middles = boundaries.map(({ name, ends: [x0, y0, x1, y1] }) => [name, [(x0 + x1) / 2, (y0 + y1) / 2]]);
    expect(Object.fromEntries(middles)).toEqual({
      "west-border": [0, 0.5],
      "east-border": [2, 0.5],
      "south-border": [1, 0],
      "north-border": [1, 1],
    });
  });
});

describe("solids (U41)", () => {
  const prisms = on("(extrude-mesh (triangle-mesh (circle-outline [0 0] 1) :size 0.2) :layers 4 :thickness 0.25)");

  it.each([
    [[0, 90], highest],
    [[0, -90], lowest],
  ])("show the side that faces a camera at %j", async (camera, colour) => {
    const { colourAt } = await drawn(`(plot ${cube} z :camera [${camera.join(" ")}])`);
    const seen = colourAt(0, 0);
    const light = seen[0] / colour[0];
    expect(light).toBeGreaterThan(0.85);
    expect(Math.abs(seen[2] - light * colour[2])).toBeLessThan(2);
  });

  it.each(Object.entries({ "a grid": cube, prisms }))("are sliced, as %s", async (_, sim) => {
    const { colourAt, texts } = await drawn(`(plot ${sim} z :slice [:y 0.4] :range [0.4 0.6])`);
    expect([colourAt(0.5, 0.1), colourAt(0.5, 0.9)]).toEqual([lowest, highest]);
    expect(texts).toContain("y = 0.4");
  });

  it("refuse a slice that misses", async () => {
    expect(await messageOf(`(plot ${cube} z :slice [:x 2])`)).toMatch(/x = 2 misses the mesh, which spans 0 to 1/);
  });
});
