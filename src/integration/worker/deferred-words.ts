import { basename, dirname } from "node:path";
import type { Plugin } from "vite";
import * as arrays from "../../../engine/library/arrays.ts";
import * as checkpoints from "../../../engine/library/checkpoints.ts";
import type { Entry, Group } from "../../../engine/library/entry.ts";
import * as flow from "../../../engine/library/flow.ts";
import * as flowReadings from "../../../engine/library/flow-readings.ts";
import * as levelSets from "../../../engine/library/level-sets.ts";
import * as matrices from "../../../engine/library/matrices.ts";
import * as algebra from "../../../engine/library/meshes-algebra.ts";
import * as meshFiles from "../../../engine/library/meshes-files.ts";
import * as queries from "../../../engine/library/meshes-queries.ts";
import * as shapes from "../../../engine/library/meshes-shapes.ts";
import * as paths from "../../../engine/library/paths.ts";
import * as strings from "../../../engine/library/strings.ts";
import * as studies from "../../../engine/library/studies.ts";
import * as tables from "../../../engine/library/tables.ts";
import * as uncertainty from "../../../engine/library/uncertainty.ts";
import * as units from "../../../engine/library/units.ts";
import * as verification from "../../../engine/library/verification.ts";
import { inPackage, pathFrom } from "../package.ts";

/** The files of the library that a reader's browser fetches only for a page that uses them, with what each exports. */
const deferred = new Map<string, object>([
  ["arrays.ts", arrays],
  ["checkpoints.ts", checkpoints],
  ["flow.ts", flow],
  ["flow-readings.ts", flowReadings],
  ["level-sets.ts", levelSets],
  ["matrices.ts", matrices],
  ["meshes-algebra.ts", algebra],
  ["meshes-files.ts", meshFiles],
  ["meshes-queries.ts", queries],
  ["meshes-shapes.ts", shapes],
  ["paths.ts", paths],
  ["strings.ts", strings],
  ["studies.ts", studies],
  ["tables.ts", tables],
  ["uncertainty.ts", uncertainty],
  ["units.ts", units],
  ["verification.ts", verification],
]);

/** The files that only list others' entries. Any other importer gets the real thing. */
const listers = ["groups.ts", "meshes.ts"];
const prefix = "\0fluxbook:later:";

/** Whether a bundler's name for a module is that of a file in the engine's library. */
export function isInLibrary(id: string): boolean {
  return pathFrom(inPackage("engine/library"), dirname(id)) === "";
}

/** A module with the same groups and lists of entries as a file of the library, but only their names. */
function standInFor(file: string): string {
  const fetch = `import(${JSON.stringify(inPackage(`engine/library/${file}`))})`;
  const list = (entries: readonly Entry[], path: string): string => {
    const bare = entries.map(({ kind, name, module }) => ({ kind, name, module }));
    return `later(${JSON.stringify(bare)}, async () => (await ${fetch}).${path})`;
  };
  const exports = Object.entries(deferred.get(file)!).flatMap(([name, value]: [string, Entry[] | Partial<Group>]) => {
    if (Array.isArray(value)) return `export const ${name} = ${list(value, name)};`;
    return Array.isArray(value.entries)
      ? `export const ${name} = { entries: ${list(value.entries, `${name}.entries`)} };`
      : [];
  });
  return [`import { later } from ${JSON.stringify(inPackage("src/islands/worker/later.ts"))};`, ...exports].join("\n");
}

/** Keeps the rarer words, and the numerics behind them, out of the worker's first download. */
export function deferredWords(): Plugin {
  return {
    name: "fluxbook:deferred-words",
    enforce: "pre",
    resolveId(source, importer = "") {
      const fromList = listers.includes(basename(importer)) && isInLibrary(importer);
      return fromList && deferred.has(basename(source)) ? prefix + basename(source, ".ts") : undefined;
    },
    load: (id) => (id.startsWith(prefix) ? standInFor(`${id.slice(prefix.length)}.ts`) : undefined),
  };
}
