import starlight from "@astrojs/starlight";
import { defineConfig } from "astro/config";
import fluxbook from "fluxbook/astro";

export default defineConfig({
  site: process.env.SITE_ORIGIN,
  base: process.env.SITE_BASE,
  integrations: [fluxbook({ offline: true }), starlight({ title: "My notes" })],
});
