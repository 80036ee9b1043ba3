import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { launch, launchServer, sweep } from "../cli/studies/processes.ts";
import { expect, test } from "./fixtures.ts";
import { fence, playgroundWith } from "./playground.ts";
import { downloadBy, press } from "./workbook.ts";

const endless = "(study (lambda (n) (let loop () (if (= n 1) n (loop)))) [1 2 3])";

async function sendTo(page, address: string, token: string) {
  const dialog = page.getByRole("dialog", { name: "Run on a server" });
  if (!(await dialog.isVisible())) await press(page.locator(".flux-toolbar"), "Run on server");
  await dialog.getByLabel("Address").fill(address);
  await dialog.getByLabel("Token").fill(token);
  await press(dialog, "Send and run");
  return dialog;
}

test("a browser's workers and a server give the command line's bits", async ({ page, baseURL }) => {
  const folder = mkdtempSync(join(tmpdir(), "fluxbook-"));
  const server = await launchServer(["--origin", baseURL!]);
  try {
    for (const [name, text] of Object.entries({ ...sweep.files, "a.md": fence(sweep.code) }))
      writeFileSync(join(folder, name), text);
    const wanted = JSON.stringify(await launch(["run", "a.md", "--json"], { cwd: folder }).value()).replaceAll(
      ",",
      " ",
    );
    const { root, status, values, drop, write } = await playgroundWith(page, fence(sweep.code));
    await drop(sweep.files);
    await expect(values.last()).toHaveText(wanted);

    await write(fence(`${sweep.code}\n(plot (curve [0 1] [0 1]))\n(write-table "out.csv" (read-table "wall.csv"))`));
    await sendTo(page, server.address, server.token);
    await expect(status).toHaveText("On the server: 6 blocks");
    await expect(values.nth(3)).toHaveText(wanted);
    await expect(root.getByRole("img", { name: /a curve/i })).toBeVisible();
    expect(String((await downloadBy(root, "Download out.csv")).bytes)).toBe(sweep.files["wall.csv"]);

    await write(fence(endless));
    await expect(status).toHaveText("Changed since the server ran it");
    await sendTo(page, server.address, server.token);
    await expect(status).toHaveText("Line 2 on the server… 1 of 3 cases");
    await press(root, "Stop");
    await server.says(/Job 2: Stopped/);
  } finally {
    await server.kill();
    rmSync(folder, { recursive: true });
  }
});

test("a second worker takes cases, from blocks that were kept, with progress and Stop", async ({ page }) => {
  // The engine's worker is told of two cores, however many there are.
  await page.context().route("**/_astro/main-*.js", async (route) => {
    const response = await route.fetch();
    const cores = 'Object.defineProperty(navigator, "hardwareConcurrency", { value: 2 });';
    await route.fulfill({ response, body: cores + (await response.text()) });
  });
  const start = `${sweep.code.split("\n")[0]}\n(define wave (sin (sum (column (table "a" [1 2]) "a"))))`;
  const { root, status, values, write } = await playgroundWith(page, fence(start));
  await expect(status).toHaveText("2 blocks");
  // The first case never ends, so only another worker can have done the others.
  await write(fence(`${start}\n(study (lambda (n) (let loop () (if (= n 1) (loop) wave))) [1 2 3])`));
  await expect(status).toHaveText("Running line 4… 2 of 3 cases");
  await press(root, "Stop");
  await expect(status).toHaveText("Stopped");
  await expect.poll(() => page.workers().length).toBeLessThan(2);
  await write(fence("(study - [1 2])"));
  await expect(values).toHaveText(["[-1 -2]"]);
});

test("a server that refuses says why, before anything is sent", async ({ page, baseURL, complaints }) => {
  const [own, foreign] = await Promise.all([launchServer(["--origin", baseURL!]), launchServer([])]);
  try {
    await playgroundWith(page, fence("1"));
    const fault = (await sendTo(page, own.address, "guess")).getByRole("alert");
    await expect(fault).toContainText("not this server's token");
    await sendTo(page, foreign.address, foreign.token);
    await expect(fault).toContainText(`fluxbook serve --origin ${new URL(baseURL!).origin}`);
    expect(own.stdout + foreign.stdout).not.toContain("started");
    // The browser reports each refusal in its console too.
    complaints.splice(0, Infinity, ...complaints.filter((text) => !/401|CORS|ERR_FAILED/.test(text)));
  } finally {
    await Promise.all([own.kill(), foreign.kill()]);
  }
});
