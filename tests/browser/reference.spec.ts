import { readFileSync } from "node:fs";
import { join } from "node:path";
import AxeBuilder from "@axe-core/playwright";
import { groups } from "../../engine/library/groups.ts";
import { findFences } from "../../engine/workbook/find.ts";
import { addressOfName } from "../../src/site/reference/addresses.ts";
import { builtPages, expect, siteFolder, test } from "./fixtures.ts";
import { press } from "./workbook.ts";

test.use({ reducedMotion: "reduce" });

const built = (address: string) => JSON.parse(readFileSync(join(siteFolder, address), "utf8"));

test("every name has a page, with an example that the build ran", async ({ page }) => {
  const names = groups.flatMap(({ entries }) => entries).map(({ name }) => name);
  const checked = new Set(
    builtPages.filter(({ html }) => /The build ran \d+ block/.test(html)).map(({ address }) => address),
  );
  expect(names.filter((name) => !checked.has(addressOfName(name)!))).toEqual([]);
  await page.goto("/reference/vocabulary/");
  expect(await page.locator(".names td:first-child a").allTextContents()).toEqual(names);
});

test("a name in code links to its page, which describes it and runs its example", async ({ page }) => {
  await page.goto("/tutorials/passive-tracer/");
  await expect(page.locator(".flux-source a", { hasText: /^maths\/sin$/ })).toHaveAttribute(
    "href",
    "/reference/names/sin/",
  );
  await expect(page.locator(".flux-source a", { hasText: /^sway$/ })).toHaveCount(0);
  await page.locator(".flux-source a", { hasText: /^div$/ }).click();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("div");
  await expect(page.getByRole("row", { name: /^:scheme/ })).toContainText(/:van-leer.*By default :upwind/);
  await press(page.locator("flux-page[data-ready]"), "Run all");
  await expect(page.locator("flux-page")).toContainText("bit for bit");
});

test("search finds a name's page", async ({ page }) => {
  await page.goto("/");
  await page.getByRole("button", { name: "Search" }).click();
  await page.getByRole("dialog").getByPlaceholder("Search").fill("scalar-robin");
  await expect(page.getByRole("dialog").locator('a[href="/reference/names/scalar-robin/"]')).toBeVisible();
});

test("the command line and the TypeScript API are described from their sources", async ({ page }) => {
  await page.goto("/reference/command-line/");
  await expect(page.getByRole("row", { name: /^--junit/ })).toContainText("JUnit XML");
  await page.goto("/reference/api/meshes/#structuredMesh");
  await expect(page.locator("main")).toContainText("function structuredMesh(");
  await page.goto("/reference/api/simulations/");
  await expect(page.locator("main")).toContainText("Goes to the steady state");
  await expect(page.locator("main")).not.toContainText("#instance");
});

test("every page comes to the playground with exactly its own code", () => {
  const paths = builtPages.flatMap(({ html }) => /\?page=([^"]+)/.exec(html)?.[1] ?? []);
  expect(paths.length).toBe(builtPages.filter(({ html }) => html.includes("<flux-page")).length);
  for (const path of paths) {
    const { text, built: address } = built(`playground/pages/${path}.json`);
    const codeOf = (fences) => fences.map(({ code }) => code);
    expect(codeOf(findFences(text, "markdown")), path).toEqual(codeOf(built(address).fences));
  }
});

for (const address of ["/reference/names/pde-system/", "/reference/command-line/", "/reference/api/workbooks/"])
  test(`${address} fits a phone, and has no axe violation`, async ({ page }) => {
    await page.setViewportSize({ width: 360, height: 740 });
    await page.goto(address);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    const { violations } = await new AxeBuilder({ page }).analyze();
    expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 150)}`)).toEqual([]);
  });
