import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import type { Page } from "@playwright/test";
import { builtPages, expect, siteFolder, test, wholeRun } from "./fixtures.ts";
import { fenceWith, press, retype } from "./workbook.ts";

test.use({ reducedMotion: "reduce" });

test("the gallery has a picture for every example", async ({ page }) => {
  await page.goto("/examples/");
  const cards = await page.locator(".cards li").evaluateAll((items) =>
    Promise.all(
      items.map(async (item) => {
        const picture = Object.assign(item.querySelector("img")!, { loading: "eager" });
        await picture.decode();
        return { address: item.querySelector("a")!.pathname, described: picture.alt.length > 10 };
      }),
    ),
  );
  const examples = readdirSync("content/examples", { recursive: true, encoding: "utf8" }).filter((path) =>
    /[/\\].*\.mdx?$/.test(path),
  );
  expect(cards.filter(({ address }) => address.startsWith("/examples/"))).toHaveLength(examples.length);
  expect(cards.filter(({ described }) => !described)).toEqual([]);
});

test("search finds a page by its prose, and by a name in its code", async ({ page }) => {
  await page.goto("/");
  await page.getByRole("button", { name: "Search" }).click();
  for (const [words, address] of [
    ["pipe leaks dye", "/tutorials/passive-tracer/"],
    ["plot-residuals", "/guides/figures/"],
  ]) {
    await page.getByRole("dialog").getByPlaceholder("Search").fill(words);
    await expect(page.getByRole("dialog").locator(`a[href="${address}"]`)).toBeVisible();
  }
});

test.describe("the page of validation", () => {
  async function verifyTutorials(page: Page) {
    await page.goto("/validation/");
    await page.getByRole("searchbox").fill("content/tutorials/");
    await press(page.locator("flux-validation"), "Verify in this browser");
    const status = page.locator("flux-validation [role=status]");
    await expect(status).toHaveText(/This browser ran|These differ/, wholeRun);
    return status;
  }

  test("lists every answer on the site, and runs pages again", async ({ page }) => {
    await expect(await verifyTutorials(page)).toHaveText(/This browser ran \d pages\. Every result is the build’s/);
    const answers = builtPages.flatMap(({ html }) => html.match(/class="flux-answer"/g) ?? []);
    await expect(page.locator("flux-validation tbody tr")).toHaveCount(answers.length);
    const row = page.getByRole("row", { name: "Dye is conserved" });
    await expect(row.getByRole("cell")).toHaveText([/Exact, but for/, "0.0999688", "0.1", "3.1e-5", "1.0e-4"]);
  });

  test("reports a result that differs", async ({ page }) => {
    await page.route("**/_fluxbook/*.json", async (route) => {
      const response = await route.fetch();
      await route.fulfill({ response, body: (await response.text()).replace("(* 6 (+ 3 4))", "(* 6 (+ 3 5))") });
    });
    await expect(await verifyTutorials(page)).toContainText("These differ: Getting started.");
    await expect(page.locator("[data-outcome=different]")).toHaveText(/^Line \d+ differs from the build: 48$/);
  });
});

test("script comes in stages, each within its budget", async ({ page, context }) => {
  const scripts = new Set<string>();
  context.on("request", (request) => scripts.add(new URL(request.url()).pathname));
  const kilobytes = () =>
    [...scripts]
      .filter((path) => /\.(js|wasm)$/.test(path))
      .reduce((sum, path) => sum + gzipSync(readFileSync(join(siteFolder, path))).length / 1000, 0);
  const hasEditor = () =>
    [...scripts].some((path) => path.endsWith(".js") && readFileSync(join(siteFolder, path)).includes("cm-content"));
  await page.emulateMedia({ reducedMotion: "no-preference" });
  await page.goto("/tutorials/passive-tracer/", { waitUntil: "networkidle" });
  const atRest = kilobytes();
  expect(atRest).toBeLessThanOrEqual(50);

  await page.locator("[data-live]").scrollIntoViewIfNeeded();
  await expect(page.locator("canvas").first()).toBeVisible();
  console.log(
    `Gzipped script: ${atRest.toFixed(1)} kB at rest, and ${(kilobytes() - atRest).toFixed(1)} kB more to play.`,
  );
  expect(kilobytes() - atRest).toBeLessThanOrEqual(200);
  expect(hasEditor()).toBe(false);

  await press(page.locator("flux-block").first(), "Edit");
  await expect(page.getByRole("textbox")).toBeVisible();
  expect(hasEditor()).toBe(true);
});

test.describe("with a service worker", () => {
  test.use({ serviceWorkers: "allow" });

  test("a visited page is read, edited and run offline", async ({ page, context }) => {
    await page.goto("/examples/diffusion/diffusion-circle/");
    await page.mouse.wheel(0, 100);
    await expect(page.locator("html")).toHaveAttribute("data-works-offline");
    // Going offline does not reach a service worker's own requests, so those are cut too.
    await context.setOffline(true);
    await context.route("**/*", (route) => (route.request().serviceWorker() ? route.abort() : route.fallback()));
    await page.reload();
    const fence = await fenceWith(page, "gmsh-mesh");
    await retype(fence, '(cell-count (gmsh-mesh "disc.msh"))');
    await press(fence, "Run");
    await expect(fence.locator("samp")).toHaveText(["1783"]);
  });
});
