import AxeBuilder from "@axe-core/playwright";
import type { Page } from "@playwright/test";
import { expect, test } from "./fixtures.ts";
import { fenceWith, press } from "./workbook.ts";

async function expectNoViolation(page: Page) {
  const { violations } = await new AxeBuilder({ page }).analyze();
  expect(violations.map(({ id, nodes }) => `${id}: ${nodes.length} × ${nodes[0].html.slice(0, 150)}`)).toEqual([]);
}

const kinds = [
  "/",
  "/examples/",
  "/examples/phase-field/phase-anisotropy/",
  "/guides/publishing/",
  "/validation/",
  "/404.html",
];

for (const [colorScheme, width] of [
  ["light", 1360],
  ["dark", 375],
] as const)
  test.describe(`${colorScheme}, ${width} wide`, () => {
    test.use({ colorScheme, viewport: { width, height: 850 }, reducedMotion: "reduce" });

    for (const address of kinds)
      test(`${address} has no axe violation, and no sideways scroll`, async ({ page }) => {
        await page.goto(address);
        // The rest of a long list is more of the same, and takes axe many seconds.
        await page.locator("flux-validation section").evaluateAll((all) => all.slice(3).forEach((s) => s.remove()));
        await expect(page.locator("html")).toHaveAttribute("data-theme", colorScheme);
        expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
        await expectNoViolation(page);
      });

    test("nor has a page with its editor, table and viewer open", async ({ page }) => {
      await page.goto("/tutorials/getting-started/");
      const fence = await fenceWith(page, "(view");
      for (const name of ["Edit", "Run", "Brush", "Options"]) await press(fence, name);
      await expectNoViolation(page);
    });
  });

test("a block is edited and run by keyboard alone, and Tab leaves its editor", async ({ page }) => {
  await page.goto("/tutorials/getting-started/");
  const fence = await fenceWith(page, "(* 6");
  await fence.locator(".flux-source").focus();
  for (const key of ["Tab", "Tab", "Enter"]) await page.keyboard.press(key);
  await expect(fence.getByRole("textbox")).toBeFocused();
  await page.keyboard.type("77 ");
  for (const key of ["Tab", "Tab", "Tab", "Enter"]) await page.keyboard.press(key);
  await expect(fence.locator("samp")).toHaveText(["77", "42"]);
});
