import { docsSchema } from "@astrojs/starlight/schema";
import { glob } from "astro/loaders";
import { z } from "astro/zod";
import { defineCollection } from "astro:content";

export const collections = {
  docs: defineCollection({
    loader: glob({ base: "./content", pattern: "**/[^_]*.{md,mdx}", deferRender: true }),
    schema: docsSchema({ extend: z.object({ featured: z.boolean().default(false) }) }),
  }),
};
