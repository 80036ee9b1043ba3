import type { Locator } from "@playwright/test";
import { valueOf } from "../engine/evaluate.ts";
import { expect, test } from "./fixtures.ts";
import { expectRedrawn, press, runCode } from "./workbook.ts";

test.use({ reducedMotion: "reduce" });

/** Where the picture's description says that a pin is, and its travel time if it has one. */
async function pinIn(canvas: Locator, name: string) {
  const pattern = new RegExp(`${name} at ([−\\d.]+), ([−\\d.]+)(?: \\(T = ([\\d.]+)\\))?`);
  const [, ...numbers] = pattern.exec((await canvas.getAttribute("aria-label"))!)!;
  const [x, y, time] = numbers.map((text) => Number(text?.replace("−", "-")));
  return { x, y, time };
}

async function centreOf(handle: Locator) {
  const { x, y, width, height } = (await handle.boundingBox())!;
  return { x: x + width / 2, y: y + height / 2 };
}

test("the reader drags the start and the goal, and the path follows", async ({ page }) => {
  const fence = await runCode(
    page,
    `(view (optimal-paths (structured-mesh :nx 40 :ny 40) 0 :speed 2 :from [0.2 0.2] :to [0.6 0.2]
       :obstacles (and (> x 0.7) (> y 0.7))))`,
  );
  const canvas = fence.locator("canvas").first();
  const [start, goal] = ["start", "goal"].map((name) => fence.getByRole("button", { name: `Move the ${name}` }));
  await expect(goal).toBeVisible();
  await canvas.scrollIntoViewIfNeeded();
  const [origin, other] = [await centreOf(start), await centreOf(goal)];
  const scale = (other.x - origin.x) / 0.4;
  const drag = async (handle: Locator, x: number, y: number) => {
    await handle.hover();
    await page.mouse.down();
    await page.mouse.move(origin.x + scale * (x - 0.2), origin.y - scale * (y - 0.2), { steps: 5 });
    await page.mouse.up();
  };
  const timeToGoal = async () => (await pinIn(canvas, "goal")).time;
  expect(await timeToGoal()).toBeCloseTo(0.2, 2);

  await drag(goal, 0.5, 0.6);
  await expect.poll(timeToGoal).toBeCloseTo(0.25, 2);
  await drag(start, 0.5, 0.3);
  await expect.poll(timeToGoal).toBeCloseTo(0.15, 2);
  await goal.press("Shift+ArrowUp");
  await expect.poll(timeToGoal).toBeCloseTo(0.15 + 20 / scale, 2);

  await drag(goal, 0.85, 0.85);
  await expect(canvas).toHaveAttribute("aria-label", /not reached/);
  await drag(start, 0.9, 0.9);
  await expect(canvas).toHaveAttribute("aria-label", /The start .* lies in an obstacle/);

  // Let go outside the picture, a pin stays on its edge, and its handle goes back to it.
  await drag(start, -0.1, 0.2);
  await expect.poll(async () => (await pinIn(canvas, "start")).x).toBe(0);
  await expect.poll(async () => (await centreOf(start)).x).toBeCloseTo(origin.x - 0.2 * scale, 0);
});

test("a page's vehicles sail until the last arrives", async ({ page }) => {
  await page.goto("/examples/optimal-paths/path-highway/");
  const figure = page.locator("[data-live]").first();
  await press(figure, "Play");
  await expect(figure.getByRole("button", { name: "Replay" })).toBeVisible({ timeout: 60_000 });
  const { time } = await pinIn(figure.locator("canvas").first(), "goal 1");
  expect(Number((await figure.locator(".flux-clock").textContent())!.slice(4))).toBeCloseTo(time, 2);
});

test("an uncertain flow plays its mean, modes, energies and densities together, and resets", async ({ page }) => {
  await page.goto("/examples/uncertain-flow/stochastic-cavity/");
  const figure = page.locator("[data-live]").first();
  const canvas = figure.locator("canvas").first();
  await press(figure, "Play");
  await press(figure, "Pause");
  await expect(canvas).toHaveAttribute(
    "aria-label",
    /^Mean: .*Mode 0: .*Mode 2: .*Energy of each mode: .*Coefficients: /,
  );
  await expectRedrawn(canvas, () => press(figure, "Step"));
  await press(figure, "Reset");
  await expect(figure.locator(".flux-clock")).toHaveText("t = 0");
  // The deviations are 0.1, 0.05 and 0.025.
  await expect(canvas).toHaveAttribute("aria-label", /Mode 0: 76%.*Mode 1: 19%.*Mode 2: 4.8%/);
});

test("a seed gives the browser the bits that it gives Node", async ({ page }) => {
  const code = `(define u (prognostic-vector-field "u"))
    (define mesh (structured-mesh :nx 12 :ny 12))
    (define momentum (navier-stokes u (prognostic-scalar-field "p") :viscosity 0.01))
    (set-boundary-conditions momentum mesh :north-border (wall [1 0]) :default (wall))
    (define sim (run (uncertain-flow (incompressible-flow :mesh mesh :equations [momentum])
      (correlated-perturbation u :length 0.3 :deviation 0.2 :modes 2) :samples 9 :most-modes 4 :seed 5) :until 1))
    (define plan (optimal-paths (realisation sim 3) u :speed 0.5 :from [0.2 0.3] :to [0.8 0.8]))
    (define found [(sum (abs (flatten (mode-coefficients sim)))) (sum (column (path-table plan) "heading"))])`;
  const [first, second] = (await valueOf(`${code} found`)) as number[];
  const fence = await runCode(page, `${code} (if (equal? found [${first} ${second}]) "the same bits" found)`);
  await expect(fence.locator(".flux-results")).toContainText("the same bits");
});
