import { expect, test } from "vitest";
import { layOut } from "../../../engine/plot/layout.ts";
import { Viewer } from "../../../engine/plot/viewer.ts";
import { objectOf } from "./helpers.ts";

const room = { width: 700 };

async function open(code: string) {
  const viewer = new Viewer(await objectOf(code));
  viewer.frame(room);
  const [{ x, y }] = layOut(viewer.figure, room).frames;
  const drag = (name: string, across: number, up: number) => {
    viewer.drag({ name, column: x.place(across), row: y.place(up) });
    return viewer.frame(room).description;
  };
  return { viewer, drag };
}

test("a plan follows its pins and sliders, which outlast a reset, and plays until the last arrival", async () => {
  const { viewer, drag } = await open(`(view (optimal-paths (structured-mesh :nx 30 :ny 30)
    [(parameter "stream" 0 :min 0 :max 3) 0] :speed 1 :from [0.1 0.5] :to [[0.4 0.5] [0.3 0.5]]))`);
  expect(viewer.frame(room).handles.map(({ name }) => name)).toEqual(["start", "goal 0", "goal 1"]);
  expect(drag("goal 1", 0.9, 0.5)).toContain("goal 1 at 0.9, 0.5 (T = 0.8)");
  viewer.player!.move(0, 3);
  viewer.reset();
  expect(drag("start", 0.5, 0.5)).toContain("goal 0 at 0.4, 0.5 (not reached); goal 1 at 0.9, 0.5 (T = 0.1)");
  viewer.player!.advance(1000);
  expect([viewer.frame(room).finished, Number(viewer.player!.simulation.time.toFixed(3))]).toEqual([true, 0.1]);
});

test("in a current that changes, a search from a dragged pin is cut short, and says how far it went", async () => {
  const { drag } = await open(`(view (optimal-paths (structured-mesh :nx 20 :ny 20)
    [(if (> x 0.6) (- -2 t) 0) 0] :speed 1 :from [0.1 0.5] :to [0.4 0.5]))`);
  expect(drag("goal", 0.9, 0.5)).toMatch(/T > 2\.83/);
});

test.each([700, 360])(
  "an uncertain flow's panels keep their places as modes come, and none overlap at a width of %i",
  async (width) => {
    const { viewer } = await open(`(define u (prognostic-vector-field "u"))
    (define mesh (structured-mesh :nx 10 :ny 10))
    (define momentum (navier-stokes u (prognostic-scalar-field "p") :viscosity 0.01 :scheme :central))
    (set-boundary-conditions momentum mesh :north-border (wall [1 0]) :default (wall))
    (uncertain-flow (incompressible-flow :mesh mesh :equations [momentum] :dt 0.05)
      (correlated-perturbation u :length 0.3 :deviation 0.1 :modes 1) :samples 50 :most-modes 4)`);
    const titles = () => viewer.figure.panels.map(({ title }) => title!.replace(/: .*/, ": in use"));
    const around = (...modes: string[]) => [
      "Mean",
      "Standard deviation",
      ...modes,
      "Energy of each mode",
      "Coefficients",
    ];
    expect(titles()).toEqual(around("Mode 0: in use", "Mode 1", "Mode 2", "Mode 3"));
    viewer.player!.advance(15);
    expect(viewer.frame({ width }).description).not.toContain("Left out");
    expect(titles()).toEqual(around("Mode 0: in use", "Mode 1: in use", "Mode 2", "Mode 3"));
    const boxes = layOut(viewer.figure, { width }).frames.map(({ box }) => box);
    const apart = (a, b) => a.left + a.width < b.left || a.top + a.height < b.top;
    expect(boxes.every((a, i) => a.left + a.width <= width && boxes.slice(i + 1).every((b) => apart(a, b)))).toBe(true);
  },
);
