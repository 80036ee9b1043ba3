// `npm run bench [PART …]`. Keep the machine otherwise idle, and compare only figures from one run.
import { existsSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { join } from "node:path";
import { measureLisp } from "./lisp.ts";
import { comparePeers, measureSteadyFlow } from "./peers.ts";
import { measureGrowth, measureThreads } from "./scaling.ts";
import { measureSize } from "./size.ts";
import { measureStudies } from "./studies.ts";
import { node, runOnce } from "./timing.ts";
import { measureUncertainty } from "./uncertainty.ts";

function measureBrowser(): void {
  const site = join(import.meta.dirname, "../../dist");
  if (!existsSync(site)) return console.log("Skipped the browser: build the site first.");
  console.log(runOnce([process.execPath, join(import.meta.dirname, "browser.ts"), site]).printed);
}

const parts = new Map<string, () => void | Promise<void>>([
  ["peers", comparePeers],
  ["flow", measureSteadyFlow],
  ["uncertainty", measureUncertainty],
  ["threads", measureThreads],
  ["studies", measureStudies],
  ["growth", measureGrowth],
  ["size", measureSize],
  ["lisp", measureLisp],
  ["browser", measureBrowser],
]);

const asked = process.argv.slice(2);
const unknown = asked.find((name) => !parts.has(name));
if (unknown) {
  console.error(`There is no part "${unknown}". The parts are ${[...parts.keys()].join(", ")}.`);
  process.exit(2);
}
console.log(
  `Node ${runOnce([node, "--version"]).printed.trim()}, on ${availableParallelism()} cores of ${cpus()[0]?.model}`,
);
for (const [name, measure] of parts) {
  if (asked.length > 0 && !asked.includes(name)) continue;
  console.log(`\n${name}`);
  await measure();
}
