import { describe, expect, it } from "vitest";
import { layOut } from "../../../engine/plot/layout.ts";
import { showNumber, ticksOf } from "../../../engine/plot/scale.ts";
import { toSvg } from "../../../engine/plot/svg.ts";
import { memoryHost, messageOf, resultsOf } from "../evaluate.ts";
import { drawn, line, marksOf, objectOf, square } from "./helpers.ts";

const rod = `(define rod (structured-mesh :nx 4 :width 4))
  (define T (prognostic-scalar-field "T"))
  (define (balance gamma)
    (set-boundary-conditions (equation T (laplacian T gamma) (source 1)) rod :default (scalar-dirichlet 0)))`;

describe("the automatic picture (U34)", () => {
  it.each([
    [`(plot ${line} x)`, "curve"],
    [`(plot ${square} x)`, "colour-map"],
    [`(plot ${square} [x y])`, "arrows"],
    ["(plot (structured-mesh :nx 3 :ny 3))", "mesh-lines"],
  ])("of %s is a %s", async (code, kind) => {
    expect((await marksOf(code)).map((mark) => mark.kind)).toEqual([kind]);
  });

  it.each([
    [`(plot ${line} (contours x))`, /cannot be drawn on a mesh in 1D/],
    [`(plot ${square} (colour-map [x y]))`, /needs a scalar/],
    [`(plot ${square} (arrows x))`, /need a vector of 2 components/],
    [`(plot ${square} (curve x))`, /runs along a 1D mesh, or between/],
    ["(plot (curve [1 2 3] [1 2]))", /has 3 x and 2 y/],
    [`(plot ${square} x :log-x #t)`, /cannot have logarithmic axes/],
  ])("refuses %s", async (code, cause) => {
    expect(await messageOf(code)).toMatch(cause);
  });

  it("keeps its numbers when the simulation moves on", async () => {
    const [curve] = await marksOf(`${rod} (define sim (start (pde-system :mesh rod :equations [(balance 1)])))
      (define before (plot sim T)) (set-value! sim T 7) before`);
    expect([...curve.ys]).toEqual([0, 0, 0, 0]);
  });
});

describe("lines (U35)", () => {
  it("have a legend, and an ink each", async () => {
    const { texts, marks } = await drawn(`(plot ${line} (curve x :label "one") (markers [0 1] [1 0] :label "two"))`);
    expect(texts).toEqual(expect.arrayContaining(["one", "two", "x"]));
    expect([marks[0].stroke, marks[1].fill]).toEqual(["series-0", "series-1"]);
  });

  it("make a power law straight on logarithmic axes", async () => {
    const { marks, texts } = await drawn("(plot (curve [1 3 10 500] [1 9 100 250000]) :log-x #t :log-y #t)");
    expect(marks[0].d).toMatch(/^M[\d. ]+L[\d. ]+$/);
    expect(texts).toEqual(expect.arrayContaining(["1", "10", "100"]));
  });

  it("say what they leave out", async () => {
    const { texts } = await drawn('(plot (curve [1 2 3] [1 0 -1] :label "e") :log-y #t)');
    expect(texts).toContain("Left out: 2 values of e, not positive.");
  });

  it("share the first one's unit", async () => {
    const [first, second] = await marksOf(`(plot ${line} (quantity (+ 5 (* 0 x)) "mm") (quantity (+ 2 (* 0 x)) "cm"))`);
    expect([first.ys[0], second.ys[0]]).toEqual([expect.closeTo(5, 10), expect.closeTo(20, 10)]);
    expect(second.label).toMatch(/ \(mm\)$/);
  });

  it("read along a line through a plane", async () => {
    const [{ xs, ys }] = await marksOf(`(plot ${square} (curve (+ x (* 2 y)) :from [-0.5 0.25] :to [0.5 0.25]))`);
    expect(Math.max(...ys.map((y, i) => Math.abs(y - xs[i] - 0.5)))).toBeLessThan(1e-12);
  });
});

describe("titles, limits and groups (U40)", () => {
  it("bounds one end of an axis, and leaves the other to the data", async () => {
    const { frame, texts } = await drawn('(plot (curve [0 1] [5 10]) :y-range [0 #f] :title "Rise" :y-label "phi")');
    expect(frame.y.range).toEqual([0, 10]);
    expect(texts).toEqual(expect.arrayContaining(["Rise", "φ"]));
  });

  it("sets panels abreast and level where there is room, and stacks them on a phone", async () => {
    const code = `(plot ${line} (panel x) (panel x (* x x)))`;
    const [wide, narrow] = [(await drawn(code, 700)).layout.frames, (await drawn(code, 340)).layout.frames];
    expect(wide[1].box.top).toBe(wide[0].box.top);
    expect(wide[1].box.left).toBeGreaterThan(wide[0].box.left + wide[0].box.width);
    expect(narrow[1].box.top).toBeGreaterThan(narrow[0].box.top + narrow[0].box.height);
  });

  it("gives any range at least two ticks, each with its own text", () => {
    for (const low of [0, -3.3, 0.017, 1e-9, 299.99, 6e23])
      for (const share of [1e-6, 0.013, 0.98, 70]) {
        const ticks = ticksOf({ range: [low, low + share * (Math.abs(low) || 1)], log: false }, 2);
        expect(new Set(ticks.map(({ text }) => text)).size).toBe(Math.max(2, ticks.length));
      }
    expect([0.5, -1234.56, 2e-7].map((value) => showNumber(value))).toEqual(["0.5", "−1235", "2×10⁻⁷"]);
  });
});

describe("the solver's pictures", () => {
  it("show a matrix and its right-hand side (U42)", async () => {
    const { panels } = await objectOf(`${rod} (define heat (balance 1))
      (plot-matrix (start (pde-system :mesh rod :equations [heat])) heat)`);
    const dense = Array.from({ length: 4 }, () => [0, 0, 0, 0]);
    const [{ rows, columns, values }] = panels[0].marks;
    values.forEach((value, k) => (dense[rows[k]][columns[k]] = value));
    expect(dense).toEqual([
      [3, -1, 0, 0],
      [-1, 2, -1, 0],
      [0, -1, 2, -1],
      [0, 0, -1, 3],
    ]);
    expect([...panels[1].marks[0].values]).toEqual([1, 1, 1, 1]);
  });

  it("show residuals falling on a logarithmic axis", async () => {
    const { panels } = await objectOf(
      `${rod} (plot-residuals (run (pde-system :mesh rod :equations [(balance (+ 1 T))])))`,
    );
    const [{ ys }] = panels[0].marks;
    expect(panels[0].y.log).toBe(true);
    expect(ys.at(-1) / ys[0]).toBeLessThan(1e-6);
  });
});

describe("SVG", () => {
  it("keeps an author's text as text", async () => {
    const figure = await objectOf(String.raw`(plot (curve [0 1] [0 1]) :title "</text><script>\"&")`);
    const svg = toSvg(layOut(figure, { width: 400 }), { description: figure.describe() });
    expect(svg).not.toContain("<script");
    expect(svg).toContain(">&#60;/text&#62;&#60;script&#62;&#34;&#38;</text>");
  });

  it("is written as one file, with its text alternative", async () => {
    const host = memoryHost();
    await resultsOf(`(write-figure "map.svg" (plot ${square} x))`, host);
    expect(host.text("map.svg")).toContain('aria-label="A colour map of x, from −0.975 to 0.975."');
    expect(host.text("map.svg")).toContain('href="data:image/png;base64,iVBOR');
  });
});
