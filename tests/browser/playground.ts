import type { Page } from "@playwright/test";
import { expect } from "./fixtures.ts";

export const fence = (code: string) => `\`\`\`workbook\n${code}\n\`\`\`\n`;

/** The playground in a page, once it is ready. With no address, the page must be on its way there. */
export async function playgroundIn(page: Page, address?: string) {
  if (address) await page.goto(address);
  const root = page.locator(".flux-playground[data-ready]");
  await expect(root).toBeVisible();
  const editor = root.getByRole("textbox", { name: "The workbook", exact: true });
  return {
    root,
    editor,
    name: root.getByRole("textbox", { name: "The workbook's name" }),
    status: root.locator("[data-part=status]"),
    values: root.locator(".flux-table tbody:not([data-pending]) td:nth-child(4) samp"),
    alert: root.locator(".flux-notices .flux-alert:visible"),
    write: async (text: string) => {
      await editor.press("ControlOrMeta+a");
      await page.keyboard.insertText(text);
    },
    /** Drops files on the page, as from a file manager. */
    drop: (files: Record<string, string | Uint8Array>) =>
      editor.evaluate(
        (target, given) => {
          const dataTransfer = new DataTransfer();
          for (const [name, bytes] of given) dataTransfer.items.add(new File([Uint8Array.from(bytes)], name));
          target.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
        },
        Object.entries(files).map(([name, contents]) => [name, [...Buffer.from(contents)]] as const),
      ),
  };
}

/** The playground, with some text in place of what it opened with. */
export async function playgroundWith(page: Page, text: string) {
  // An empty workbook is quicker to start from than the one that greets a newcomer.
  await page.addInitScript(() => {
    const key = "fluxbook:workbook:/:first";
    if (!localStorage.getItem("seeded"))
      Object.assign(localStorage, { seeded: 1, [key]: '{"version":1,"name":"First.md","text":"","changed":1}' });
  });
  const playground = await playgroundIn(page, "/playground/");
  await playground.write(text);
  return playground;
}
