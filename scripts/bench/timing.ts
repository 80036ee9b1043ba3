// Whole processes, timed from outside.
import { spawnSync, type SpawnSyncOptions } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";

/** Where the benchmarks keep their files. It goes when they end. */
export const scratch: string = mkdtempSync(join(tmpdir(), "fluxbook-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

/** The first program of that name on the path. The project's own Node is passed over, so that the user's is the one timed. */
export function findProgram(name: string): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter).filter((folder) => !folder.includes("node_modules"));
  return folders.map((folder) => join(folder, name)).find((path) => existsSync(path));
}

export const node: string = findProgram("node") ?? process.execPath;
const hasGnuTime = spawnSync("/usr/bin/time", ["-f", "%M", "true"]).status === 0;

/** One run. Its peak memory is NaN on a machine without GNU time. */
export interface Run {
  readonly seconds: number;
  readonly megabytes: number;
  readonly printed: string;
}

/** Runs a command, and throws if it fails. */
export function runOnce(command: readonly string[], options: SpawnSyncOptions = {}): Run {
  const [program, ...args] = hasGnuTime ? ["/usr/bin/time", "-f", "\n%M", ...command] : command;
  const begun = performance.now();
  const ran = spawnSync(program, args, { cwd: scratch, maxBuffer: 2 ** 28, ...options, encoding: "utf8" });
  const seconds = (performance.now() - begun) / 1000;
  if (ran.status !== 0)
    throw new Error(`${command.join(" ")} failed:\n${ran.stdout?.slice(-400)}${ran.stderr?.slice(-400)}`);
  const kilobytes = hasGnuTime ? Number(ran.stderr.trim().split("\n").at(-1)) : NaN;
  return { seconds, megabytes: kilobytes / 1024, printed: ran.stdout };
}

/** The quickest of several runs. One that takes over ten seconds is not repeated. */
export function quickest(command: readonly string[], options: SpawnSyncOptions = {}, runs = 3): Run {
  let best = runOnce(command, options);
  for (let round = 1; round < runs && best.seconds < 10; round++) {
    const next = runOnce(command, options);
    if (next.seconds < best.seconds) best = next;
  }
  return best;
}

/** A workbook run by the packaged command, with the value of its last block. */
export function fluxbook(text: string, flags: readonly string[] = [], runs?: number): Run & { answer: number } {
  writeFileSync(join(scratch, "case.md"), text);
  const run = quickest(
    [node, join(import.meta.dirname, "../../lib/cli.cjs"), "run", "case.md", "--json", ...flags],
    {},
    runs,
  );
  const { blocks } = JSON.parse(run.printed) as { blocks: { value: number }[] };
  return { ...run, answer: blocks[blocks.length - 1].value };
}

/** The quickest run of each. They take turns, so that a slow spell of the machine falls on them all. */
export function inTurns<R extends Run>(rounds: number, runners: readonly (() => R)[]): R[] {
  const all = Array.from({ length: rounds }, () => runners.map((run) => run()));
  return runners.map((_, i) => all.map((runs) => runs[i]).sort((a, b) => a.seconds - b.seconds)[0]);
}

/** Workbooks on one thread and on two, as a table. */
export function compareThreads(cases: Record<string, string>): void {
  const rows = Object.entries(cases).map(([label, text]) => {
    const [one, two] = inTurns(
      4,
      ["1", "2"].map((count) => () => fluxbook(text, ["--threads", count], 1)),
    );
    const gain = +(one.seconds / two.seconds).toFixed(2);
    return [label, { "one thread": show(one), two: show(two), gain, "same bits": one.answer === two.answer }];
  });
  console.table(Object.fromEntries(rows));
}

export function fenced(code: string): string {
  return `\`\`\`workbook\n${code}\n\`\`\`\n`;
}

/** A run as a cell of a table. */
export function show({ seconds, megabytes }: Run): string {
  return `${seconds.toFixed(2)} s${Number.isNaN(megabytes) ? "" : `, ${megabytes.toFixed(0)} MB`}`;
}
