// Whether cost grows no faster than the input: a workbook, a mesh file, a table and a site, each at its usual size and ten times that.
import { mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { crossedTriangleMesh, writeGmsh } from "../../engine/index.ts";
import { fenced, fluxbook, runOnce, scratch, show, type Run } from "./timing.ts";

const project = join(import.meta.dirname, "../..");

/** Prose, a definition, a small solve and its stored output: three blocks. */
function section(i: number): string {
  const code = `(define rod-${i} (set-boundary-conditions (equation T (laplacian T 1) (source ${8 * i})) mesh :default (scalar-dirichlet 0)))
(probe (run (pde-system :mesh mesh :equations [rod-${i}])) T [0.5])\n;=> ${i} ± 1e-6`;
  return `## Rod ${i}\n\nIts source is j(define q-${i} ${8 * i}), and:\n\n- *both* ends are cold\n\n${fenced(code)}\n`;
}

function workbookOf(sections: number, first = 1): string {
  const opening = fenced('(define mesh (structured-mesh :nx 50))\n(define T (prognostic-scalar-field "T"))');
  return `---\ntitle: Rods\n---\n\n${opening}\n${Array.from({ length: sections }, (_, i) => section(first + i)).join("")}`;
}

function meshFile(cells: number): Run {
  const side = Math.round(Math.sqrt(cells / 4));
  writeFileSync(join(scratch, "size.msh"), writeGmsh(crossedTriangleMesh({ nx: side, ny: side }).geometry));
  return fluxbook(fenced('(sum (cell-volumes (gmsh-mesh "size.msh")))'));
}

function tableFile(rows: number): Run {
  const lines = Array.from({ length: rows }, (_, i) => `${i};${(i / 7).toFixed(4).replace(".", ",")}\r\n`);
  writeFileSync(join(scratch, "size.csv"), `t;T\r\n${lines.join("")}`);
  return fluxbook(fenced('(sum (column (read-table "size.csv") "T"))'));
}

/** A build from nothing, of a plain Astro site whose pages have five solves and a figure each. */
function site(pages: number): Run {
  const root = join(scratch, "site");
  rmSync(root, { recursive: true, force: true });
  mkdirSync(join(root, "src/pages"), { recursive: true });
  symlinkSync(join(project, "node_modules"), join(root, "node_modules"), "junction");
  const integration = JSON.stringify(join(project, "lib/astro.js"));
  const settings = 'cacheDir: ".cache", vite: { cacheDir: ".cache/vite" }, integrations: [fluxbook()]';
  writeFileSync(
    join(root, "astro.config.mjs"),
    `import fluxbook from ${integration};\nexport default { ${settings} };`,
  );
  for (let page = 0; page < pages; page++)
    writeFileSync(
      join(root, `src/pages/${page}.md`),
      workbookOf(5, 5 * page) + fenced(`(plot (run (pde-system :mesh mesh :equations [rod-${5 * page}])) T)`),
    );
  return runOnce([process.execPath, join(project, "scripts/astro.ts"), "build"], { cwd: root });
}

/** The ratio leaves out what the smallest input of each kind costs, so ten is in proportion. */
export function measureSize(): void {
  const kinds: [unit: string, usual: number, least: number, measure: (size: number) => Run][] = [
    ["blocks in a workbook", 300, 3, (blocks) => fluxbook(workbookOf(blocks / 3))],
    ["triangles in a mesh file", 100_000, 4, meshFile],
    ["rows in a table", 100_000, 2, tableFile],
    ["pages in a site", 50, 1, site],
  ];
  const rows = kinds.map(([unit, size, least, measure]) => {
    const [base, usual, large] = [least, size, 10 * size].map(measure);
    const ratio = +((large.seconds - base.seconds) / (usual.seconds - base.seconds)).toFixed(1);
    return [`${size} ${unit}`, { least: show(base), usual: show(usual), "ten times": show(large), ratio }];
  });
  console.table(Object.fromEntries(rows));
}
