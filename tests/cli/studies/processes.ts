import { spawn } from "node:child_process";
import { join } from "node:path";

const root = join(import.meta.dirname, "../../..");

/** A workbook whose results show every bit of a few solves, from a file that only its cases read. */
export const sweep = {
  code: `(import "maths" "")
(define c (prognostic-scalar-field "c" :initial-value (sin (* 9 x y))))
(define (drift n speed)
  (define mesh (structured-mesh :nx n :ny n))
  (define law (equation c (ddt c) (div c 1 [speed 0.5] :scheme :van-leer) (laplacian c (* 0.01 (exp c)))))
  (set-boundary-conditions law mesh :default (scalar-dirichlet (sum (column (read-table "wall.csv") "value"))))
  (number->string (integral (run (pde-system :mesh mesh :equations [law] :dt 0.01) :steps 10) (* c c))))
(study drift [8 16 24] [1 -2])`,
  files: { "wall.csv": "value\n0.25\n0.5\n" },
};

/** The command, left running. `ended` gives its status once all that it wrote has been read. */
export function launch(args: string[], { cwd = root, env = {}, program = join(root, "lib/cli.cjs") } = {}) {
  const child = spawn(process.execPath, [program, ...args], { cwd, env: { ...process.env, ...env } });
  const running = {
    stdout: "",
    stderr: "",
    pid: child.pid,
    exited: new Promise((resolve) => child.on("exit", resolve)),
    ended: new Promise((resolve) => child.on("close", (status, signal) => resolve(status ?? signal))),
    kill: (signal: NodeJS.Signals = "SIGKILL") => (child.kill(signal), running.ended),
    /** Waits until it has written something that matches. */
    says: (pattern: RegExp) =>
      new Promise<RegExpExecArray>((resolve, reject) => {
        const look = () => {
          const found = pattern.exec(running.stdout + running.stderr);
          if (found) resolve(found);
        };
        look();
        for (const stream of [child.stdout, child.stderr]) stream.on("data", look);
        void running.ended.then(() =>
          reject(new Error(`It never said ${pattern}:\n${running.stdout}${running.stderr}`)),
        );
      }),
    /** The last block's value, from a run with --json. */
    value: async () => (await running.ended, JSON.parse(running.stdout).blocks.at(-1).value),
  };
  child.stdout.on("data", (text) => (running.stdout += text));
  child.stderr.on("data", (text) => (running.stderr += text));
  return running;
}

/** A `fluxbook serve` that is listening. */
export async function launchServer(args: string[], options = {}) {
  const running = launch(["serve", "--port", "0", ...args], options);
  const [, address, token] = await running.says(/Address +(\S+)\nToken +(\S+)\n/);
  return Object.assign(running, { address, token });
}
