import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { FluxbookOptions } from "../options.ts";
import { filesUnder, pathFrom } from "../package.ts";
import type { VerifiedPage } from "../verify/verified-page.ts";
import { auditSite } from "./audit.ts";
import { applyPolicy } from "./policy.ts";

/** The folder of a built site that holds its pages' pictures and files. */
export const assetFolder = "_fluxbook";

/** Where a built site is, and where it will be served. */
export interface BuiltSite {
  readonly folder: string;
  readonly base: string;
  /** The folder in it that holds Astro's bundles. */
  readonly bundles: string;
}

/** Adds to a built site what its pages need. Gives what is wrong with it. */
export function finishSite(
  { folder, base, bundles }: BuiltSite,
  pages: readonly VerifiedPage[],
  options: FluxbookOptions,
): string[] {
  mkdirSync(join(folder, assetFolder), { recursive: true });
  // A name holds a digest of the contents, and every page has the same few scripts.
  const served = new Set<string>();
  const serve = (name: string, contents: Uint8Array | string): string => {
    if (!served.has(name)) writeFileSync(join(folder, assetFolder, name), contents);
    served.add(name);
    return `${base}${assetFolder}/${name}`;
  };
  for (const { assets } of pages)
    for (const [name, bytes] of Object.entries(assets)) serve(name, Buffer.from(bytes, "base64"));
  if (options.contentSecurityPolicy) applyPolicy(folder, serve);
  if (options.offline) {
    const runtime = filesUnder(join(folder, bundles)).filter((file) => /\.(js|css)$/.test(file));
    writeFileSync(join(folder, "offline.json"), JSON.stringify(runtime.map((file) => base + pathFrom(folder, file))));
  }
  return auditSite(folder, base, options.checkLinks ?? true);
}
