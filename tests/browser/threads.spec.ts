import { expect, test } from "./fixtures.ts";
import { runCode } from "./workbook.ts";

const code = `(define mesh (structured-mesh :nx 600 :ny 250))
(define c (prognostic-scalar-field "c" :initial-value (* x y)))
(define law (set-boundary-conditions (equation c (ddt c) (div c 1 [1 1])) mesh :default (scalar-dirichlet 1)))
(string-append "total " (number->string (integral (run (passive-transport :mesh mesh :equations [law]) :steps 20) c)))`;

test("an isolated page shares a large solve with a second worker, and gets the same bits", async ({ page }) => {
  const total = async () => {
    const fence = await runCode(page, code);
    await expect(fence).toContainText(/total \d/);
    return /total [\d.]+/.exec(await fence.innerText())![0];
  };
  const alone = await total();
  await page.evaluate(() => localStorage.clear());
  await page.context().route("**/*", async (route) => {
    const response = await route.fetch();
    const isolation = { "cross-origin-opener-policy": "same-origin", "cross-origin-embedder-policy": "require-corp" };
    await route.fulfill({ response, headers: { ...response.headers(), ...isolation } });
  });
  const helper = page.context().waitForEvent("request", (request) => /\/helper[^/]*\.js$/.test(request.url()));
  expect(await total()).toBe(alone);
  await helper;
});
