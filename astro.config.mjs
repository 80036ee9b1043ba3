import starlight from "@astrojs/starlight";
import { defineConfig } from "astro/config";
import fluxbook from "./src/integration/index.ts";
import { addressOfName, reference } from "./src/site/reference/index.ts";

const section = (label, directory, collapsed = false) => ({
  label,
  collapsed,
  items: [{ autogenerate: { directory: `content/${directory}`, collapsed: true } }],
});

export default defineConfig({
  site: process.env.SITE_ORIGIN,
  base: process.env.SITE_BASE,
  devToolbar: { enabled: false },
  integrations: [
    reference(),
    fluxbook({
      offline: true,
      contentSecurityPolicy: true,
      linkName: addressOfName,
      linkPlayground: (path) => `/playground/?page=${path}`,
    }),
    starlight({
      title: "Fluxbook",
      description: "Finite-volume simulations that the build checks and your browser runs again.",
      logo: { src: "./public/favicon.svg" },
      customCss: ["./src/styles/site.css"],
      markdown: { processedDirs: ["./content"] },
      routeMiddleware: "./src/site/route.ts",
      components: {
        Hero: "./src/components/Hero.astro",
        PageTitle: "./src/components/PageTitle.astro",
        SocialIcons: "./src/components/SectionLinks.astro",
      },
      expressiveCode: {
        themes: ["github-dark-default", "github-light-default"],
        useStarlightUiThemeColors: true,
        defaultProps: { frame: "code" },
        styleOverrides: { borderRadius: "0.625rem", codeFontSize: "0.8125rem", frames: { shadowColor: "transparent" } },
      },
      sidebar: [
        section("Tutorials", "tutorials"),
        section("Examples", "examples"),
        section("Guides", "guides"),
        section("Reference", "reference", true),
        section("Validation", "validation"),
      ],
    }),
  ],
});
