import { expect, test } from "./fixtures.ts";
import { downloadBy, fenceWith, press, retype, runCode } from "./workbook.ts";

test.use({ reducedMotion: "reduce" });

test.describe("without script", () => {
  test.use({ javaScriptEnabled: false });

  test("a page shows its code, results, equations and figures", async ({ page }) => {
    await page.goto("/tutorials/passive-tracer/");
    await expect(page.locator(".flux-source").first()).toContainText("(structured-mesh :nx 50 :ny 25");
    await expect(page.locator("samp", { hasText: "[0.3 0.0841471]" })).toBeVisible();
    await expect(page.locator(".flux-answer").first()).toContainText("0.0999688");
    await expect(page.locator(".flux-equations .katex").first()).toBeVisible();
    await expect(page.locator(".flux-condition").first()).toContainText("on west-border");
    await expect(page.getByRole("img", { name: /A colour map of dye, from/ }).last()).toBeVisible();
    await expect(page.locator("flux-block").getByRole("button")).toHaveCount(0);
  });
});

test("a block matches, differs once it is edited, and matches again when that is undone", async ({ page }) => {
  await page.goto("/tutorials/getting-started/");
  const fence = await fenceWith(page, "(* 6 (+ 3 4))");
  const row = fence.locator("tbody tr").first();
  await press(fence, "Run");
  await expect(fence).toHaveAttribute("data-state", "same");
  await expect(fence.getByRole("columnheader")).toHaveText([
    "Block",
    "Position",
    "Result Type",
    "Result Value",
    "Extra",
  ]);
  await expect(row.getByRole("cell")).toHaveText(["1", /^\d+:1$/, "number", "42", "matches"]);

  await fence.locator(".flux-number").first().click();
  await fence.getByRole("textbox").press("ControlOrMeta+Home");
  for (const key of ["ArrowRight", "ArrowRight", "ArrowRight", "Delete", "9", "ControlOrMeta+Enter"])
    await page.keyboard.press(key);
  await expect(row.getByRole("cell")).toHaveText(["1", /:1$/, "number", "63", "differs"]);
  await expect(fence).toContainText("Stored: 42");

  await press(fence, "Undo edits");
  await expect(row).toContainText("42matches");
});

test("an edit reaches the blocks below it, and their typeset equations", async ({ page }) => {
  await page.goto("/tutorials/getting-started/");
  const [equation, check] = [await fenceWith(page, "(define heat"), await fenceWith(page, "(expect")];
  await retype(equation, (await equation.locator(".flux-source").textContent())!.replace("100", "180"));
  await press(equation, "Run");
  await expect(check.locator(".flux-answer")).toContainText("Computed140");
  await expect(check).toContainText("disagrees");
  await expect(equation.locator(".flux-condition annotation").first()).toHaveText("T = 180");
});

test("edits outlast a reload, until the page is reset", async ({ page }) => {
  const fence = await runCode(page, "(* alpha 2)");
  await page.reload();
  await expect(fence.getByRole("textbox")).toHaveText("(* alpha 2)");
  await press(page.locator("flux-page"), "Reset page");
  await expect(fence).toHaveAttribute("data-state", "same");
  await page.reload();
  await expect(fence.locator(".flux-source")).toContainText("(expect");
});

test("an edit to code that the page has since lost is still shown", async ({ page }) => {
  await expect(await runCode(page, "(my work)")).toHaveAttribute("data-state", "failed");
  await page.route("**/getting-started/", async (route) => {
    const response = await route.fetch();
    await route.fulfill({ response, body: (await response.text()).replaceAll("0.125", "0.126") });
  });
  await page.reload();
  await expect(page.locator(".flux-orphan pre")).toHaveText("(my work)");
});

test("two tabs that edit one fence lose neither's work, even when one resets the page", async ({ page, context }) => {
  const [first, second] = [page, await context.newPage()];
  for (const tab of [first, second]) {
    await tab.goto("/tutorials/getting-started/");
    await press(tab.locator("flux-block[data-ready]").first(), "Edit");
    await expect(tab.locator("flux-block").getByRole("textbox")).toBeVisible();
  }
  await retype(first.locator("flux-block[data-ready]").first(), "(first tab)");
  await retype(second.locator("flux-block[data-ready]").first(), "(second tab)");
  await expect(second.getByRole("alert")).toContainText("Another tab had edited this code too");
  await press(first.locator("flux-page"), "Reset page");
  await expect(first.locator("flux-page")).not.toHaveAttribute("data-edited");
  await page.reload();
  await expect(page.locator("flux-block").getByRole("textbox")).toHaveText("(second tab)");
  await expect(page.locator(".flux-orphan pre")).toHaveText("(first tab)");
});

test("an edit that the browser will not store says so", async ({ page }) => {
  await page.addInitScript(() =>
    localStorage.setItem("fluxbook:edits:/:content/tutorials/getting-started.md", '{"version":2}'),
  );
  const fence = await runCode(page, "(* alpha 2)");
  await expect(fence.getByRole("alert")).toContainText("would not store your edit");
  expect(await page.evaluate(() => Object.values(localStorage))).toContain('{"version":2}');
});

test("an error has its place and a suggestion, and later blocks still run", async ({ page }) => {
  const fence = await runCode(page, "(cell-cuont bar)\n(cell-count bar)");
  await expect(fence.locator("[data-standing=failed]")).toContainText(
    /Did you mean cell-count.*At line \d+, column \d/s,
  );
  await expect(fence.locator("samp").last()).toHaveText("50");
});

test("Stop ends an endless loop, and the page runs on", async ({ page }) => {
  const fence = await runCode(page, "(let loop () (loop))");
  await expect(fence.locator(".flux-status")).toHaveText("Running…");
  await press(fence, "Stop");
  await expect(fence).toHaveAttribute("data-state", "stopped");
  await retype(fence, "(cell-count bar)");
  await press(fence, "Run");
  await expect(fence.locator("samp")).toHaveText("50");
});

test("a written file is a download, and a later block can read it", async ({ page }) => {
  const fence = await runCode(
    page,
    `(write-checkpoint "half.checkpoint" (run warming :steps 5))
     (time-of (advance! (resume warming "half.checkpoint") :steps 5))
     (write-table "bar.csv" bar "twice" (* 2 x))`,
  );
  await expect(fence.locator("tbody").nth(1).locator("samp")).toHaveText("20");
  const { name, bytes } = await downloadBy(fence, "Download bar.csv");
  expect(name).toBe("bar.csv");
  expect(bytes.toString()).toMatch(/^x,twice\n0\.005,0\.01\n/m);
});

test("a reader's text stays text", async ({ page }) => {
  const markup = "<img src=x onerror=alert(1)>";
  const fence = await runCode(
    page,
    `"${markup}" (display "${markup}") (plot (curve [0 1] [0 1]) :caption "${markup}")`,
  );
  await expect(fence.locator("figcaption")).toHaveText(markup);
  await expect(fence.locator(".flux-printed")).toHaveText(markup);
  await expect(fence.locator("img:not(.cm-widgetBuffer)")).toHaveCount(0);
});
