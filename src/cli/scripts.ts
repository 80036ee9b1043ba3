/** The files that threads and processes start from. */
export type ScriptName = "helper-thread" | "case-thread" | "job-thread" | "enclosure-process";

/** Whether this code runs from its source, and not from the package's bundles. */
export const isSource: boolean = import.meta.url.endsWith(".ts");

/** The address of one of those. It lies beside this file, as source or as a bundle. */
export function scriptNamed(name: ScriptName): URL {
  const file = `${name}.${isSource ? "ts" : "js"}`;
  return new URL(file, import.meta.url);
}
