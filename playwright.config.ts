import { defineConfig } from "@playwright/test";
import { launchOptions } from "./scripts/chromium.ts";

const port = process.env.TEST_PORT ?? "4397";

export default defineConfig({
  testDir: "tests/browser",
  testMatch: "*.spec.ts",
  fullyParallel: true,
  workers: 2,
  timeout: 90_000,
  expect: { timeout: 20_000 },
  forbidOnly: true,
  reporter: "list",
  use: {
    baseURL: `http://127.0.0.1:${port}/`,
    viewport: { width: 1360, height: 900 },
    serviceWorkers: "block",
    launchOptions: launchOptions(),
  },
  webServer: {
    command: `"${process.execPath}" scripts/serve.ts --port ${port} --base / "${process.env.SITE_FOLDER ?? "dist"}"`,
    url: `http://127.0.0.1:${port}/`,
  },
});
