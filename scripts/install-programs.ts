// Fetches what the tests need and the machine lacks: a Redis for the queue, and a browser.
import { spawnSync } from "node:child_process";
import { findChromium, findShell } from "./chromium.ts";
import { unpack } from "./debian.ts";
import { findRedis } from "./redis.ts";

function fetchFromDebian(...packages: string[]): void {
  if (spawnSync("apt-get", ["--version"]).status !== 0) return;
  console.log(`Fetching ${packages[0]} for the tests.`);
  try {
    unpack(packages);
  } catch (error) {
    console.error((error as Error).message);
  }
}

if (!findRedis()) fetchFromDebian("redis-server", "redis-tools");
if (!findRedis())
  console.error(
    "\n*** There is no redis-server, so THE TESTS OF THE QUEUE WILL BE SKIPPED. Install Redis to run them. ***\n",
  );

if (!findShell()) fetchFromDebian("chromium-headless-shell", "chromium-common");
if (!findChromium()) spawnSync("npx playwright install chromium", { stdio: "inherit", shell: true });
