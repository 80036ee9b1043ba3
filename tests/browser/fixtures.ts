import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test as base, expect } from "@playwright/test";

export { expect };

/** The built site that the tests read. */
export const siteFolder = process.env.SITE_FOLDER ?? "dist";

/** How long to wait for pages to run in full, since they are whole simulations. */
export const wholeRun = { timeout: 80_000 };

/** Each page of the built site: its address from the site's root, and its markup. */
export const builtPages = readdirSync(siteFolder, { recursive: true, encoding: "utf8" })
  .filter((path) => path.endsWith("index.html"))
  .sort()
  .map((path) => ({
    address: `/${path.replaceAll("\\", "/").replace(/index\.html$/, "")}`,
    html: readFileSync(join(siteFolder, path), "utf8"),
  }));

/** Every test fails on an error in the console, an uncaught exception, or a request to another origin. */
export const test = base.extend<{ complaints: string[] }>({
  complaints: [
    async ({ context }, use) => {
      const complaints: string[] = [];
      context.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
      context.on("weberror", (error) => complaints.push(error.error().message));
      context.on("request", (request) => {
        const { protocol, hostname } = new URL(request.url());
        if (protocol.startsWith("http") && hostname !== "127.0.0.1") complaints.push(`Asked for ${request.url()}`);
      });
      await use(complaints);
      expect(complaints).toEqual([]);
    },
    { auto: true },
  ],
});
