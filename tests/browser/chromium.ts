import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { chromium, type LaunchOptions } from "@playwright/test";

const installed = [
  ...["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
    (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name)),
  ),
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  "C:/Program Files/Google/Chrome/Application/chrome.exe",
];

const starts = (path: string): boolean => existsSync(path) && spawnSync(path, ["--version"]).status === 0;

/** The Chromium in an npm package, with the libraries that a bare Linux lacks. */
async function packaged(): Promise<LaunchOptions> {
  const { default: bundle, inflate } = await import("@sparticuz/chromium");
  const executablePath = await bundle.executablePath();
  if (starts(executablePath)) return { executablePath };
  await inflate(new URL("../bin/al2023.tar.br", import.meta.resolve("@sparticuz/chromium")).pathname);
  return { executablePath, env: { ...process.env, LD_LIBRARY_PATH: join(tmpdir(), "al2023", "lib") } };
}

/** The browser that CHROMIUM names, one that is installed, or else one that is fetched. */
async function locate(): Promise<LaunchOptions> {
  const named = process.env.CHROMIUM;
  if (named === "packaged") return packaged();
  const found = named ?? [...installed, chromium.executablePath()].find((path) => existsSync(path));
  if (found) return { executablePath: found };
  if (process.platform === "linux" && process.arch === "x64") return packaged();
  spawnSync("npx", ["playwright", "install", "chromium"], { stdio: "inherit", shell: process.platform === "win32" });
  return { executablePath: chromium.executablePath() };
}

/** How to launch a browser. Where there is no graphics card, imitating one would take most of the processor. */
export async function findChromium(): Promise<LaunchOptions> {
  return { ...(await locate()), args: ["--disable-gpu"] };
}
