// Makes a clone ready to build: installs the locked packages if they have changed, then builds the engine.
// It is plain JavaScript, since it runs on whatever Node the machine has, before the project's own is installed.
// A shell remembers where it found `node`, so what follows this in one command must go through `npm run`.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const root = join(dirname(fileURLToPath(import.meta.url)), "..");
const stamp = join(root, "node_modules", ".installed-lockfile");
const lockfile = createHash("sha256")
  .update(readFileSync(join(root, "package-lock.json")))
  .digest("hex");

function npm(words, stdio = "inherit") {
  return spawnSync(`npm ${words}`, { cwd: root, stdio, shell: true }).status === 0;
}

function stop(reason) {
  console.error(reason);
  process.exit(1);
}

/** Whether the packages are those of the lockfile. An install that the user made counts, if npm finds it whole. */
function installed() {
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === lockfile) return true;
  return existsSync(join(root, "node_modules")) && npm("ls --include=dev --depth=0", "ignore");
}

if (!installed()) {
  console.log("Installing the project's packages.");
  if (!npm("ci --include=dev --ignore-scripts=false --no-audit --no-fund")) stop("The install failed: see above.");
}
writeFileSync(stamp, lockfile);
if (!npm("run --silent --ignore-scripts=false prepare")) stop("The engine did not build: see above.");
