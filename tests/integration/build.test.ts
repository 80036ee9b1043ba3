import { afterAll, describe, expect, it, vi } from "vitest";
import { pageWith, Site } from "./site.ts";

const plain = pageWith('(import "maths" "")\n(erf 1)\n;=> 0.842701', "See [the other](/rich/).");
const rich = pageWith('(* 6 7)\n;=> 42\n(plot (curve [0 1] [2 3] :label "<b>up</b>"))', "So $a^2$, {1 + 1}.");
const site = new Site({ "content/plain.md": plain, "content/rich.mdx": rich });

afterAll(() => site.remove());

// Each test starts from the cache that the one before it left.
describe("a site with the integration", { concurrent: false }, () => {
  it("shows code, results and figures without script, under a base", async () => {
    const { passed, log } = await site.build({ SITE_BASE: "/notes/" });
    expect(passed, log).toBe(true);
    const [markdown, mdx] = [site.read("dist/plain/index.html"), site.read("dist/rich/index.html")];
    expect(markdown).toContain("<samp>0.842701</samp>");
    expect(markdown).toContain('<span class="flux-call">erf</span>');
    expect(markdown).toContain('href="/notes/rich/"');
    expect(mdx).toContain("<samp>42</samp>");
    expect(mdx).toMatch(/<svg[^>]* aria-label="A curve of [^"]*, between 2 and 3/);
    expect(mdx).toContain('class="katex"');
    expect(mdx.replace(/"[^"]*"/g, "")).not.toContain("<b>");
  });

  it("lists every wrong stored number, in Markdown and in MDX, and fails", async () => {
    site.write({
      "content/plain.md": plain.replace("0.842701", "0.8428"),
      "content/rich.mdx": rich.replace("42", "43"),
    });
    const { passed, log } = await site.build({ SITE_BASE: "/notes/" });
    expect(passed).toBe(false);
    expect(log).toMatch(/content\/plain\.md:7:1: .*\s+stored: 0\.8428\s+actual: 0\.842701/);
    expect(log).toMatch(/content\/rich\.mdx:6:1: .*\s+stored: 43\s+actual: 42/);
  });

  it("runs only the page that was edited, and fails on a broken link or broken maths", async () => {
    const faults = "[lost](/gone/), [astray](/plain/#nowhere), $\\frac{1}$";
    site.write({ "content/plain.md": plain, "content/rich.mdx": pageWith("(* 6 8)\n;=> 48", faults) });
    const { passed, log } = await site.build({ SITE_BASE: "/notes/" });
    expect(log).toContain("ran 1 (content/rich.mdx), 1 unchanged");
    expect(passed).toBe(false);
    expect(log).toContain("3 faults");
    expect(log).toContain("/notes/rich/: The link to /notes/gone/ leads nowhere.");
    expect(log).toContain("/notes/rich/: The link to /notes/plain/#nowhere names no part of that page.");
    expect(log).toMatch(/\/notes\/rich\/: .*KaTeX/);
  });

  it("checks an unchanged page again when only the engine has changed", async () => {
    const file = "fluxbook/engine/kernels/operators.ts";
    const source = site.read(file);
    const broken = source.replace("return kernels().calculate(", "return 2 * kernels().calculate(");
    expect(broken).not.toBe(source);
    site.write({ [file]: broken });
    const { passed, log } = await site.build({ SITE_BASE: "/notes/" });
    site.write({ [file]: source });
    expect(passed).toBe(false);
    expect(log).toMatch(/content\/plain\.md:7:1: .*\s+stored: 0\.842701\s+actual: 1\.6854/);
  });

  it("checks a page again in development when it is saved", async () => {
    const { child, ended, log } = site.start(["dev", "--host", "127.0.0.1", "--port", "4398"]);
    const patiently = { timeout: 60_000, interval: 200 };
    try {
      const address = await vi.waitUntil(() => /http:\/\/127\.0\.0\.1:\d+/.exec(log())?.[0], patiently);
      const served = async () => (await fetch(`${address}/plain/`)).text();
      expect(await served()).toContain("<samp>0.842701</samp>");
      site.write({ "content/plain.md": pageWith("(+ 2 2)\n;=> 5") });
      await expect.poll(log, patiently).toMatch(/content\/plain\.md:6:1: .*\s+stored: 5\s+actual: 4/);
      await expect.poll(served, patiently).toContain("This page fails its check.");
    } finally {
      child.kill();
      await ended;
    }
  });
});
