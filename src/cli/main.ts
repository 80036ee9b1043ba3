#!/usr/bin/env node
import { statSync } from "node:fs";
import { Command, CommanderError, InvalidArgumentError } from "commander";
import { EngineError } from "../../engine/kernels/errors.ts";
import manifest from "../../package.json" with { type: "json" };
import type { CheckOptions } from "./check.ts";
import type { EvaluationOptions } from "./evaluate.ts";
import { complain } from "./terminal.ts";

function addFolder(path: string, earlier: string[] = []): string[] {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw new InvalidArgumentError("It is not a folder.");
  return [...earlier, path];
}

function seconds(text: string): number {
  if (!(Number(text) > 0)) throw new InvalidArgumentError("It is not a positive number.");
  return Number(text);
}

const program = new Command("fluxbook")
  .description("Runs and checks workbooks: prose with finite-volume simulations in it.")
  .version(manifest.version, "-v, --version")
  .addHelpText(
    "after",
    "\nExit status: 0 if all went well, 1 if a block or check failed, 2 for bad usage or an unreadable file.",
  )
  .showHelpAfterError("Add --help for the usage.")
  .exitOverride();

/** A command that evaluates workbooks. */
function evaluating(name: string, timeLimit?: number): Command {
  return program
    .command(name)
    .option("--root <folder>", "also let workbooks use the files under this folder (may be repeated)", addFolder)
    .option("--time-limit <seconds>", "stop a workbook that runs for longer", seconds, timeLimit);
}

// Each command is loaded only when it is asked for, to keep the start short.
evaluating("run")
  .description("evaluate a workbook and print its results table")
  .argument("<file>", "a .md, .mdx, .txt or .jnl file")
  .option("--json", "print the results as JSON, and nothing else")
  .action(async (file: string, options: EvaluationOptions) => {
    process.exitCode = await (await import("./run.ts")).run(file, options);
  });

evaluating("check", 600)
  .description("check stored outputs and documented answers")
  .argument("<paths...>", "workbooks, or folders to search for them")
  .option("--update", "rewrite the stored outputs that fail, and add the missing ones")
  .option("--require-outputs", "fail on a result with no stored output, as a site's build does")
  .option("--write-files", "write the files that workbooks write, as run does, and do not just keep them in memory")
  .option("--junit <file>", "also write the results as JUnit XML")
  .action(async (paths: string[], options: CheckOptions) => {
    process.exitCode = await (await import("./check.ts")).check(paths, options);
  });

program
  .command("init")
  .description("make a small site of verified pages")
  .argument("<folder>", "a folder that is new or empty")
  .option("--no-install", "only write the files, and leave npm install to you")
  .action(async (folder: string, options: { install: boolean }) => (await import("./init.ts")).init(folder, options));

// A reader that stops early, as `head` does, is no fault.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof EngineError) complain(error.message);
  else if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : 2;
}
