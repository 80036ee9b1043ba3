import { builtPages, expect, test } from "./fixtures.ts";

// With no motion, no live view competes with the run for the worker.
test.use({ reducedMotion: "reduce" });

for (const { address } of builtPages.filter(({ html }) => html.includes("<flux-block")))
  test(`${address} gives the build's results in the browser`, async ({ page }) => {
    await page.goto(address);
    await page.locator("flux-page[data-ready] [data-action=run]").dispatchEvent("click");
    await expect(page.locator("flux-page .flux-status")).toHaveText(/bit for bit|other results/, { timeout: 80_000 });
    const states = await page
      .locator("flux-block")
      .evaluateAll((blocks) => blocks.map((block) => `${block.id}: ${block.dataset.state}`));
    expect(states.filter((state) => !state.endsWith(": same"))).toEqual([]);
  });
