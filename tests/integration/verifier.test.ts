import { existsSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterEach, beforeEach, describe, expect, it } from "vitest";
import { Threads } from "../../src/integration/verify/threads.ts";
import { Verifier } from "../../src/integration/verify/verifier.ts";
import { pageWith } from "./site.ts";

const checker = new URL("../../src/integration/verify-thread.ts", import.meta.url);
const threads = new Threads(checker, 100);
let root: string;

beforeEach(() => void (root = realpathSync(mkdtempSync(join(tmpdir(), "fluxbook-pages-")))));
afterEach(() => rmSync(root, { recursive: true }));

/** Writes some files, and checks the folder as a new build would. */
async function verify(files: Record<string, string | Buffer>, on = threads) {
  for (const [name, text] of Object.entries(files)) writeFileSync(join(root, name), text);
  const verifier = new Verifier({ root, folders: [root], cache: join(root, "cache"), assetBase: "/a/", threads: on });
  const pages = await verifier.verifyAll();
  return { pages, ran: verifier.ran.toSorted(), misses: pages.flatMap(({ misses }) => misses) };
}

const rod = `(define rod (structured-mesh :nx 200))
(define T (prognostic-scalar-field "T"))
(define heat (equation T (laplacian T 1) (source 1)))`;

describe("checking pages", () => {
  it("runs a page again for its code or a file that it read, and not for its prose", async () => {
    const code = '(column (read-table "data.csv") "a")\n;=> [1 2]';
    const files = { "reads.md": pageWith(code), "other.md": pageWith("1\n;=> 1"), "data.csv": "a\n1\n2\n" };
    expect(await verify(files)).toMatchObject({ ran: ["other.md", "reads.md"], misses: [] });
    expect((await verify({ "reads.md": pageWith(code, "More words.") })).ran).toEqual([]);
    expect((await verify({ "other.md": pageWith("2\n;=> 2") })).ran).toEqual(["other.md"]);
    const changed = await verify({ "data.csv": "a\n1\n3\n" });
    expect(changed.ran).toEqual(["reads.md"]);
    expect(changed.misses).toEqual([expect.stringMatching(/stored: \[1 2\]\s+actual: \[1 3\]/)]);
    expect((await verify({})).misses).toHaveLength(1);
  });

  it.each([
    ["a value that is not stored", "(+ 1 2)", /page\.md:6:1: .*stored/],
    ["a wrong documented answer", '(expect 3 4 :atol 0.1 :source "Counting")', /page\.md:6:1: .*3.*4/s],
    [
      "a missing boundary condition",
      `${rod}\n(set-boundary-conditions heat rod :west-border (scalar-dirichlet 0))`,
      /"T" has no condition on :east-border/,
    ],
    [
      "a solve that does not converge",
      `${rod}\n(set-boundary-conditions heat rod :default (scalar-dirichlet 0))
       (run (pde-system :mesh rod :equations [heat] :solver (jacobi-preconditioned-cg :max-iterations 2)) :steps 1)`,
      /"T".*2 iterations/s,
    ],
  ])("fails on %s, and names the cause", async (_, code, cause) => {
    expect((await verify({ "page.md": pageWith(code) })).misses).toEqual([expect.stringMatching(cause)]);
  });

  it("takes UTF-8 with a mark and CRLF, and names a page in an encoding that Astro cannot read", async () => {
    const text = pageWith("1\n;=> 1", "Café").replaceAll("\n", "\r\n");
    const files = {
      "a é.md": `\ufeff${text}`,
      "b.md": Buffer.from(text, "latin1"),
      "c.mdx": Buffer.from(`\ufeff${text}`, "utf16le"),
    };
    expect(await verify(files, new Threads(checker, Infinity))).toMatchObject({
      ran: ["a é.md"],
      misses: [
        expect.stringMatching(/^b\.md:1: .* WINDOWS-1252.* Save it as UTF-8/),
        expect.stringMatching(/^c\.mdx:1: .* UTF-16/),
      ],
    });
  });

  it("checks j(…) blocks, and refuses a misspelt fence", async () => {
    const { misses } = await verify({ "a.md": "Two is j(+ 1 1) ;=> 3\n", "b.mdx": "```workbok\n(+ 1 1)\n```\n" });
    expect(misses).toEqual([
      expect.stringMatching(/^a\.md:1:.*actual: 2/s),
      expect.stringMatching(/^b\.mdx:.*workbok/s),
    ]);
  });

  it("lets a page read what it wrote, and leaves its folder as it was", async () => {
    const code = `(define rod (structured-mesh :nx 2))
      (define written (write-table "out.csv" rod "twice" (* 2 x)))
      (column (read-table "./out.csv") "twice")\n;=> [0.5 1.5]`;
    expect((await verify({ "page.md": pageWith(code) })).misses).toEqual([]);
    expect(existsSync(join(root, "out.csv"))).toBe(false);
  });

  it("ends a page that never would, and says where it was", async () => {
    const { misses } = await verify({ "page.md": pageWith("(let loop () (loop))") }, new Threads(checker, 1));
    expect(misses).toEqual([expect.stringMatching(/^page\.md:6: Still running after 1 s/)]);
  });

  it.skipIf(availableParallelism() < 2)("checks pages side by side", async () => {
    // Each of these threads answers only once it has heard from the other.
    const meeting = `import { parentPort } from "node:worker_threads";
      const channel = new BroadcastChannel("meeting");
      parentPort.on("message", ({ path }) => {
        setInterval(() => channel.postMessage("here"), 20);
        channel.onmessage = () => parentPort.postMessage({ path, fences: [], misses: [], files: {}, assets: {} });
      });`;
    const pair = new Threads(pathToFileURL(join(root, "meeting.mjs")), 60);
    const { ran, misses } = await verify(
      { "meeting.mjs": meeting, "a.md": pageWith("1"), "b.md": pageWith("2") },
      pair,
    );
    await pair.rest();
    expect({ ran, misses }).toEqual({ ran: ["a.md", "b.md"], misses: [] });
  });
});
