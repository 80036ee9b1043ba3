import { builtPages, expect, test, wholeRun } from "./fixtures.ts";
import { press } from "./workbook.ts";

// With no motion, no live view competes with the run for the worker.
test.use({ reducedMotion: "reduce", viewport: { width: 360, height: 740 } });

// The reference's examples are too many for a page each, and have a test of their own.
const withCode = builtPages.filter(
  ({ address, html }) => html.includes("<flux-block") && !address.startsWith("/reference/names/"),
);

for (const { address } of withCode)
  test(`${address} fits a phone, gives the build's results there, and plays`, async ({ page }) => {
    await page.goto(address);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    await page.locator("flux-page[data-ready] [data-action=run]").dispatchEvent("click");
    await expect(page.locator("flux-page .flux-status")).toHaveText(/bit for bit|other results/, wholeRun);
    const states = await page
      .locator("flux-block")
      .evaluateAll((blocks) => blocks.map((block) => `${block.id}: ${block.dataset.state}`));
    expect(states.filter((state) => !state.endsWith(": same"))).toEqual([]);

    for (const figure of await page.locator("[data-live]").all()) {
      const playable = await figure.locator("[data-action=play]").isVisible();
      await press(figure, playable ? "Play" : "Explore");
      await expect(figure.locator("canvas").first()).toBeVisible();
      if (!playable) continue;
      const clock = figure.locator(".flux-clock");
      await expect(clock).not.toHaveText((await clock.textContent())!);
      await figure.getByRole("button", { name: "Step" }).dispatchEvent("click");
    }
    await expect(page.locator(".flux-alert:visible")).toHaveCount(0);
  });
