// A block that never pauses cannot be stopped from inside its process, and one that fills the heap at a stroke ends it. So where
// there is a time limit or a cap on memory, a second process evaluates, and this one outlives it to say what happened.
import { fork, type ChildProcess } from "node:child_process";
import type { Block } from "../../engine/workbook/block.ts";
import { evaluateFile, lateMessage, type EvaluationOptions, type Outcome } from "./evaluate.ts";
import { evaluatorArgument, type Job, type News } from "./evaluator-protocol.ts";
import { isAddressSpaceCapped, isMemoryCapped, memoryAdvice } from "./memory.ts";
import { ProgressBar } from "./terminal.ts";
import type { WorkbookFile } from "./workbook-file.ts";

/** Milliseconds past its time limit in which a block may still stop by itself. */
const grace = 2000;
/** The longest wait that a timer can hold. */
const longestWait = 2 ** 31 - 1;
/** How many blocks of one workbook may bring the evaluator down before the rest are given up. */
const mostRestarts = 5;
/** How Node's report of its own end begins. */
const lastWords = /^(?:<--- Last few GCs|FATAL ERROR|#$|terminate called)/m;

let idle: ChildProcess | undefined;

function startEvaluator(): ChildProcess {
  // Without this, WebAssembly reserves 10 GiB of addresses however little it uses.
  const flag = "--disable-wasm-trap-handler";
  const flags = isAddressSpaceCapped() && process.allowedNodeEnvironmentFlags.has(flag) ? [flag] : [];
  const child = fork(process.argv[1], [evaluatorArgument], {
    execArgv: [...process.execArgv, ...flags],
    serialization: "advanced",
    stdio: ["ignore", "inherit", "pipe", "ipc"],
  });
  return child.on("error", () => undefined);
}

/** Lets the evaluator end, once there are no more workbooks for it. */
export function dismissEvaluator(): void {
  if (idle?.connected) idle.disconnect();
  idle = undefined;
}

/** The outcomes as far as the evaluator came, and what cut it short. */
interface Attempt {
  readonly outcomes: Outcome[];
  readonly fault?: { readonly message: string; readonly isLate: boolean };
}

function describeEnd(signal: string | null, errors: string): string {
  if (signal === "SIGKILL" || /memory|OOM|bad_alloc|invalid size/i.test(errors))
    return `This needs more memory than there is. ${memoryAdvice()}`;
  return `Fluxbook itself went wrong (${/^\w*Error.*/m.exec(errors)?.[0] ?? signal ?? "it ended"}). Please report it.`;
}

function attemptOn(child: ChildProcess, job: Job, deadline: number): Promise<Attempt> {
  const bar = new ProgressBar();
  const outcomes: Outcome[] = [];
  let errors = "";
  return new Promise((resolve) => {
    const passOn = (signal: NodeJS.Signals): void => {
      child.kill("SIGKILL");
      process.kill(process.pid, signal);
    };
    const finish = (fault?: Attempt["fault"]): void => {
      clearTimeout(timer);
      bar.clear();
      process.off("SIGTERM", passOn);
      child.removeAllListeners("message").removeAllListeners("close").stderr?.removeAllListeners("data");
      if (fault) child.kill("SIGKILL");
      else idle = child;
      resolve({ outcomes, fault });
    };
    const late = { message: lateMessage(job.options), isLate: true };
    const timer = setTimeout(finish, Math.min(deadline + grace - Date.now(), longestWait), late);
    process.once("SIGTERM", passOn);
    child.stderr?.on("data", (text: Buffer) => {
      errors = (errors + String(text)).slice(-20_000);
      if (!lastWords.test(errors)) process.stderr.write(text);
    });
    child.on("close", (_, signal) => finish({ message: describeEnd(signal, errors), isLate: false }));
    child.on("message", (news: News) => {
      if (news === "done") return finish();
      if ("label" in news) return bar.show(`${job.path}:${job.blocks[outcomes.length].line}`, news);
      outcomes.push(news);
      bar.clear();
    });
    child.send(job);
  });
}

/** The outcome of a block that could not be seen through. */
export function failed(block: Block, message: string): Outcome {
  const { line, column } = block;
  return {
    block,
    type: "error",
    printed: message,
    error: { message, line, column, trace: [] },
    json: { line, type: "error", error: message },
    isDefinition: false,
    verdict: "none",
    answers: [],
    notes: [],
    warnings: [],
    output: "",
    filesRead: [],
    filesWritten: [],
  };
}

/** What comes of each block of a workbook, even if one hangs or exhausts the memory. Call `dismissEvaluator` after the last. */
export async function superviseFile(workbook: WorkbookFile, given: EvaluationOptions): Promise<Outcome[]> {
  if (workbook.blocks.length === 0 || (given.timeLimit === undefined && !isMemoryCapped()))
    return evaluateFile(workbook, given);
  // Each thread takes half a gigabyte of addresses.
  const options = isAddressSpaceCapped() ? { ...given, threads: given.threads ?? 1 } : given;
  const deadline = Date.now() + 1000 * (options.timeLimit ?? Infinity);
  let { blocks } = workbook;
  for (let restarts = 0; ; restarts++) {
    const child = idle?.connected ? idle : startEvaluator();
    idle = undefined;
    const { outcomes, fault } = await attemptOn(child, { path: workbook.path, blocks, options }, deadline);
    const culprit = blocks.at(outcomes.length);
    if (!fault || !culprit) return outcomes;
    // The blocks after it need those before it run again, which is safe only if they changed no file.
    const isLast = culprit === blocks.at(-1);
    const hasWritten = options.writeFiles && outcomes.some(({ filesWritten }) => filesWritten.length > 0);
    if (isLast || fault.isLate || hasWritten || restarts === mostRestarts)
      return [...outcomes, failed(culprit, `${fault.message}${isLast ? "" : " The blocks after it were not run."}`)];
    blocks = blocks.with(outcomes.length, { ...culprit, problem: fault.message });
  }
}
