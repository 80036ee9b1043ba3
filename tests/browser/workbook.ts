import { readFileSync } from "node:fs";
import type { Locator, Page } from "@playwright/test";
import { expect } from "./fixtures.ts";

export const press = (within: Locator, name: string) => within.getByRole("button", { name, exact: true }).click();

/** The first fence that holds some text. It stays the same fence when that text is edited away. */
export async function fenceWith(page: Page, text: string) {
  const id = await page.locator("flux-block[data-ready]", { hasText: text }).first().getAttribute("id");
  return page.locator(`#${id}`);
}

/** Types other code over a fence's. */
export async function retype(fence: Locator, code: string) {
  if (!(await fence.getByRole("textbox").isVisible())) await press(fence, "Edit");
  await fence.getByRole("textbox").press("ControlOrMeta+a");
  await fence.page().keyboard.insertText(code);
}

/** Runs some code in the last fence of a page that takes no time to run. */
export async function runCode(page: Page, code: string) {
  await page.goto("/tutorials/getting-started/");
  const fence = page.locator("flux-block[data-ready]").last();
  await retype(fence, code);
  await press(fence, "Run");
  return fence;
}

/** The picture on a canvas, to compare with another. */
export const pictureOn = (canvas: Locator) => canvas.evaluate((element) => element.toDataURL());

/** Waits until a canvas shows something other than it did before an action. */
export async function expectRedrawn(canvas: Locator, action: () => Promise<unknown>) {
  const before = await pictureOn(canvas);
  await action();
  await expect.poll(async () => (await pictureOn(canvas)) !== before).toBe(true);
}

/** The name and the bytes of the file that a button hands over. */
export async function downloadBy(within: Locator, name: string) {
  const [download] = await Promise.all([within.page().waitForEvent("download"), press(within, name)]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}
