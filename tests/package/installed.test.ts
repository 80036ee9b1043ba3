import { execFileSync, spawn, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { findRedis, ScratchRedis } from "../../scripts/redis.ts";

const root = join(import.meta.dirname, "../..");
const project = mkdtempSync(join(tmpdir(), "fluxbook élève "));
const shell = process.platform === "win32";

// The user's project sees the machine's own Node, or one of its own, but never the later one that this project brings.
const machinePath = process.env.PATH!.split(delimiter).filter((folder) => !folder.includes("node_modules"));
const env = { ...process.env, PATH: [join(project, "node_modules/.bin"), ...machinePath].join(delimiter) };

function inProject(command: string, ...args: string[]) {
  return spawnSync(command, args, { cwd: project, env, shell, encoding: "utf8" });
}

const write = (name: string, text: string) => writeFileSync(join(project, name), text);

beforeAll(() => {
  // The package is built already, and other tests are running it.
  execFileSync("npm", ["pack", "--ignore-scripts", "--loglevel=error", "--pack-destination", project], {
    cwd: root,
    shell,
  });
  const packed = readdirSync(project).find((name) => name.endsWith(".tgz"));
  const node = inProject("node", "--version").stdout.startsWith("v20.") ? {} : { node: "20" };
  const dependencies = { fluxbook: `file:${packed}`, ...node };
  write("package.json", JSON.stringify({ type: "module", allowScripts: { node: true }, dependencies }));
  const { status, stderr } = inProject("npm", "install", "--prefer-offline", "--no-audit", "--no-fund");
  if (status !== 0) throw new Error(stderr);
}, 480_000);

afterAll(() => rmSync(project, { recursive: true, force: true }));

test("the user's project has Node 20, and no Astro", () => {
  expect(inProject("node", "--version").stdout).toMatch(/^v20\./);
  expect(existsSync(join(project, "node_modules/astro"))).toBe(false);
});

test("the command gives its version, and checks a simulation", () => {
  expect(inProject("fluxbook", "--version").stdout.trim()).toBe(manifest.version);
  const workbook = (answer: number) => `j(define mesh (structured-mesh :nx 4))
    j(define c (prognostic-scalar-field "c"))
    j(define rod (equation c (laplacian c 1)))
    j(set-boundary-conditions rod mesh :west-border (scalar-dirichlet 0) :east-border (scalar-dirichlet 8))
    j(probe (run (pde-system :mesh mesh :equations [rod])) c [0.25]) ;=> ${answer}`;
  write("right.txt", workbook(2));
  write("wrong.txt", workbook(3));
  expect(inProject("fluxbook", "check", "right.txt")).toMatchObject({ status: 0, stderr: "" });
  expect(inProject("fluxbook", "check", "wrong.txt")).toMatchObject({ status: 1, stderr: "" });
});

test("a study uses a second thread, and nothing of the queue", () => {
  write("study.txt", "j(study - [1 2 3]) ;=> [-1 -2 -3]");
  const options = { cwd: project, env: { ...env, NODE_DEBUG: "module,worker" }, shell, encoding: "utf8" };
  const { status, stderr } = spawnSync("fluxbook", ["check", "study.txt", "--threads", "2"], options);
  expect([status, /case-thread\.js/.test(stderr), /bullmq|ioredis/.test(stderr)]).toEqual([0, true, false]);
});

test.skipIf(!findRedis())("a worker takes a study's cases", async () => {
  const redis = await ScratchRedis.reserve();
  await redis.start();
  const worker = spawn("fluxbook", ["worker", "--queue", redis.address], { cwd: project, env, shell, stdio: "ignore" });
  onTestFinished(() => (worker.kill(), redis.discard()));
  write("queued.txt", "j(study - [1 2 3]) ;=> [-1 -2 -3]");
  expect(inProject("fluxbook", "check", "queued.txt", "--queue", redis.address, "--time-limit", "60").status).toBe(0);
});

const program = `import * as flux from "fluxbook";
const mesh = flux.structuredMesh({ nx: 4 });
const c = flux.prognosticScalarField("c");
const rod = flux.equation(c, flux.laplacian(c, 1));
flux.setBoundaryConditions(rod, mesh, { "west-border": flux.scalarDirichlet(0), "east-border": flux.scalarDirichlet(8) });
const simulation = flux.run(flux.pdeSystem({ mesh, equations: [rod] }));
const [block] = await flux.evaluateBlocks(flux.findBlocks("So j(* 6 7).", "markdown"));
console.log(JSON.stringify([simulation.probe(c, [0.25]), block.printed]));
`;

test("the engine can be imported", () => {
  write("program.js", program);
  const { stdout, stderr } = inProject("node", "program.js");
  expect(stderr).toBe("");
  expect(JSON.parse(stdout)).toEqual([expect.closeTo(2, 9), "42"]);
});

test("its types accept a right program and refuse a wrong one", () => {
  write("right.ts", program);
  write("wrong.ts", program.replace("nx: 4", 'nx: "four"'));
  const compiler = join(root, "node_modules/typescript/bin/tsc");
  const flags = "--noEmit --strict --module nodenext --target es2022".split(" ");
  const { stdout } = inProject("node", compiler, ...flags, "right.ts", "wrong.ts");
  expect(stdout.trim().split("\n")).toEqual([expect.stringMatching(/^wrong\.ts\(2,.*'string' is not assignable/)]);
});

test("the package holds what the integration needs, and the licences of what it bundles", () => {
  const installed = join(project, "node_modules/fluxbook");
  const needed = [
    ...Object.values(manifest.exports["./astro"]),
    "lib/verify-thread.js",
    "engine/kernels/binary.generated.ts",
    "src/islands/page/boot.ts",
    "src/styles/workbook.css",
    "template/astro.config.mjs",
  ];
  expect(needed.filter((path) => !existsSync(join(installed, path)))).toEqual([]);
  expect(readFileSync(join(installed, "lib/licences.txt"), "utf8")).toMatch(/^commander .*\n\n.*MIT/m);
});
