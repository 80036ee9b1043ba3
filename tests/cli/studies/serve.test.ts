import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { waitingLimit } from "../../../src/cli/serve/server.ts";
import { jobOf, printedOn, submit } from "./jobs.ts";
import { launch, launchServer } from "./processes.ts";

const site = "https://docs.example";
const endless = "(let loop () (loop))";
// A macro cannot pause, so this loop never hears that it should stop.
const deaf = `(define-macro (spin) ${endless}) (spin)`;
let server;

beforeAll(async () => {
  server = await launchServer([
    "--origin",
    `${site}/playground/`,
    "--jobs",
    "2",
    "--size-limit",
    "1",
    "--memory-limit",
    "500",
  ]);
});
afterAll(() => server.kill());

const post = (headers, body: BodyInit = jobOf("1")) =>
  fetch(`${server.address}/jobs`, { method: "POST", headers, body, duplex: "half" });
const bearer = () => ({ Authorization: `Bearer ${server.token}` });

test("it listens on loopback, and refuses a token that is missing or wrong", async () => {
  expect(server.address).toMatch(/^http:\/\/127\.0\.0\.1:/);
  for (const headers of [{}, { Authorization: "Bearer guess" }, { Authorization: server.token }]) {
    const response = await post(headers);
    expect([response.status, await response.json()]).toEqual([401, { error: expect.stringContaining("token") }]);
  }
  expect(server.stdout).not.toContain("started");
});

test("a token that could be guessed is not taken", async () => {
  const refused = launch(["serve", "--port", "0"], { env: { FLUXBOOK_TOKEN: "" } });
  expect([await refused.ended, refused.stderr]).toEqual([2, expect.stringContaining("at least 16")]);
});

test("it refuses a foreign origin, even with the token, and lets its own read the answer", async () => {
  for (const Origin of ["https://other.example", `${site}.other.example`, "null", "http://localhost:4321"]) {
    const response = await post({ ...bearer(), Origin });
    expect([response.status, response.headers.get("access-control-allow-origin")]).toEqual([403, null]);
  }
  const asked = await fetch(`${server.address}/jobs`, { method: "OPTIONS", headers: { Origin: site } });
  expect([asked.status, asked.headers.get("access-control-allow-origin")]).toEqual([204, site]);
});

test("it refuses an oversized job, whether or not that states its length", async () => {
  const large = jobOf("1", { "large.csv": "x".repeat(2 ** 20) });
  for (const body of [large, new Blob([large]).stream()]) {
    const response = await post(bearer(), body);
    expect([response.status, (await response.json()).error]).toEqual([413, expect.stringContaining("limit of 1 MiB")]);
  }
});

test("what is no job is answered with the reason", async () => {
  const bodies = ["{", '{"version": 2}', '{"version": 1, "name": "a.md", "text": "", "files": [null]}'];
  const errors = await Promise.all(bodies.map(async (body) => (await submit(server, body)).next("error")));
  expect(errors).toEqual([/not JSON/, /"version": 1/, /"files" are a list/].map((each) => expect.stringMatching(each)));
});

test("a job reads only its own files, and gets back its figures and what it writes", async () => {
  const paths = ["package.json", "src/../package.json", import.meta.filename];
  const job = await submit(
    server,
    jobOf(
      `(write-table "out.csv" (read-table "data/in.csv")) (plot (curve [0 1] [0 1]) :title "<b>")
      ${paths.map((path) => `(read-table ${JSON.stringify(path)})`).join(" ")}`,
      { "in.csv": "a\n7\n" },
    ),
  );
  const [written, plotted, ...refused] = (await job.rest()).filter(({ row }) => row);
  expect(written.written.map(([path, bytes]) => [path, new TextDecoder().decode(bytes)])).toEqual([
    ["out.csv", "a\n7\n"],
  ]);
  expect(plotted.figure).toMatch(/^<svg.*&#60;b&#62;/);
  expect(refused.map(({ row }) => row.printed)).toEqual(
    paths.map(() => expect.stringContaining("only the files sent with it")),
  );
});

test("it ends a job that takes too much memory or gives too much back", async () => {
  // These arrays are WebAssembly's, where no limit on the heap would see them.
  const greedy = `(define c (prognostic-scalar-field "c" :initial-value x))
    (run (pde-system :mesh (structured-mesh :nx 4000 :ny 4000 :periodic [:x :y]) :equations [(equation c (ddt c) (laplacian c (+ 1 x)))] :dt 1) :steps 1)`;
  const wordy = '(write-table "all.csv" (structured-mesh :nx 1e5) "x2" (* x x))';
  const errors = await Promise.all(
    [greedy, wordy].map(async (code) => (await submit(server, jobOf(code))).next("error")),
  );
  expect(errors).toEqual(["Stopped at the memory limit of 500 MiB.", expect.stringContaining("results are larger")]);
});

test("other jobs go on beside an endless loop, wait their turn, and are not kept without end", async () => {
  const loops = [await submit(server, jobOf(deaf))];
  await loops[0].next("row");
  expect(await printedOn(server, "(study - [1 2])")).toEqual(["[-1 -2]"]);

  loops.push(await submit(server, jobOf(endless)));
  const waiting = [];
  for (let job; (job = await submit(server, jobOf("(* 6 7)"))).status === 200;) waiting.push(job);
  expect(waiting.length).toBe(waitingLimit);
  expect(await waiting[0].next("waiting")).toContain("other jobs");
  for (const job of [...waiting.slice(1), loops[0]]) job.hangUp();
  expect((await waiting[0].next("row")).printed).toBe("42");
  loops[1].hangUp();
});

test("it ends an endless loop at its time limit, and serves on", async () => {
  const strict = await launchServer(["--time-limit", "2"]);
  onTestFinished(() => strict.kill());
  expect((await (await submit(strict, jobOf(deaf))).rest()).at(-1)).toEqual({
    error: "Stopped at this server's time limit of 2 s.",
  });
  await strict.says(/Job 1: Stopped/);
  expect((await fetch(strict.address, { headers: { Authorization: `Bearer ${strict.token}` } })).status).toBe(200);
  expect(await strict.kill("SIGTERM")).toBe(0);
});
