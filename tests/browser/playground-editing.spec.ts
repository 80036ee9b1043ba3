import { readFileSync } from "node:fs";
import AxeBuilder from "@axe-core/playwright";
import { expect, test } from "./fixtures.ts";
import { fence, playgroundIn, playgroundWith } from "./playground.ts";
import { downloadBy, expectRedrawn, press } from "./workbook.ts";

test.use({ reducedMotion: "reduce" });

test("it opens with a workbook that passes, whose prose is set as prose", async ({ page }) => {
  const { root, editor, status } = await playgroundIn(page, "/playground/");
  await expect(status).toHaveText(/^\d+ blocks, 2 checks passed$/);
  await expect(root.getByRole("columnheader")).toHaveText([
    "Block",
    "Position",
    "Result Type",
    "Result Value",
    "Extra",
  ]);
  const font = (text: string) =>
    editor
      .locator(".cm-line", { hasText: text })
      .evaluate((line) => [getComputedStyle(line).fontFamily, parseFloat(getComputedStyle(line).fontSize)]);
  const [heading, prose, code] = await Promise.all(["A drop of dye", "Change anything", "(define box"].map(font));
  expect([heading[0], prose[0], code[0]]).toEqual(
    [/Serif/, /Serif/, /Mono/].map((name) => expect.stringMatching(name)),
  );
  expect(Number(heading[1])).toBeGreaterThan(1.5 * Number(prose[1]));
  await expect(editor.locator(".katex")).toBeVisible();
  await expect(editor).not.toContainText("*workbook*");
  await editor.getByText("workbook", { exact: true }).first().click();
  await expect(editor).toContainText("*workbook*");
});

test("results follow the typing, and a picture that the edit does not affect is left alone", async ({ page }) => {
  const { root, editor, values } = await playgroundWith(
    page,
    `${fence("(plot (structured-mesh :nx 3 :ny 3))\n(define n 4)")}\nSo j(* n 2`,
  );
  await expect(values.last()).toContainText("never closed");
  const canvas = root.locator("canvas").first();
  await canvas.evaluate((element) => (element.dataset.mine = "yes"));
  await page.keyboard.type("5)");
  await expect(values.last()).toHaveText("100");
  await editor.press("ControlOrMeta+Home");
  await page.keyboard.insertText("A new first block: j(+ 1 1)\n\n");
  await expect(values).toHaveText(["2", /figure/, "4", "100"]);
  await expect(root.getByTitle("Go to this block")).toHaveText(["1:21", "4:1", "5:1", "8:5"]);
  await expect(canvas).toHaveAttribute("data-mine", "yes");
});

test("an error and a wrong output are marked where they are", async ({ page }) => {
  const { root, editor, status } = await playgroundWith(page, fence("(+ 1\n   (sqare 2))\n(* 2 3)\n;=> 7"));
  await expect(status).toHaveText("2 blocks, 1 error, 1 check failed");
  await expect(editor.locator(".cm-lintRange-error")).toHaveText("sqare");
  await expect(editor.locator(".cm-lintRange-warning")).toHaveText(";=> 7");
  await editor.locator(".cm-lintRange-error").hover();
  await expect(root.locator(".cm-tooltip")).toContainText("Did you mean square?");

  await root.getByRole("button", { name: "4:1" }).click();
  await expect(root.locator("[data-current] samp").first()).toHaveText("6");
  await press(root, "Store outputs");
  await expect(status).toHaveText("2 blocks, 1 error, 1 check passed");
  await expect(editor).toContainText(";=> 6");
});

test("brackets close and match, lines indent, and names, keywords and choices complete", async ({ page }) => {
  const { root, editor, values } = await playgroundWith(page, "```workbook\n");
  async function complete(typed: string, offered: string) {
    await page.keyboard.type(typed);
    await expect(root.getByRole("option", { selected: true })).toHaveText(offered);
    // A key that comes the instant that the list opens is taken for typing.
    await page.waitForTimeout(150);
    await page.keyboard.press("Tab");
  }
  await page.keyboard.type("(define my-mesh\n");
  await complete("(structured-m", "structured-mesh");
  await complete(" :nx 2 :geo", ":geometry");
  await complete(" :sph", ":spherical");
  await page.keyboard.type("))");
  await expect(editor.locator(".cm-matchingBracket")).toHaveText(["(", ")"]);
  await complete("\n(cell-count my-m", "my-mesh");
  await expect(values.last()).toHaveText("2");
  expect(await editor.locator(".cm-line").allTextContents()).toEqual([
    "```workbook",
    "(define my-mesh",
    "  (structured-mesh :nx 2 :geometry :spherical))",
    "(cell-count my-mesh)",
  ]);
});

test("help shows on a name and on a keyword, and prose is not completed", async ({ page }) => {
  const { root, editor } = await playgroundWith(page, `${fence("(structured-mesh :nx 2)")}\n`);
  await page.keyboard.type("structured-m");
  await editor.locator(".flux-call").hover();
  await expect(root.locator(".flux-help")).toContainText("(structured-mesh :nx");
  await expect(root.getByRole("link", { name: "Reference" })).toHaveAttribute(
    "href",
    "/reference/names/structured-mesh/",
  );
  await expect(root.getByRole("option")).toHaveCount(0);
  await editor.getByText(":nx").hover();
  await expect(root.locator(".flux-help")).toHaveText(/^:nx.*cells/);
});

test("an endless loop ends when it is edited, or stopped", async ({ page }) => {
  const { root, status, values, write } = await playgroundWith(page, "j(let loop () (loop))");
  await expect(status).toHaveText("Running line 1…");
  await write("j(+ 1 2)");
  await expect(values).toHaveText(["3"]);
  await write("j(let loop () (loop))");
  await expect(status).toHaveText("Running line 1…");
  await press(root, "Stop");
  await expect(status).toHaveText("Stopped");
  await write("j(+ 3 4)");
  await expect(values).toHaveText(["7"]);
});

test("the tracer's plain text opens from a file, and its scenario plays", async ({ page }) => {
  const { root, status, values, drop } = await playgroundIn(page, "/playground/");
  await drop({ "tracer.txt": readFileSync("tests/cli/tracer.txt") });
  await expect(status).toHaveText("16 blocks");
  await expect(values.nth(4)).toHaveText("3628800");
  await press(root.getByRole("row", { name: "cfd/fvm.ScenarioDefinition" }), "View");
  await expect(root.locator(".flux-clock")).toContainText("0");
  await expectRedrawn(root.locator("canvas").first(), () => press(root, "Play"));
});

test("a file that a block writes is a download", async ({ page }) => {
  const { root } = await playgroundWith(page, 'j(write-table "a.csv" (table "n" [1 2]))');
  expect((await downloadBy(root, "Download a.csv")).bytes.toString()).toBe("n\n1\n2\n");
});

for (const [colorScheme, width] of [
  ["light", 1360],
  ["dark", 375],
] as const)
  test(`it has no axe violation, ${colorScheme} and ${width} wide`, async ({ page }) => {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 800 });
    const { root, status } = await playgroundIn(page, "/playground/");
    await expect(status).toContainText("passed");
    expect(await root.evaluate((element) => element.scrollWidth)).toBe(width);
    const [table, header] = await Promise.all(
      [root.getByRole("table"), root.getByRole("columnheader", { name: "Extra" })].map((part) => part.boundingBox()),
    );
    expect(header!.x + header!.width).toBeCloseTo(table!.x + table!.width, 0);
    for (const opened of ["Workbooks", "Share"]) {
      await press(root, opened);
      const { violations } = await new AxeBuilder({ page }).analyze();
      expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 150)}`)).toEqual([]);
    }
  });
