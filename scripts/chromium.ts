// The browser for the tests and the benchmarks.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium, type LaunchOptions } from "@playwright/test";
import { firstWorking, unpacked, type Program } from "./debian.ts";

const own = (program: string): Program => ({ program, env: process.env });

function onPath(name: string): string[] {
  return (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name));
}

/** The browser that CHROMIUM names, or else Chromium's headless shell, which opens a page far sooner than a whole browser. */
export function findShell(): Program | undefined {
  if (process.env.CHROMIUM) return own(process.env.CHROMIUM);
  const installed = onPath("chromium-headless-shell").filter((path) => existsSync(path));
  return firstWorking([...installed.map(own), unpacked("usr/lib/chromium/chromium-headless-shell")]);
}

/** That, or any Chromium that is installed. */
export function findChromium(): Program | undefined {
  const whole = [
    ...["chromium", "chromium-browser", "google-chrome"].flatMap(onPath),
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "C:/Program Files/Google/Chrome/Application/chrome.exe",
    chromium.executablePath(),
  ];
  return findShell() ?? whole.map(own).find(({ program }) => existsSync(program));
}

/** How to launch it. Where there is no graphics card, imitating one would take most of the processor. */
export function launchOptions(): LaunchOptions {
  const found = findChromium();
  if (!found) throw new Error("There is no Chromium. Install one, or give its path in the variable CHROMIUM.");
  return { executablePath: found.program, env: found.env, args: ["--disable-gpu"] };
}
