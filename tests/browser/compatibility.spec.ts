import sample from "../compatibility/samples/1-browser.json" with { type: "json" };
import { expect, test } from "./fixtures.ts";
import { playgroundIn } from "./playground.ts";
import { press } from "./workbook.ts";

test("a share link of version 1 opens whole", async ({ page }) => {
  const { root, name, editor, values } = await playgroundIn(page, sample.link);
  await press(root, "Run this workbook");
  await expect(name).toHaveValue("réponse.md");
  await expect(editor).toContainText("Péclet φ");
  await expect(values).toHaveText(["42"]);
});

test("a workbook with its file, and a page's edit, open whole from storage of version 1", async ({ page }) => {
  await page.goto("/reference/architecture/");
  await page.evaluate(async ({ localStorage: items, indexedDB: { name, store, key, bytes } }) => {
    Object.assign(localStorage, items);
    const opening = indexedDB.open(name);
    opening.onupgradeneeded = () => opening.result.createObjectStore(store).put(Uint8Array.from(bytes), key);
    await new Promise((resolve) => (opening.onsuccess = resolve));
  }, sample);
  const { name, values } = await playgroundIn(page, "/playground/");
  await expect(name).toHaveValue("kept.md");
  await expect(values).toHaveText(["25"]);
  await page.goto("/tutorials/getting-started/");
  await expect(page.locator(".flux-orphan pre")).toHaveText("(my édit)");
});
