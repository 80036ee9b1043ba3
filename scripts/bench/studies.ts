// What more cores gain for a study, and what the queue costs.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { findRedis, ScratchRedis } from "../redis.ts";
import { compareThreads, fenced, fluxbook, node, type Run } from "./timing.ts";

const smallCount = 1000;

function sweep(cells: number, steps: number, cases: number, round = 0): string {
  // The round is in the code, so that the queue has no result from the one before.
  return fenced(`(define c (prognostic-scalar-field "c" :initial-value (* x y)))
(define (drift wall)
  (define mesh (structured-mesh :nx ${cells} :ny ${cells}))
  (define law (equation c (ddt c) (div c 1 [1 0.5]) (laplacian c (* 0.01 (+ 1 x)))))
  (set-boundary-conditions law mesh :default (scalar-dirichlet wall))
  (integral (run (pde-system :mesh mesh :equations [law] :dt 0.001) :steps ${steps}) c))
(+ (* 0 ${round}) (sum (study drift (evenly-spaced 1 2 ${cases}))))`);
}

function quickestOfThree(run: (round: number) => Run & { answer: number }): Run & { answer: number } {
  return [1, 2, 3].map(run).sort((a, b) => a.seconds - b.seconds)[0];
}

function measureGain(): void {
  if (availableParallelism() < 2) return console.log("Skipped threads: there is one core.");
  const cases = {
    "8 equal cases of 40,000 cells": sweep(200, 1000, 8),
    [`${smallCount} small cases`]: sweep(10, 5, smallCount),
  };
  compareThreads(cases);
}

/** One worker with one case at a time, so that all that the queue adds is counted, its start included. */
async function measureQueue(): Promise<void> {
  if (!findRedis()) return console.log("Skipped the queue: there is no redis-server.");
  const redis = await ScratchRedis.reserve();
  await redis.start();
  const queue = ["--queue", redis.address];
  const program = join(import.meta.dirname, "../../lib/cli.cjs");
  const worker = spawn(node, [program, "worker", ...queue, "--threads", "1"], { stdio: "ignore" });
  try {
    const here = fluxbook(sweep(10, 5, smallCount), ["--threads", "1"]);
    const queued = quickestOfThree((round) => fluxbook(sweep(10, 5, smallCount, round), queue, 1));
    const again = fluxbook(sweep(10, 5, smallCount, 1), queue);
    const row = ({ seconds, answer }: typeof here): object => ({
      seconds: +seconds.toFixed(2),
      "ms a case more": +((1000 * (seconds - here.seconds)) / smallCount).toFixed(2),
      "same bits": answer === here.answer,
    });
    console.table({
      [`${smallCount} small cases, on one thread`]: row(here),
      "through the queue": row(queued),
      "again, with the results kept": row(again),
    });
  } finally {
    if (worker.kill()) await once(worker, "exit");
    await redis.discard();
  }
}

export async function measureStudies(): Promise<void> {
  measureGain();
  await measureQueue();
}
