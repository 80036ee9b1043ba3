import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { isSource, scriptNamed } from "../scripts.ts";
import { digestOf } from "./format.ts";

/** Names this build of the engine by the code that runs: the package's bundles, or else the source. */
export function buildName(): string {
  const here = dirname(fileURLToPath(scriptNamed("case-thread")));
  const folders = isSource ? [here, join(here, "../../engine")] : [here];
  const digests = folders.flatMap((folder) =>
    readdirSync(folder, { recursive: isSource, encoding: "utf8" })
      .filter((name) => name.endsWith(isSource ? ".ts" : ".js"))
      .map((name) => digestOf(readFileSync(join(folder, name)))),
  );
  return digestOf(digests.sort().join()).slice(1, 13);
}
