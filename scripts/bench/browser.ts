// Times the built site's tracer page in Chromium: `node scripts/bench/browser.ts [FOLDER] [--page PATH]`.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { availableParallelism, cpus } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { chromium, type Page } from "@playwright/test";
import { launchOptions } from "../chromium.ts";
import { tracer } from "./scaling.ts";
import { fenced, fluxbook } from "./timing.ts";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { page: { type: "string", default: "/tutorials/passive-tracer/" } },
});

/** Milliseconds from a press of the first block's Run until its text holds `sign`. They are counted in the page, as Playwright polls. */
function timeRun(page: Page, sign: string): Promise<number> {
  return page
    .locator("flux-block[data-ready]")
    .first()
    .evaluate(
      (block, awaited) =>
        new Promise<number>((resolve) => {
          const pressed = performance.now();
          const watcher = new MutationObserver(
            () => block.textContent.includes(awaited) && resolve(performance.now() - pressed),
          );
          watcher.observe(block, { childList: true, subtree: true });
          block.querySelector<HTMLElement>("[data-action=run]")!.click();
        }),
      sign,
    );
}

/** On a first visit nothing is cached, and no worker has started. */
const timeFirstResult = (page: Page): Promise<number> => timeRun(page, "the same as the build");

/** Seconds for a workbook's code in the page's first block, once the engine has loaded. The least of three. */
async function timeCode(page: Page, workbook: string): Promise<number> {
  const block = page.locator("flux-block[data-ready]").first();
  await timeFirstResult(page);
  await block.getByRole("button", { name: "Edit", exact: true }).click();
  const times: number[] = [];
  for (let round = 1; round <= 3; round++) {
    await block.getByRole("textbox").press("ControlOrMeta+a");
    await page.keyboard.insertText(`${workbook.split(/```\w*/)[1]}(* ${round} 11 101 1001)`);
    times.push((await timeRun(page, `${round * 11 * 101 * 1001}`)) / 1000);
  }
  return Math.min(...times);
}

const STREET = `(define channel (cut-out (structured-mesh :nx 200 :ny 100 :width 16 :height 8) "post" (and (< 4 x 5) (< 3.6 y 4.6))))
(define u (prognostic-vector-field "u" :initial-value [1 0]))
(define momentum (navier-stokes u (prognostic-scalar-field "p") :viscosity 0.01))
(set-boundary-conditions momentum channel :west-border (inlet [1 0]) :east-border (outlet) :post (wall) :default (slip-wall))
(view (run (incompressible-flow :mesh channel :equations [momentum]) :until 40) (vorticity u) :range [-2 2])`;

/** Runs some code in place of the page's first block. */
async function showCode(page: Page, code: string): Promise<void> {
  const block = page.locator("flux-block[data-ready]").first();
  await block.getByRole("button", { name: "Edit", exact: true }).click();
  await block.getByRole("textbox").press("ControlOrMeta+a");
  await page.keyboard.insertText(code);
  await block.getByRole("button", { name: "Run", exact: true }).click();
}

/** Over five seconds: how often the first live figure's time moves, how often the screen could, and the longest task. */
function watchFrames(
  page: Page,
): Promise<{ frames: number; refreshes: number; longestStall: number; longTasks: number }> {
  return page.evaluate(async () => {
    const seconds = 5;
    const clock = document.querySelector(".flux-clock")!;
    let [frames, refreshes, longestStall, longTasks] = [0, 0, 0, 0];
    let [shown, beat] = [clock.textContent, performance.now()];
    const moves = new MutationObserver(() => {
      if (clock.textContent !== shown) frames++;
      shown = clock.textContent;
    });
    const tasks = new PerformanceObserver((list) => (longTasks += list.getEntries().length));
    moves.observe(clock, { characterData: true, subtree: true });
    tasks.observe({ type: "longtask" });
    // No task can have been longer than the longest wait between two beats.
    const pulse = setInterval(() => {
      [longestStall, beat] = [Math.max(longestStall, performance.now() - beat), performance.now()];
    }, 4);
    for (const end = performance.now() + 1000 * seconds; performance.now() < end; refreshes++)
      await new Promise(requestAnimationFrame);
    clearInterval(pulse);
    for (const observer of [moves, tasks]) observer.disconnect();
    return { frames: frames / seconds, refreshes: refreshes / seconds, longestStall, longTasks };
  });
}

const serve = [join(import.meta.dirname, "../serve.ts"), "--port", "0", "--base", "/", positionals[0] ?? "dist"];
const server = spawn(process.execPath, serve);
const browser = await chromium.launch(launchOptions());
try {
  const [port] = /(?<=:)\d+/.exec(String(await once(server.stdout, "data")))!;
  const visit = async (path = values.page): Promise<Page> => {
    const page = await browser.newPage({ viewport: { width: 1360, height: 900 }, reducedMotion: "reduce" });
    await page.goto(`http://127.0.0.1:${port}${path}`, { waitUntil: "networkidle" });
    return page;
  };
  const waits: number[] = [];
  for (let round = 0; round < 5; round++) {
    const page = await visit();
    waits.push(await timeFirstResult(page));
    await page.close();
  }
  waits.sort((a, b) => a - b);

  const page = await visit();
  await page.locator("[data-live] [data-action=play]").first().click();
  await page.getByRole("button", { name: "Pause" }).waitFor();
  const seen = await watchFrames(page);
  await page.evaluate(() => scrollTo(0, document.body.scrollHeight));
  await page.waitForTimeout(500);
  const unseen = await watchFrames(page);

  await page.close();

  const street = await visit("/examples/flow/square-cylinder/");
  await showCode(street, STREET);
  await street.locator("flux-block").first().getByRole("button", { name: "Play" }).click({ timeout: 120_000 });
  await street.getByRole("button", { name: "Pause" }).waitFor();
  const shedding = await watchFrames(street);
  await street.close();

  const workbook = tracer(400, 400);
  const inNode = fluxbook(workbook).seconds - fluxbook(fenced("0")).seconds;
  const inBrowser = await timeCode(await visit(), workbook);

  console.log(`Chromium ${browser.version()}, ${availableParallelism()} cores of ${cpus()[0]?.model}, ${values.page}`);
  console.table({
    "First result after Run, median of 5": `${waits[2].toFixed(0)} ms (${waits[0].toFixed(0)} to ${waits[4].toFixed(0)})`,
    "Frames a second": `${seen.frames.toFixed(1)} of the screen's ${seen.refreshes.toFixed(1)}`,
    "Main-thread tasks over 50 ms": `${seen.longTasks} (longest stall ${seen.longestStall.toFixed(0)} ms)`,
    "Frames a second off screen": unseen.frames.toFixed(1),
    "Frames a second of a 200×100 vortex street": `${shedding.frames.toFixed(1)}, with ${shedding.longTasks} long tasks`,
    "400 steps of the tracer case": `${inBrowser.toFixed(2)} s: ${(inBrowser / inNode).toFixed(2)} of Node's time`,
  });
} finally {
  await browser.close();
  server.kill();
}
