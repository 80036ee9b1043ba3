import { describe, expect, it } from "vitest";
import { layOut } from "../../../engine/plot/layout.ts";
import { Viewer } from "../../../engine/plot/viewer.ts";
import { objectOf } from "./helpers.ts";

/** Every cell fills at one rate: c = start + rate t. */
const filling = `(define c (prognostic-scalar-field "c" :initial-value (parameter "start" 1 :min 0 :max 9)))
  (define mesh (structured-mesh :nx 20 :ny 20 :width 2 :height 2 :origin [-1 -1]))
  (define fill (equation c (ddt c) (source (parameter "rate" 2 :min 0 :max 9))))
  (define filling (pde-system :mesh mesh :equations [fill] :dt 0.25))`;

async function open(code: string) {
  const viewer = new Viewer(await objectOf(code));
  const room = { width: 600 };
  const draw = () => viewer.frame(room);
  draw();
  const [{ x, y }] = layOut(viewer.figure, room).frames;
  const { player } = viewer;
  return {
    viewer,
    player,
    draw,
    pixel: (across: number, up: number) => [x.place(across), y.place(up)],
    move: (name: string, value: number) =>
      player.move(
        viewer.abilities.sliders.findIndex((s) => s.name === name),
        value,
      ),
    values: () => player.simulation.values(player.paintable[0]),
  };
}

describe("a live view", () => {
  it("lets a slider act on the run, and keeps it through a reset", async () => {
    const { viewer, player, move, values } = await open(`${filling} (view filling c)`);
    player.advance(4);
    move("rate", 8);
    player.advance(2);
    expect(values()[0]).toBeCloseTo(1 + 2 + 4, 12);
    viewer.reset();
    player.advance(4);
    expect(values()[0]).toBeCloseTo(1 + 8, 12);
  });

  it("starts again for a slider that only the initial value uses", async () => {
    const { player, move, values } = await open(`${filling} (view (run filling :until 1) c)`);
    move("start", 5);
    expect([player.simulation.time, values()[0]]).toEqual([0, 5]);
  });

  it("resets to time 0, but keeps fields that were set by hand", async () => {
    const byHand = `${filling} (define sim (run filling :until 1)) (set-value! sim c 7) (view sim c)`;
    for (const [code, expected] of [
      [`${filling} (view (run filling :until 1) c)`, [0, 1]],
      [byHand, [1, 7]],
    ]) {
      const { viewer, player, values } = await open(code);
      player.advance(3);
      viewer.reset();
      expect([player.simulation.time, values()[0]]).toEqual(expected);
    }
  });

  it("lands on its last time, and leaves its source alone", async () => {
    const view = await objectOf(`${filling} (view filling c :until 0.6)`);
    const { player } = new Viewer(view);
    player.advance(100);
    expect([player.simulation.time, player.finished, view.start().time]).toEqual([0.6, true, 0]);
  });

  it("solves a steady problem again as a slider moves", async () => {
    const { move, values } = await open(`(define c (prognostic-scalar-field "c")) (define rod (structured-mesh :nx 5))
      (define still (equation c (laplacian c 1)))
      (set-boundary-conditions still rod :default (scalar-dirichlet (parameter "wall" 1)))
      (view (pde-system :mesh rod :equations [still]))`);
    move("wall", 3);
    expect(values()[2]).toBeCloseTo(3, 8);
  });

  it("reads the value under a pixel, and keeps its history", async () => {
    const { viewer, player, draw, pixel } = await open(`${filling} (view filling (colour-map (+ c x) :label "sum"))`);
    expect(viewer.read(...pixel(0.55, 0.25))).toBe("sum = 1.55 at x 0.55, y 0.25");
    expect(viewer.read(0, 0)).toBeUndefined();
    viewer.probe(...pixel(0.55, 0.25));
    for (const steps of [0, 2, 2]) {
      player.advance(steps);
      draw();
    }
    const [times, history] = viewer.probes.history().columns();
    expect([...times.values]).toEqual([0, 0.5, 1]);
    expect([...history.values]).toEqual([1.55, 2.55, 3.55].map((value) => expect.closeTo(value, 10)));
  });

  it("paints the cells under the brush, and no others", async () => {
    const { viewer, pixel, values } = await open(`${filling} (view filling c)`);
    const [column, row] = pixel(0.55, -0.45);
    viewer.paint({ column, row, field: 0, radius: 0.06, value: 9 });
    expect([...values().keys()].filter((cell) => values()[cell] === 9)).toEqual([95, 114, 115, 116, 135]);
  });

  it("takes the reader's colours and range in place of the author's", async () => {
    const { viewer, draw } = await open(`${filling} (view filling c :colours :magma :range [0 5])`);
    viewer.configure({ colours: "greys", range: [-1, 1] });
    const [bitmap] = draw().drawing.shapes.find(({ kind }) => kind === "clip").shapes;
    expect([...bitmap.pixels.subarray(0, 4)]).toEqual([0, 0, 0, 255]);
  });

  it("shows, slides and paints in the units that the author used", async () => {
    const { viewer, player, pixel, move, values } =
      await open(`(define plate (structured-mesh :nx 2 :ny 2 :width (quantity 2 "m")))
      (define T (prognostic-scalar-field "T" :initial-value (quantity 20 "degC")))
      (define rate (parameter "rate" (quantity 60 "K/min") :min 0 :max (quantity 5 "K/s")))
      (define heat (equation T (ddt T) (source rate)))
      (view (pde-system :mesh plate :equations [heat] :dt 1) T)`);
    expect(viewer.abilities.sliders).toEqual([{ name: "rate (K/min)", value: 60, min: 0, max: 300 }]);
    expect(viewer.read(...pixel(0.5, 0.25))).toMatch(/^T \(°C\) = 20 at/);
    const [column, row] = pixel(0.5, 0.25);
    viewer.paint({ column, row, field: 0, radius: 0, value: 100 });
    move("rate (K/min)", 120);
    player.advance(1);
    expect([values()[0], values()[1]]).toEqual([375.15, 295.15].map((kelvins) => expect.closeTo(kelvins, 9)));
  });

  it("carries particles a quarter turn in a quarter period", async () => {
    const { viewer, player, draw } = await open(`${filling} (view filling (particles (* pi [(- y) x]) :count 200))`);
    const swarm = () => viewer.figure.panels[0].marks[0].particles;
    const inner = swarm().filter(({ x, y }) => Math.hypot(x, y) < 0.9);
    player.advance(2);
    draw();
    const misses = inner.map(({ x, y }) => Math.min(...swarm().map((now) => Math.hypot(now.x + y, now.y - x))));
    expect(inner.length).toBeGreaterThan(100);
    expect(Math.max(...misses)).toBeLessThan(0.005);
    expect(swarm()).toHaveLength(200);
  });
});
