import { cpSync, readdirSync, symlinkSync, appendFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { Redis } from "ioredis";
import { describe, expect, onTestFinished, test } from "vitest";
import { findRedis, ScratchRedis } from "../../../scripts/redis.ts";
import { fence, folderWith } from "../command.ts";
import { jobOf, printedOn, submit } from "./jobs.ts";
import { launch, launchServer, sweep } from "./processes.ts";
import { slowRelay } from "./relay.ts";

const hasRedis = findRedis() !== undefined;
if (!hasRedis) console.error("*** There is no redis-server, so THE TESTS OF THE QUEUE ARE SKIPPED. ***");

/** Case 3 takes long enough to be caught at it. */
const slow = fence("(study (lambda (n) (do ((i 0 (+ i 1))) ((= i (if (= n 3) 1.5e7 0)) (* n n)))) [1 2 3 4 5])");
const squares = [1, 4, 9, 16, 25];
const endless = "(study (lambda (n) (let loop () (if (= n 1) (loop) n))) [1 2])";

/** A Redis, a client's folder, and ways to start processes, all of which end with the test. Workers never see that folder. */
async function cluster(files: Record<string, string>, { settings = [], isUp = true } = {}) {
  const redis = await ScratchRedis.reserve(...settings);
  const [folder, elsewhere] = [folderWith(files), folderWith({}).path(".")];
  const [all, workers] = [[], []];
  const kept = (running) => (all.push(running), running);
  onTestFinished(() => Promise.all([...all.map((each) => each.kill()), redis.discard()]));
  if (isUp) await redis.start();
  const queue = ["--queue", redis.address];
  const local = (args, env = {}) => kept(launch(args, { cwd: folder.path("."), env }));
  return {
    redis,
    folder,
    local,
    client: (args = ["run", "a.md", "--json"], env = {}) => local([...args, ...queue], env),
    server: async (...args) => kept(await launchServer([...queue, ...args], { cwd: elsewhere })),
    worker: (args = [], options = {}) => {
      workers.push(kept(launch(["worker", ...queue, "--threads", "1", ...args], { cwd: elsewhere, ...options })));
      return workers.at(-1);
    },
    /** The cases of which any worker has said this, as often as it was said. */
    cases: (verb: string) =>
      workers
        .flatMap(({ stdout }) => [...stdout.matchAll(new RegExp(`${verb} case (\\d+)`, "g"))].map(([, n]) => Number(n)))
        .sort((a, b) => a - b),
  };
}

describe.skipIf(!hasRedis)("with a real Redis", () => {
  test("one thread, two, the queue, a server and a server on the queue give the same bits", async () => {
    const { local, client, worker, server, cases } = await cluster({ "a.md": fence(sweep.code), ...sweep.files });
    const alone = await local(["run", "a.md", "--json", "--threads", "1"]).value();
    expect(new Set(alone.flat().map(Number).filter(Number.isFinite)).size).toBe(6);
    expect(await local(["run", "a.md", "--json", "--threads", "2"]).value()).toEqual(alone);
    worker();
    expect(await client().value()).toEqual(alone);
    const printed = JSON.stringify(alone).replaceAll(",", " ");
    // A line further down, it is another study, with no results yet.
    expect((await printedOn(await server(), `\n${sweep.code}`, sweep.files)).at(-1)).toBe(printed);
    await expect.poll(() => cases("Finished")).toHaveLength(12);
    const onThreads = await launchServer([]);
    onTestFinished(() => onThreads.kill());
    expect((await printedOn(onThreads, sweep.code, sweep.files)).at(-1)).toBe(printed);
  });

  test("a worker that is killed in mid-case loses nothing and repeats no result", async () => {
    const { client, worker, cases } = await cluster({ "a.md": slow });
    const [first, run] = [worker(["--lease", "2"]), client()];
    await first.says(/Started case 3/);
    await first.kill();
    const second = worker(["--lease", "2"]);
    expect(await run.value()).toEqual(squares);
    await second.kill("SIGTERM");
    expect([cases("Started"), cases("Finished")]).toEqual([
      [1, 2, 3, 3, 4, 5],
      [1, 2, 3, 4, 5],
    ]);
  });

  test("a crash and restart of Redis loses nothing and repeats no result", async () => {
    const { redis, client, worker, cases } = await cluster({ "a.md": slow });
    const [only, run] = [worker(), client()];
    await only.says(/Started case 3/);
    await redis.kill();
    await run.says(/Waiting for Redis/);
    await redis.start();
    expect(await run.value()).toEqual(squares);
    await only.kill("SIGTERM");
    expect(cases("Started")).toEqual([1, 2, 3, 4, 5]);
  });

  test("a client that is killed, and run again, does only what is left", async () => {
    const { client, worker, cases } = await cluster({ "a.md": slow });
    const [first, killed] = [worker(), client()];
    await first.says(/Started case 3/);
    await killed.kill();
    // As at the end of a Slurm job.
    expect([await first.kill("SIGTERM"), cases("Handed back")]).toEqual([0, [3]]);
    const run = client();
    await run.says(/Took 2 results that the queue had already\.\nWaiting for a worker/);
    // Its lease would outlast the test, so case 3 must have been handed back.
    const second = worker(["--lease", "1000", "--idle-limit", "2"]);
    expect([await run.value(), await second.ended]).toEqual([squares, 0]);
    expect(cases("Finished")).toEqual([1, 2, 3, 4, 5]);
  });

  test("the user is told what is waited for, through a Redis that comes late and then forgets all", async () => {
    const { redis, folder, client, worker, cases } = await cluster(
      { "a.md": fence("(study - [1 2])") },
      { isUp: false },
    );
    const run = client();
    await run.says(/Waiting for Redis at redis:\/\/127\.0\.0\.1:\d+: nothing is listening there/);
    await redis.start();
    await run.says(/Waiting for a worker\. Start one with: fluxbook worker --queue redis:/);

    const root = join(import.meta.dirname, "../../..");
    for (const name of ["engine", "src", "package.json"])
      cpSync(join(root, name), folder.path(name), { recursive: true });
    symlinkSync(join(root, "node_modules"), folder.path("node_modules"), "junction");
    appendFileSync(folder.path("engine/library/numbers.ts"), "\n");
    const stranger = worker([], { program: folder.path("src/cli/main.ts") });
    await run.says(/refused by 1 worker with another/);
    await stranger.says(/Refusing the jobs of engine build/);
    expect(cases("Started")).toEqual([]);

    await redis.wipe();
    await redis.start();
    worker();
    expect(await run.value()).toEqual([-1, -2]);
  });

  test("a case past a worker's limits fails alone, and a study that is stopped frees its worker", async () => {
    const { client, worker, server, cases } = await cluster({
      "a.md": fence(endless),
      "b.md": fence("(study (lambda (n) (let grow ((all '())) (if (= n 1) (grow (cons (iota 1e5) all)) n))) [1 2])"),
    });
    const only = worker(["--memory-limit", "400"]);
    const interrupted = client();
    await only.says(/Started case 1/);
    expect(await interrupted.kill("SIGINT")).toBe("SIGINT");
    await only.says(/Dropped case 1/);
    const job = await submit(await server(), jobOf(endless));
    await only.says(/Dropped case 1[^]*Started case 1/);
    job.hangUp();
    await only.says(/Dropped case 1[^]*Dropped case 1/);
    expect(cases("Finished")).toEqual([]);

    const greedy = client(["run", "b.md", "--json"]);
    expect([await greedy.value(), await greedy.ended]).toEqual([["#<failed for 1>", 2], 1]);
    expect(greedy.stderr).toMatch(/Case 1 of 2 failed for 1: .*memory/);
  });

  test("a worker takes no case before it can hear that case withdrawn", async () => {
    const { redis, client, local } = await cluster({ "a.md": fence(endless) });
    const run = client();
    await run.says(/Waiting for a worker/);
    const late = local(["worker", "--threads", "1", "--queue", await slowRelay(redis.address, /\nsubscribe\r/i)]);
    await late.says(/Started case 1/);
    await run.kill("SIGINT");
    await expect.poll(() => late.stdout, { timeout: 20_000 }).toContain("Dropped case 1");
  });

  // It finds the evaluator through /proc.
  test.runIf(process.platform === "linux")("Ctrl+C withdraws the cases of a run with a time limit too", async () => {
    const { client, worker } = await cluster({ "a.md": fence(endless) });
    const [only, run] = [worker(), client(["run", "a.md", "--time-limit", "1000"])];
    await only.says(/Started case 1/);
    const ids = readdirSync("/proc").filter(Number);
    const stats = await Promise.all(ids.map((id) => readFile(`/proc/${id}/stat`, "latin1").catch(() => "")));
    const evaluator = parseInt(stats.find((line) => line.split(") ").at(-1).split(" ")[1] === `${run.pid}`));
    // A terminal signals both. On a busy machine the evaluator may wake only when the command has gone.
    process.kill(evaluator, "SIGSTOP");
    process.kill(evaluator, "SIGINT");
    void run.kill("SIGINT");
    await run.exited;
    process.kill(evaluator, "SIGCONT");
    await expect.poll(() => only.stdout, { timeout: 20_000 }).toContain("Dropped case 1");
  });

  test("check spreads pages and their studies, and says what it would say alone", async () => {
    const { local, client, worker, folder, cases } = await cluster({
      "pages/right.md": fence('(row-count (read-table (string-append "../da" "ta.csv")))\n;=> 2'),
      "pages/wrong.md": fence("(+ 1 2)\n;=> 4"),
      "pages/twin.md": fence("(+ 1 2)\n;=> 4"),
      "pages/study.md": fence("(study - [1 2])\n;=> [-1 -2]"),
      "pages/astray.md": fence('(write-table "../../out.csv" (table "a" [1]))'),
      "data.csv": "a\n1\n2\n",
    });
    const only = worker();
    const [alone, spread] = [local(["check", "pages"]), client(["check", "pages"])];
    expect([await alone.ended, await spread.ended]).toEqual([1, 1]);
    expect(spread.stdout).toBe(alone.stdout);
    expect([only.stdout.match(/Finished page/g).length, cases("Finished").length]).toEqual([4, 2]);

    // A result that is kept must not outlive a file that it read.
    appendFileSync(folder.path("data.csv"), "3\n");
    expect(await client(["check", "pages/right.md", "--update"]).ended).toBe(0);
    expect(String(folder.bytes("pages/right.md"))).toContain(";=> 3");
  });

  test("a wrong password is an error that does not show it, and nothing stays in Redis for ever", async () => {
    const { redis, local, client, worker } = await cluster(
      { "a.md": fence("(study - [1])") },
      { settings: ["--requirepass", "sesame"] },
    );
    const refused = local(["run", "a.md", "--queue", redis.address.replace("//", "//:barley@")]);
    expect([await refused.ended, await worker().ended]).toEqual([1, 2]);
    expect(refused.stderr).toMatch(/refused the connection: WRONGPASS.*FLUXBOOK_QUEUE_PASSWORD/);
    expect(refused.stdout + refused.stderr).not.toContain("barley");

    const env = { FLUXBOOK_QUEUE_PASSWORD: "sesame" };
    worker([], { env });
    expect(await client(undefined, env).value()).toEqual([-1]);
    const look = new Redis(redis.address, { password: "sesame" });
    const keys = [...(await look.keys("fluxbook:part:*")), ...(await look.keys("fluxbook:result:*"))];
    const lives = await Promise.all(keys.map((key) => look.ttl(key)));
    look.disconnect();
    expect(lives.map((seconds) => Math.round(seconds / 86_400))).toEqual([7, 7]);
  });
});
