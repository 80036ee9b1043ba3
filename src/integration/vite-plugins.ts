import { extname } from "node:path";
import type { Plugin, ViteDevServer } from "vite";
import { assetFolder } from "./built/finish.ts";
import { inPackage } from "./package.ts";
import { summaryOf } from "./summary.ts";
import type { Verifier } from "./verify/verifier.ts";

const moduleName = "virtual:fluxbook";

/** Lets a site's components import what the run found, for a gallery or a page of validation. */
export function pagesModule(verifier: Verifier): Plugin {
  return {
    name: "fluxbook:pages",
    resolveId: (id) => (id === moduleName ? `\0${moduleName}` : undefined),
    async load(id) {
      if (id !== `\0${moduleName}`) return undefined;
      return `export const pages = ${JSON.stringify((await verifier.verifyAll()).map(summaryOf))};`;
    },
  };
}

/** A service worker looks after only its own folder, so it must be built into the site's root. */
export function serviceWorker(): Plugin {
  return {
    name: "fluxbook:service-worker",
    apply: "build",
    applyToEnvironment: ({ name }) => name === "client",
    buildStart() {
      this.emitFile({
        type: "chunk",
        id: inPackage("src/islands/offline/service-worker.ts"),
        fileName: "service-worker.js",
      });
    },
  };
}

const mediaTypes: Record<string, string> = {
  ".png": "image/png",
  ".svg": "image/svg+xml",
  ".json": "application/json",
};

/** In development, serves pages' pictures and files, and checks a page again when it or a file that it reads is saved. */
export function watchPages(server: ViteDevServer, verifier: Verifier, report: (file: string) => Promise<void>): void {
  server.middlewares.use((request, response, next) => {
    const name = request.url?.split(`/${assetFolder}/`)[1] ?? "";
    const page = verifier.pages.find(({ assets }) => Object.hasOwn(assets, name));
    if (!page) return next();
    response.setHeader("Content-Type", mediaTypes[extname(name)] ?? "application/octet-stream");
    response.end(Buffer.from(page.assets[name], "base64"));
  });
  const onSave = (file: string): void => {
    const readers = verifier.readersOf(file);
    for (const page of readers) server.watcher.emit("change", page);
    if (!verifier.covers(file)) return;
    for (const { moduleGraph } of Object.values(server.environments)) {
      const summaries = moduleGraph.getModuleById(`\0${moduleName}`);
      if (summaries) moduleGraph.invalidateModule(summaries);
    }
    void report(file);
  };
  server.watcher.on("change", onSave).on("add", onSave);
}
