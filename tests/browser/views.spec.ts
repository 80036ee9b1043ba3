import type { Locator, Page } from "@playwright/test";
import { expect, test } from "./fixtures.ts";
import { downloadBy, expectRedrawn, fenceWith, pictureOn, press, runCode } from "./workbook.ts";

const timeIn = async (figure: Locator) => Number((await figure.locator(".flux-clock").textContent())!.slice(4));
const frames = (page: Page, count: number) =>
  page.evaluate(async (left) => {
    while (left-- > 0) await new Promise(requestAnimationFrame);
  }, count);

test("the tracer plays when it comes into sight, and rests when it leaves", async ({ page }) => {
  await page.goto("/tutorials/passive-tracer/");
  const figure = page.locator("[data-live]");
  await figure.scrollIntoViewIfNeeded();
  await expect(figure.getByRole("button", { name: "Pause" })).toBeVisible();
  await expectRedrawn(figure.locator("canvas").first(), () => frames(page, 1));
  await page.evaluate(() => scrollTo(0, 0));
  const standsStill = async () => (await timeIn(figure)) === (await frames(page, 30).then(() => timeIn(figure)));
  await expect.poll(standsStill).toBe(true);
  const rested = await timeIn(figure);
  await figure.scrollIntoViewIfNeeded();
  await expect.poll(() => timeIn(figure)).toBeGreaterThan(rested);
});

test("the home page plays a simulation beside its code", async ({ page }) => {
  await page.goto("/");
  const [code, canvas] = [page.locator(".showpiece .flux-source"), page.locator(".showpiece canvas").first()];
  await expect(canvas).toBeInViewport();
  await expectRedrawn(canvas, () => frames(page, 1));
  const [left, right] = [(await code.boundingBox())!, (await canvas.boundingBox())!];
  expect(right.x).toBeGreaterThan(left.x + left.width - 1);
});

test.describe("for a reader who has asked for less motion", () => {
  test.use({ reducedMotion: "reduce" });

  /** Every cell fills at one rate, c = rate t, and d is x throughout. */
  async function openFilling(page: Page) {
    const fence = await runCode(
      page,
      `(define c (prognostic-scalar-field "c"))
       (define fill (equation c (ddt c) (source (parameter "rate" 2 :min 0 :max 10))))
       (pde-system :mesh (structured-mesh :nx 21 :ny 11 :width 2) :equations [fill] :dt 0.5
         :fields [c (derived-scalar-field "d" x)])`,
    );
    await expect(fence).toHaveAttribute("data-state", "changed");
    await press(fence, "View");
    const canvas = fence.locator("canvas").first();
    await expect(fence.locator(".flux-clock")).toHaveText("t = 0");
    const expectReading = async (value: string) => {
      await canvas.hover();
      await expect(fence.locator(".flux-tip")).toHaveText(new RegExp(`^${value} at x 1`));
    };
    return { fence, canvas, expectReading };
  }

  test("a scenario's view steps, plays, pauses and resets", async ({ page }) => {
    const { fence, canvas, expectReading } = await openFilling(page);
    const first = await pictureOn(canvas);
    await press(fence, "Step");
    await expectReading("c = 1");
    await press(fence, "Play");
    await expect.poll(() => timeIn(fence)).toBeGreaterThan(3);
    await press(fence, "Pause");
    await press(fence, "Reset");
    await expect(fence.locator(".flux-clock")).toHaveText("t = 0");
    expect(await pictureOn(canvas)).toBe(first);
  });

  test("a slider acts on the simulation as it runs", async ({ page }) => {
    const { fence, expectReading } = await openFilling(page);
    await press(fence, "Step");
    await fence.getByRole("slider", { name: "rate" }).press("End");
    await expect(fence.getByLabel("rate, exact value")).toHaveValue("10");
    await press(fence, "Step");
    await expectReading("c = 6");
  });

  test("a click plots a point's history, and the CSV holds it with the picture's numbers", async ({ page }) => {
    const { fence, canvas, expectReading } = await openFilling(page);
    await canvas.click();
    await expect(fence.getByRole("img", { name: "The history of each probe" })).toBeVisible();
    await press(fence, "Step");
    await expectReading("c = 1");
    await press(fence, "Options");
    const rows = (await downloadBy(fence, "CSV")).bytes.toString().trim().split("\n");
    expect(rows).toHaveLength(1 + 21 * 11);
    expect(rows[0]).toMatch(/^x,y,c,t,"x 1/);
    expect(rows.slice(1, 3).map((row) => row.split(",").slice(2).map(Number))).toEqual([
      [1, 0, 0],
      [1, 0.5, 1],
    ]);
  });

  test("a brush paints, by pointer and by keyboard", async ({ page }) => {
    const { fence, canvas, expectReading } = await openFilling(page);
    await press(fence, "Brush");
    await fence.getByLabel("Value", { exact: true }).fill("7");
    await canvas.click();
    await expectReading("c = 7");
    await fence.getByLabel("Value", { exact: true }).fill("9");
    for (const key of ["Shift+ArrowLeft", "Shift+ArrowLeft", "Shift+ArrowLeft", "Enter"]) await canvas.press(key);
    await expect(fence.locator(".flux-tip")).toHaveText(/^c = 9 at x 0\./);
  });

  test("the reader chooses the field, the colours and the range, and can fill the screen", async ({ page }) => {
    const { fence, canvas } = await openFilling(page);
    await press(fence, "Options");
    await fence.getByRole("combobox", { name: "Field" }).selectOption("d");
    await expect(canvas).toHaveAccessibleName(/A colour map of d, from 0\.04762 to 1\.952/);
    await expectRedrawn(canvas, () => fence.getByLabel("Colours").selectOption("greys"));
    await fence.getByLabel("To", { exact: true }).fill("0.5");
    await expectRedrawn(canvas, () => page.keyboard.press("Enter"));
    const middle = (element) => [
      ...element.getContext("2d").getImageData(element.width / 2, element.height / 2, 1, 1).data,
    ];
    expect(await canvas.evaluate(middle)).toEqual([0, 0, 0, 255]);
    await press(fence, "Full screen");
    await expect.poll(() => canvas.evaluate((element) => element.width)).toBeGreaterThan(1000);
  });

  test("a figure is saved as PNG, VTK and video", async ({ page }) => {
    const { fence } = await openFilling(page);
    await press(fence, "Options");
    expect((await downloadBy(fence, "PNG")).bytes.subarray(1, 4).toString()).toBe("PNG");
    expect((await downloadBy(fence, "VTK")).bytes.toString()).toMatch(/NumberOfCells="231".*Name="c".*Name="d"/s);
    await press(fence, "Record video");
    await expect.poll(() => timeIn(fence)).toBeGreaterThan(30);
    const video = await downloadBy(fence, "Save video");
    expect([video.name, video.bytes.toString("hex", 0, 4)]).toEqual(["figure.webm", "1a45dfa3"]);
  });

  test("a solid turns under a drag, and can be sliced", async ({ page }) => {
    await page.goto("/guides/figures/");
    const figure = (await fenceWith(page, "(view solid")).locator("[data-live]");
    await press(figure, "Explore");
    const canvas = figure.locator("canvas").first();
    await canvas.hover();
    await expectRedrawn(canvas, async () => {
      await page.mouse.down();
      await page.mouse.move(300, 300, { steps: 3 });
      await page.mouse.up();
    });
    await press(figure, "Options");
    await figure.getByRole("combobox", { name: "Slice" }).selectOption("across y");
    await expect(canvas).toHaveAccessibleName(/\(y = 0\.5\)/);
  });

  test("a mesh has a view, and a step that fails says why", async ({ page }) => {
    const fence = await runCode(
      page,
      `bar
       (define c (prognostic-scalar-field "c"))
       (pde-system :mesh bar :equations [(equation c (ddt c) (source (expt (- 1.5 t) 0.5)))] :dt 1)`,
    );
    await expect(fence).toHaveAttribute("data-state", "changed");
    await press(fence.locator("tbody").first(), "View");
    await expect(fence.locator("canvas").first()).toHaveAccessibleName(/50 cells, with the boundaries west-border/);
    await press(fence.locator("tbody").last(), "View");
    await press(fence, "Play");
    await expect(fence.getByRole("alert")).toContainText(/"c".*t = 2/s);
  });
});

test("a frame adds and removes no node, which would restyle the whole page", async ({ page }) => {
  await page.emulateMedia({ reducedMotion: "reduce" });
  await page.goto("/tutorials/passive-tracer/");
  const figure = page.locator("[data-live]").first();
  await figure.locator("[data-action=play]").click();
  await expect.poll(() => timeIn(figure)).toBeGreaterThan(4.2);
  const changes = await figure.evaluate(
    (root) =>
      new Promise((resolve) => {
        const types: string[] = [];
        new MutationObserver((records) => {
          if (types.push(...records.map(({ type }) => type)) >= 10) resolve([...new Set(types)]);
        }).observe(root, { childList: true, characterData: true, subtree: true });
      }),
  );
  expect(changes).toEqual(["characterData"]);
});
