import { EngineError } from "../../engine/kernels/errors.ts";
import { splitFence } from "../../engine/workbook/fence.ts";
import { toJson } from "../../engine/workbook/json.ts";
import { evaluateBlocks } from "../../engine/workbook/session.ts";

/** A host whose files live in a map. */
export function memoryHost(given: Record<string, string | Uint8Array> = {}) {
  const files = new Map(
    Object.entries(given).map(([path, data]) => [
      path,
      typeof data === "string" ? new TextEncoder().encode(data) : data,
    ]),
  );
  return {
    files,
    text: (path: string) => new TextDecoder().decode(files.get(path)),
    writeFile: (path: string, bytes: Uint8Array) => void files.set(path, bytes),
    readFile(path: string) {
      if (!files.has(path)) throw new EngineError(`Cannot read "${path}": there is no such file.`);
      return files.get(path)!;
    },
  };
}

/** The results of the forms in some code. */
export function resultsOf(code: string, host = {}) {
  return evaluateBlocks(splitFence(code), host);
}

async function lastResult(code: string, host) {
  const results = await resultsOf(code, host);
  const failed = results.find(({ error }) => error);
  if (failed) throw new Error(`line ${failed.block.line}: ${failed.printed}`);
  return results.at(-1)!;
}

/** The last form's value, as JSON. Any error rejects. */
export async function valueOf(code: string, host = {}) {
  return toJson((await lastResult(code, host)).value!);
}

/** The last form's value, as it is printed. Any error rejects. */
export async function printed(code: string, host = {}) {
  return (await lastResult(code, host)).printed;
}

/** The error of the first form that fails. */
export async function errorOf(code: string, host = {}) {
  const results = await resultsOf(code, host);
  const error = results.find((result) => result.error)?.error;
  if (!error) throw new Error(`No form failed. The last gave ${results.at(-1)?.printed}.`);
  return error;
}

export async function messageOf(code: string, host = {}) {
  return (await errorOf(code, host)).message;
}
