// What the command line takes. Its help and its page in the reference both come from this.
import { statSync } from "node:fs";
import { Command, InvalidArgumentError } from "commander";
import manifest from "../../package.json" with { type: "json" };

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

export const program: Command = new Command("fluxbook")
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
    .option("--time-limit <seconds>", "stop a workbook that runs for longer", seconds, timeLimit)
    .option("--threads <count>", "how many threads a large solve may use (default: one for each core, up to 8)", count);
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

export const initCommand: Command = program
  .command("init")
  .description("make a small site of verified pages")
  .argument("<folder>", "a folder that is new or empty")
  .option("--no-install", "only write the files, and leave npm install to you");
