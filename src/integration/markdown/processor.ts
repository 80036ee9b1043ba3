import { isUnifiedProcessor, unified } from "@astrojs/markdown-remark";
import type { AstroConfig } from "astro";
import { AstroError } from "astro/errors";
import rehypeKatex from "rehype-katex";
import remarkMath from "remark-math";
import { rehypeBase } from "./rehype-base.ts";
import { rehypeScrollers } from "./rehype-scrollers.ts";
import { remarkWorkbook, type RemarkWorkbookOptions } from "./remark-workbook.ts";

type MarkdownProcessor = AstroConfig["markdown"]["processor"];

/** The site's Markdown processor with our plugins added. Astro's default one runs no remark plugins, so it is replaced. */
export function processorWithWorkbooks(
  given: MarkdownProcessor,
  { base, maths, ...workbook }: RemarkWorkbookOptions & { base: string; maths: boolean },
): MarkdownProcessor {
  const hasPlugins = Object.values(given.options as object).some(
    (setting) => Array.isArray(setting) && setting.length > 0,
  );
  if (!isUnifiedProcessor(given) && hasPlugins)
    throw new AstroError(
      `Fluxbook needs the unified Markdown processor, and this site's "${given.name}" processor has plugins of its own.`,
      "Put fluxbook() first among the integrations, or set markdown.processor to unified() from @astrojs/markdown-remark.",
    );
  const processor = isUnifiedProcessor(given) ? given : unified();
  processor.options.remarkPlugins.push(...(maths ? [remarkMath] : []), [remarkWorkbook, workbook]);
  processor.options.rehypePlugins.push([rehypeKatex, { strict: false }], rehypeScrollers, [rehypeBase, { base }]);
  return processor;
}
