// Debian's builds of the programs that the tests need, unpacked inside the project. That needs no root, and starts no service.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";

const root = join(import.meta.dirname, "../node_modules/.cache/debian");

/** A program's path, and the environment that it runs in. */
export interface Program {
  readonly program: string;
  readonly env: NodeJS.ProcessEnv;
}

/** The first of these that starts. */
export function firstWorking(candidates: readonly Program[]): Program | undefined {
  return candidates.find(({ program, env }) => spawnSync(program, ["--version"], { env }).status === 0);
}

/** A program by its path in a package, with the libraries that were unpacked beside it. */
export function unpacked(path: string): Program {
  const within = (folder: string): string[] =>
    existsSync(folder)
      ? readdirSync(folder, { withFileTypes: true }).flatMap((each) =>
          each.isDirectory() ? join(folder, each.name) : [],
        )
      : [];
  const folders = ["usr/lib", "lib"].flatMap((folder) => within(join(root, folder)));
  const libraries = [...folders, ...folders.map((folder) => join(folder, "pulseaudio"))];
  return { program: join(root, path), env: { ...process.env, LD_LIBRARY_PATH: libraries.join(delimiter) } };
}

/** Unpacks some packages, and whatever they need that the machine lacks. It throws where there is no apt. */
export function unpack(packages: readonly string[]): void {
  const scratch = mkdtempSync(join(tmpdir(), "fluxbook-apt-"));
  const settings = [`Dir::State::Lists=${scratch}/lists`, `Dir::Cache=${scratch}`, "Debug::NoLocking=1"];
  const apt = (...words: string[]): unknown =>
    execFileSync("apt-get", [...settings.flatMap((each) => ["-o", each]), "-qq", ...words], {
      stdio: "pipe",
      timeout: 600_000,
    });
  try {
    for (const folder of ["lists/partial", "archives/partial"]) mkdirSync(join(scratch, folder), { recursive: true });
    apt("update");
    apt("install", "--download-only", "--reinstall", "--no-install-recommends", ...packages);
    mkdirSync(root, { recursive: true });
    for (const name of readdirSync(join(scratch, "archives")).filter((each) => each.endsWith(".deb")))
      execFileSync("dpkg-deb", ["--extract", join(scratch, "archives", name), root]);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
