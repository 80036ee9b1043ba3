// Astro, Vitest and the TypeScript in this folder need a later Node than the package does. If the machine's is too old,
// this puts one in node_modules/.bin, where npm's scripts look first. It is plain JavaScript, to run on the old one.
import { spawnSync } from "node:child_process";
import { linkSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const root = join(dirname(fileURLToPath(import.meta.url)), "..");
const version = JSON.parse(readFileSync(join(root, "package.json"), "utf8")).config.node;
const major = Number.parseInt(version);
const windows = process.platform === "win32";
const name = windows ? "node.exe" : "node";
const link = join(root, "node_modules", ".bin", name);
const folder = join(root, "node_modules", ".cache", "node");

function isLateEnough(program) {
  const { status, stdout } = spawnSync(program, ["--print", "process.versions.node"], { encoding: "utf8" });
  return status === 0 && Number.parseInt(stdout) >= major;
}

function fromCondaForge() {
  const words = ["create", "--yes", "--quiet", "--prefix", folder, "--override-channels", "--channel", "conda-forge"];
  spawnSync("micromamba", [...words, `nodejs=${major}`], { stdio: ["ignore", "ignore", "inherit"], timeout: 300_000 });
  return join(folder, windows ? "" : "bin", name);
}

/** The last resort, since this package is not made by Node's own project. */
function fromNpm() {
  mkdirSync(folder, { recursive: true });
  const manifest = { private: true, allowScripts: { node: true }, dependencies: { node: version } };
  writeFileSync(join(folder, "package.json"), JSON.stringify(manifest));
  const command = "npm install --prefix . --ignore-scripts=false --no-audit --no-fund --loglevel=error";
  spawnSync(command, { cwd: folder, shell: true, stdio: ["ignore", "ignore", "inherit"] });
  return join(folder, "node_modules", "node", "bin", name);
}

function install(source, fetchProgram) {
  for (const path of [link, folder]) rmSync(path, { recursive: true, force: true });
  const program = fetchProgram();
  if (!isLateEnough(program)) return false;
  // On Windows a symbolic link needs rights that a hard one does not.
  (windows ? linkSync : symlinkSync)(program, link);
  console.error(`The project's scripts will run on Node ${major}, from ${source}.`);
  return true;
}

const ready = isLateEnough(process.execPath) || isLateEnough(link);
if (!ready && !install("conda-forge", fromCondaForge) && !install("npm", fromNpm)) {
  console.error(
    `Building Fluxbook needs Node ${major} or later, which could not be fetched. Install it, and try again.`,
  );
  process.exit(1);
}
