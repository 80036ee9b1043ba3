/** Compiles engine/kernels/assembly/*.ts into one WebAssembly module, embedded in a typed TypeScript file. */
import { readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import asc from "assemblyscript/asc";
import { spell } from "../engine/kernels/spelling.ts";

const folder = join(import.meta.dirname, "../engine/kernels");
// Each file at the top of assembly/ is an entry whose exports are kernels; its subfolders hold what they share.
const entries = readdirSync(join(folder, "assembly"))
  .filter((name) => name.endsWith(".ts"))
  .sort()
  .map((name) => `assembly/${name}`);

// KERNEL_NAMES=1 keeps the functions' names, for a profiler.
const flags =
  (process.env.KERNEL_NAMES ? "--debug " : "") +
  "-O3 --noAssert --runtime stub --enable simd,threads --use abort= --exportTable --importMemory --sharedMemory " +
  "--initialMemory 16 --maximumMemory 65536 --disableWarning 112 --outFile kernels.wasm";
let binary: Uint8Array | undefined;
const { error } = await asc.main([...entries, "--baseDir", folder, ...flags.split(" ")], {
  stderr: process.stderr,
  writeFile: (_name, contents) => {
    if (typeof contents !== "string") binary = contents;
  },
});
if (error || !binary) process.exit(1);

/** Every WebAssembly type that crosses the boundary is a JavaScript number. */
function signatures(source: string): string[] {
  return [...source.matchAll(/^(\/\*\*(?:(?!\*\/)[^])*\*\/\n)?export function (\w+)\(([^)]*)\): (\w+)/gm)].map(
    ([, comment = "", name, parameters, result]) =>
      `${comment}${name}(this: void, ${parameters.replace(/:\s*\w+/g, ": number")}): ${result === "void" ? "void" : "number"};`,
  );
}

const members = entries.flatMap((entry) => signatures(readFileSync(join(folder, entry), "utf8")));
const target = join(folder, "binary.generated.ts");
const draft = `${target}.${process.pid}`;
writeFileSync(
  draft,
  `// Written by scripts/build-kernels.ts.\nexport interface Kernels {\n${members.join("\n")}\n}\n` +
    `export const binary: string = ${JSON.stringify(spell(binary))};\n`,
);
renameSync(draft, target);
