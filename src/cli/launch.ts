#!/usr/bin/env node
// The packaged command. It starts the bundled program from V8's compiled code, which it keeps beside that bundle where it may.
// Node 20 has no cache of its own, and without one a small run spends most of its time compiling.
import { readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";
import { evaluatorArgument } from "./evaluator-protocol.ts";

const filename = join(__dirname, "program.js");
// Each of these runs other parts of the program, and so has a cache of its own.
const role = ["run", "check", evaluatorArgument].indexOf(process.argv[2]);
const cache = join(__dirname, `program-${role}-${process.versions.v8}-${process.arch}.cache`);

function kept(): Buffer | undefined {
  try {
    return readFileSync(cache);
  } catch {
    return undefined;
  }
}

function keep(script: Script): void {
  const draft = `${cache}.${process.pid}`;
  try {
    // Opened first, so that nothing is made for a folder that is not ours to write in.
    writeFileSync(draft, "");
    writeFileSync(draft, script.createCachedData());
    renameSync(draft, cache);
  } catch {
    rmSync(draft, { force: true });
  }
}

const cachedData = kept();
const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData });
if ((!cachedData || script.cachedDataRejected) && role >= 0) process.on("exit", () => keep(script));
(script.runInThisContext() as (load: typeof require, filename: string) => void)(require, filename);
