// The site's examples at sizes that take too long for a page. Each runs in a process of its own, so they share the cores.
import { execFile } from "node:child_process";
import { availableParallelism } from "node:os";
import { relative } from "node:path";
import { promisify } from "node:util";
import { test, vi } from "vitest";
import { workbooksAt } from "../../src/cli/workbook-file.ts";
import { program } from "../cli/command.ts";

vi.setConfig({ testTimeout: 600_000, maxConcurrency: availableParallelism() });

const paths = workbooksAt(import.meta.dirname).map((path) => relative(process.cwd(), path));

test.concurrent.for(paths)("%s", async (path, { expect }) => {
  const command = [program, "check", "--threads", "1", "--require-outputs", path];
  const { stdout, stderr } = await promisify(execFile)(process.execPath, command).catch((failure) => failure);
  expect(stdout + stderr).toMatch(/: 0 failed\./);
});
