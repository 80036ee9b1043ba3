import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { expect, test } from "./fixtures.ts";
import { expectRedrawn, press } from "./workbook.ts";

// A user has the machine's own Node, and none of this project's packages.
const PATH = process.env.PATH!.split(delimiter).filter((folder) => !folder.includes("node_modules"));
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(npm_config_local_prefix|FORCE_COLOR)$/.test(name)),
  ),
  PATH: PATH.join(delimiter),
  SITE_BASE: "/notes/",
  ASTRO_TELEMETRY_DISABLED: "1",
  npm_config_prefer_offline: "true",
};

function shell(cwd: string, command: string) {
  const { status, stdout, stderr } = spawnSync(command, { cwd, env, shell: true, encoding: "utf8" });
  return { status, log: stdout + stderr };
}

function expectSuccess(cwd: string, command: string) {
  const { status, log } = shell(cwd, command);
  expect(status, log).toBe(0);
}

test.use({ serviceWorkers: "allow" });

test("the packed package makes a site that works under a sub-path, and a wrong number fails its build", async ({
  page,
}) => {
  test.setTimeout(600_000);
  const folder = mkdtempSync(join(tmpdir(), "fluxbook user "));
  const site = join(folder, "notes");
  const serve = ["scripts/serve.ts", "--port", "0", "--base", "/notes/", join(site, "dist")];
  let server;
  try {
    expectSuccess(".", `npm pack --ignore-scripts --pack-destination "${folder}"`);
    const [packed] = readdirSync(folder);
    writeFileSync(join(folder, "package.json"), "{}");
    expectSuccess(folder, `npm install --no-audit --no-fund ./${packed}`);
    expectSuccess(folder, "npx fluxbook init notes");
    expect(shell(folder, "npx fluxbook init notes").log).toContain('"notes" is not empty');
    // The site must stand by itself.
    rmSync(join(folder, "node_modules"), { recursive: true });
    expect(existsSync(join(site, ".github/workflows/pages.yml"))).toBe(true);
    expectSuccess(site, "npm run check");
    expectSuccess(site, "npm run build");

    server = spawn(process.execPath, serve);
    const [port] = /(?<=:)\d+/.exec(String(await once(server.stdout, "data")))!;
    await page.goto(`http://127.0.0.1:${port}/notes/`);
    await press(page.locator("flux-page"), "Run all");
    await expect(page.locator("flux-page")).toContainText("bit for bit");
    await page.locator("[data-live]").scrollIntoViewIfNeeded();
    await expectRedrawn(page.locator("canvas").first(), () => press(page.locator("[data-live]"), "Reset"));
    await press(page.locator("flux-block").first(), "Edit");
    await expect(page.getByRole("textbox")).toBeVisible();
    await expect(page.locator("html")).toHaveAttribute("data-works-offline");
    await page.close();

    const source = join(site, "src/content/docs/index.md");
    writeFileSync(source, readFileSync(source, "utf8").replace(";=> 100", ";=> 101"));
    const { status, log } = shell(site, "npm run build");
    expect(log).toMatch(/index\.md:\d+:1: .*\s+stored: 101\s+actual: 100/);
    expect(status).not.toBe(0);
  } finally {
    server?.kill();
    rmSync(folder, { recursive: true, force: true });
  }
});
