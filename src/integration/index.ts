import { extname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { AstroIntegration } from "astro";
import { AstroError } from "astro/errors";
import { counted } from "../results/table.ts";
import { assetFolder, finishSite } from "./built/finish.ts";
import { processorWithWorkbooks } from "./markdown/processor.ts";
import type { FluxbookOptions } from "./options.ts";
import { digestOf, engineFiles, inPackage } from "./package.ts";
import { Threads } from "./verify/threads.ts";
import { Verifier } from "./verify/verifier.ts";
import { pagesModule, serviceWorker, watchPages } from "./vite-plugins.ts";
import { deferredWords } from "./worker/deferred-words.ts";
import { withoutManual } from "./worker/without-manual.ts";

export { workbookGrammar } from "./markdown/grammar.ts";
export type { FluxbookOptions } from "./options.ts";
export type { PageSummary } from "./summary.ts";

const threadScript = new URL(`./verify-thread${extname(import.meta.url)}`, import.meta.url);
const importOf = (path: string): string => `import ${JSON.stringify(inPackage(path))};`;

function refuse(faults: readonly string[], what: string): void {
  if (faults.length === 0) return;
  const error = new AstroError(
    `Fluxbook found ${counted(faults.length, "fault")} in ${what}:\n\n${faults.join("\n\n")}\n`,
  );
  // The fault is in the pages, so a trace through our own code would only mislead.
  error.stack = "";
  throw error;
}

/**
 * Makes every `workbook` fence of an Astro site a checked, live example: `integrations: [fluxbook()]`. The build fails
 * if any result differs from what its page stores.
 */
export default function fluxbook(options: FluxbookOptions = {}): AstroIntegration {
  const { timeLimit = 120, maths = true, linkName, linkPlayground } = options;
  const threads = new Threads(threadScript, timeLimit);
  let verifier: Verifier;
  let site: { base: string; bundles: string };
  const refuseMisses = (): void =>
    refuse(
      verifier.pages.flatMap(({ misses }) => misses),
      "the pages' code",
    );

  return {
    name: "fluxbook",
    hooks: {
      async "astro:config:setup"({ config, command, updateConfig, injectScript, addWatchFile, logger }) {
        const root = fileURLToPath(config.root);
        const base = `/${config.base}/`.replace(/\/+/g, "/");
        const folders = (options.folders ?? [fileURLToPath(config.srcDir), "content"]).map((folder) =>
          resolve(root, folder),
        );
        const cache = join(fileURLToPath(config.cacheDir), "fluxbook");
        site = { base, bundles: config.build.assets };
        verifier = new Verifier({ root, folders, cache, threads, assetBase: `${base}${assetFolder}/` });

        if (command === "build") {
          const pages = await verifier.verifyAll();
          await threads.rest();
          const { ran } = verifier;
          const which = ran.length > 0 && ran.length <= 3 ? ` (${ran.join(", ")})` : "";
          logger.info(
            `Checked ${counted(pages.length, "page")}: ran ${ran.length}${which}, ${pages.length - ran.length} unchanged.`,
          );
          refuseMisses();
        }
        if (command === "dev") for (const file of engineFiles()) addWatchFile(file);

        const edition =
          command === "build" ? digestOf(verifier.engine, JSON.stringify(verifier.pages)) : String(Date.now());
        const offline = options.offline === true && command === "build";
        updateConfig({
          markdown: {
            processor: processorWithWorkbooks(config.markdown.processor, {
              verifier,
              linkName,
              linkPlayground,
              edition,
              base,
              maths,
            }),
          },
          vite: {
            worker: { format: "es", plugins: () => [deferredWords(), withoutManual()] },
            plugins: [pagesModule(verifier), ...(offline ? [serviceWorker()] : [])],
            server: { fs: { allow: [root, inPackage(".")] } },
          },
        });
        injectScript("page-ssr", importOf("src/styles/workbook.css"));
        injectScript("page", importOf("src/islands/page/boot.ts"));
        if (offline) injectScript("page", importOf("src/islands/offline/register.ts"));
      },

      "astro:server:setup"({ server, logger }) {
        watchPages(server, verifier, async (file) => {
          const page = await verifier.verify(file).catch((error: Error) => logger.error(error.message));
          if (page?.misses.length === 0) logger.info(`${page.path} passes its check.`);
          for (const miss of page?.misses ?? []) logger.error(miss);
        });
      },

      "astro:server:done": () => threads.rest(),

      async "astro:build:done"({ dir }) {
        await threads.rest();
        // A page outside the folders is not checked until it is rendered.
        refuseMisses();
        refuse(finishSite({ ...site, folder: fileURLToPath(dir) }, verifier.pages, options), "the built site");
      },
    },
  };
}
