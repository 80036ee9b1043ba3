// What the command line takes. Its help and its page in the reference both come from this.
import { statSync } from "node:fs";
import { Command, InvalidArgumentError } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { defaultPort } from "../results/server-job.ts";

function addFolder(path: string, earlier: string[] = []): string[] {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw new InvalidArgumentError("It is not a folder.");
  return [...earlier, path];
}

function seconds(text: string): number {
  if (!(Number(text) > 0)) throw new InvalidArgumentError("It is not a positive number.");
  return Number(text);
}

function count(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("It is not a whole number from 1 up.");
  return Number(text);
}

function port(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65535) throw new InvalidArgumentError("It is not a port from 0 to 65535.");
  return Number(text);
}

/** Commander would quote a wrong address, password and all, so that is not left to it. */
function redisAddress(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^rediss?:$/.test(url.protocol) && url.hostname && /^(\/\d*)?$/.test(url.pathname)) return text;
  return program.error("error: --queue takes an address such as redis://HOST:PORT, or rediss://HOST:PORT/DATABASE.");
}

function addOrigin(text: string, earlier: string[] = []): string[] {
  if (!/^https?:\/\/[^*]+$/.test(text) || !URL.canParse(text))
    throw new InvalidArgumentError("It is not a site's address, such as https://example.org.");
  return [...earlier, new URL(text).origin];
}

export const program: Command = new Command("fluxbook")
  .description("Runs and checks workbooks: prose with finite-volume simulations in it.")
  .version(manifest.version, "-v, --version")
  .addHelpText(
    "after",
    "\nExit status: 0 if all went well, 1 if a block or check failed, 2 for bad usage or an unreadable file.",
  )
  .showHelpAfterError("Add --help for the usage.")
  .exitOverride();

const threadsMeaning =
  "how many threads a study or a large solve may use (default: one for each core; up to 8 for a solve)";

/** A command that evaluates workbooks. */
function evaluating(name: string, timeLimit?: number): Command {
  return program
    .command(name)
    .option("--root <folder>", "also let workbooks use the files under this folder (may be repeated)", addFolder)
    .option("--time-limit <seconds>", "stop a workbook that runs for longer", seconds, timeLimit)
    .option("--threads <count>", threadsMeaning, count)
    .option("--queue <address>", "have the workers of this Redis do the work, such as redis://HOST:PORT", redisAddress);
}

export const runCommand: Command = evaluating("run")
  .description("evaluate a workbook and print its results table")
  .argument("<file>", "a .md, .mdx, .txt or .jnl file")
  .option("--json", "print the results as JSON, and nothing else");

export const checkCommand: Command = evaluating("check", 600)
  .description("check stored outputs and documented answers")
  .argument("<paths...>", "workbooks, or folders to search for them")
  .option("--update", "rewrite the stored outputs that fail, and add the missing ones")
  .option("--require-outputs", "fail on a result with no stored output, as a site's build does")
  .option("--write-files", "write the files that workbooks write, as run does, and do not just keep them in memory")
  .option("--junit <file>", "also write the results as JUnit XML");

export const workerCommand: Command = program
  .command("worker")
  .description("do the cases and pages that others put on a queue")
  .requiredOption("--queue <address>", "the Redis to serve, such as redis://HOST:PORT", redisAddress)
  .option("--threads <count>", "how many jobs to do at once (default: one for each core)", count)
  .option("--time-limit <seconds>", "stop a job that runs for longer", seconds)
  .option("--memory-limit <MiB>", "stop a job that takes more", count)
  .option("--idle-limit <seconds>", "leave after so long without a job", seconds)
  .option("--lease <seconds>", "after how long a silence its jobs go to other workers", seconds, 10);

export const serveCommand: Command = program
  .command("serve")
  .description("run the workbooks that the playground sends")
  .option("--port <number>", "the port to listen on, or 0 for any that is free", port, defaultPort)
  .option("--host <address>", "the address to listen on", "127.0.0.1")
  .option(
    "--origin <site>",
    "let this site's pages use it (may be repeated; default: port 4321 of this machine)",
    addOrigin,
  )
  .option("--queue <address>", "have the workers of this Redis run the cases of studies", redisAddress)
  .option("--jobs <count>", "how many workbooks to run at once (default: one for each core, from 2 to 4)", count)
  .option("--threads <count>", threadsMeaning, count)
  .option("--size-limit <MiB>", "the most that a job may send, and get back", count, 64)
  .option("--time-limit <seconds>", "stop a job that runs for longer", seconds, 600)
  .option("--memory-limit <MiB>", "stop a job that takes more", count, 2048);

export const initCommand: Command = program
  .command("init")
  .description("make a small site of verified pages")
  .argument("<folder>", "a folder that is new or empty")
  .option("--no-install", "only write the files, and leave npm install to you");
