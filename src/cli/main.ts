import { CommanderError } from "commander";
import { EngineError } from "../../engine/kernels/errors.ts";
import type { CheckOptions } from "./check.ts";
import { checkCommand, initCommand, program, runCommand, serveCommand, workerCommand } from "./commands.ts";
import type { EvaluationOptions } from "./evaluate.ts";
import { evaluatorArgument } from "./evaluator-protocol.ts";
import type { WorkerOptions } from "./queue/worker.ts";
import type { ServeOptions } from "./serve/serve.ts";
import { complain } from "./terminal.ts";

// Each command is loaded only when it is asked for, to keep the start short.
runCommand.action(async (file: string, options: EvaluationOptions) => {
  process.exitCode = await (await import("./run.ts")).run(file, options);
});
checkCommand.action(async (paths: string[], options: CheckOptions) => {
  process.exitCode = await (await import("./check.ts")).check(paths, options);
});
workerCommand.action(async (options: WorkerOptions) => (await import("./queue/worker.ts")).work(options));
serveCommand.action(async (options: ServeOptions) => (await import("./serve/serve.ts")).serve(options));
initCommand.action(async (folder: string, options: { install: boolean }) =>
  (await import("./init.ts")).init(folder, options),
);

// A reader that stops early, as `head` does, is no fault.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

async function serve(): Promise<void> {
  (await import("./evaluator.ts")).serveAsEvaluator();
}

(process.send && process.argv[2] === evaluatorArgument ? serve() : program.parseAsync()).catch((error: unknown) => {
  if (error instanceof EngineError) complain(error.message);
  else if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : 2;
});
