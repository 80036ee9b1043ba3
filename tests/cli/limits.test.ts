// Refusals that must hold though the block never gives way, or would end the process.
import { spawnSync } from "node:child_process";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { fence, folderWith, program } from "./command.ts";

const outcomesOf = ({ stdout }) => JSON.parse(stdout).blocks.map(({ value, error }) => error ?? value);

function runCapped(file: string) {
  return spawnSync(process.execPath, ["--max-old-space-size=100", program, "run", "--json", file], {
    encoding: "utf8",
  });
}

test("a block that never gives way is ended at its line, what came before it is judged, and the next page is checked", () => {
  // Gives 2⁶⁰ numbers to compare, in one call.
  const hang =
    "(define (tree n) (if (= n 0) [1] (let ((half (tree (- n 1)))) [half half])))\n(equal? (tree 60) (tree 60))";
  const { fluxbook } = folderWith({ "a.md": fence(`1\n;=> 2\n${hang}\n3`), "b.md": fence("4\n;=> 4") });
  const { status, stdout } = fluxbook("check", ".", "--time-limit", "4");
  expect(status).toBe(1);
  expect(stdout).toMatch(
    /^a\.md:2:1: the result is not[^]*^a\.md:5:1: error: Stopped at the time limit of 4 s.* were not run\.\n.* in 2 files: 2 failed/m,
  );
});

test("a block that fills the heap at a stroke is refused with no dump, and the others run", () => {
  const { path } = folderWith({ "a.txt": "j(define a 3) j(define long (iota 19e6)) j(length long) j(+ a 4)" });
  const ran = runCapped(path("a.txt"));
  expect(outcomesOf(ran)).toEqual([
    3,
    expect.stringMatching(/^This needs more memory than there is.* 100 MiB/),
    expect.stringContaining("its definition on line 1 failed"),
    7,
  ]);
  expect([ran.status, /FATAL|GCs|node::/.test(ran.stderr)]).toEqual([1, false]);
});

test("blocks that wrote a file are not run a second time for the sake of later ones", () => {
  const { path } = folderWith({ "a.txt": 'j(write-table "a.csv" (table "n" [1])) j(iota 19e6) j(+ 3 4)' });
  expect(outcomesOf(runCapped(path("a.txt"))).slice(1)).toEqual([expect.stringMatching(/more memory.* were not run/)]);
});

test("under a cap, a file that claims a billion nodes is refused for that, and not for memory", () => {
  const { path } = folderWith({
    "a.msh":
      "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 1000000000 1 1000000000\n2 1 0 1000000000\n1\n$EndNodes\n",
    "a.checkpoint": gzipSync('fluxbook checkpoint 1\n{"mesh":{"f64":1000000000}}\n'),
    "a.txt": 'j(cell-count (gmsh-mesh "a.msh")) j(read-checkpoint "a.checkpoint")',
  });
  expect(outcomesOf(runCapped(path("a.txt")))).toEqual([
    expect.stringMatching(/a\.msh.*1000000000/),
    expect.stringMatching(/a\.checkpoint.* is damaged or cut short/),
  ]);
});

test.runIf(process.platform === "linux")("under ulimit -v a small simulation runs, and a vast one is refused", () => {
  const largest = (n: number) => `j(max (value (structured-mesh :nx ${n} :ny ${n}) (* x y)))`;
  const { path } = folderWith({ "a.txt": `${largest(2)} ${largest(7000)}` });
  const capped = [
    "-c",
    'ulimit -v 2400000; exec "$@"',
    "sh",
    process.execPath,
    program,
    "run",
    "--json",
    path("a.txt"),
  ];
  expect(outcomesOf(spawnSync("sh", capped, { encoding: "utf8" }))).toEqual([9 / 16, expect.stringMatching(/memory/)]);
});
