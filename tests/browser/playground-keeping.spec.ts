import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "./fixtures.ts";
import { fence, playgroundIn, playgroundWith } from "./playground.ts";
import { downloadBy, fenceWith, press, retype } from "./workbook.ts";

test.use({ reducedMotion: "reduce" });

const storageKey = (id: string) => `fluxbook:workbook:/:${id}`;
const linkTo = (contents: object, version = 1) =>
  `/playground/#workbook=${version}.${gzipSync(JSON.stringify(contents)).toString("base64url")}`;

test("work survives a reload, and several workbooks are kept, saved, opened and deleted", async ({ page }) => {
  const { root, name, values, write } = await playgroundWith(page, "Première j(+ 1 1)");
  await page.reload();
  await expect(values).toHaveText(["2"]);
  await name.fill("été");
  await name.press("Enter");
  const saved = await downloadBy(root, "Save");
  expect([saved.name, saved.bytes.toString()]).toEqual(["été.md", "Première j(+ 1 1)"]);

  await press(root, "Workbooks");
  await press(root, "New");
  await expect(name).toHaveValue("Untitled.md");
  await write("j(+ 2 2)");
  await press(root, "Workbooks");
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press(root, "Open a file")]);
  await chooser.setFiles({
    name: "old.txt",
    mimeType: "text/plain",
    buffer: Buffer.from('\ufeffText\r\nj(string "é" 3)', "utf16le"),
  });
  await expect(values).toHaveText(['"é3"']);

  await press(root, "Workbooks");
  await root.getByRole("button", { name: /^Untitled/ }).click();
  await expect(values).toHaveText(["4"]);
  page.once("dialog", (dialog) => dialog.accept());
  await press(root, "Workbooks");
  await press(root, "Delete old.txt");
  await expect(root.locator("[data-part=workbooks] li")).toHaveText([/^Untitled/, /^été/]);
});

test("a dropped mesh and table are read, kept and removed", async ({ page }) => {
  const code = '(boundary-names (gmsh-mesh "meshes/plate.msh"))\n(column (read-table "data.txt") "T")';
  const { root, values, drop } = await playgroundWith(page, fence(code));
  await expect(values).toHaveText([/no file "meshes\/plate.msh"/, /no file "data.txt"/]);
  await drop({
    "plate.msh": readFileSync("tests/engine/formats/gmsh-files/plate-41-binary.msh"),
    "data.txt": "x;T\n0;1,5\n1;2,5",
  });
  await expect(values).toHaveText([/^[[(].*hole/, "[1.5 2.5]"]);
  await drop({ "data.txt": "T\n9" });
  await expect(values.last()).toHaveText("[9]");
  await page.reload();
  await expect(values).toHaveText([/^[[(].*hole/, "[9]"]);
  await press(root, "Remove data.txt");
  await expect(values.last()).toContainText("no file");
});

test("a page opens in the playground with its prose, its files and the reader's edits", async ({ page }) => {
  await page.goto("/guides/files/");
  await retype(await fenceWith(page, "(write-checkpoint"), "(row-count firing)");
  await page.getByRole("link", { name: "Open in playground" }).click();
  const { editor, name, status, values } = await playgroundIn(page);
  await expect(status).toHaveText(/^\d+ blocks, \d+ checks passed$/);
  await expect(values.last()).toHaveText("13");
  await expect(name).toHaveValue("Read and write files.md");
  await expect(editor).toContainText("A workbook names a file by its path");
});

test.describe("a shared link", () => {
  test("holds the text, and runs nothing until it is asked to, even after an edit and a reload", async ({
    page,
    browser,
  }) => {
    const { root } = await playgroundWith(page, "# Péclet φ\n\nj(* 6 7)");
    await press(root, "Share");
    const link = await root.getByRole("textbox", { name: "The link" }).inputValue();

    const other = await (await browser.newContext()).newPage();
    let workers = 0;
    other.on("worker", () => workers++);
    const opened = await playgroundIn(other, link);
    await expect(opened.editor).toContainText("Péclet φ");
    await opened.editor.press("ControlOrMeta+End");
    await other.keyboard.insertText(" j(+ 1 1)");
    await other.waitForTimeout(1000);
    await other.reload();
    await expect(opened.status).toHaveText("Not run");
    expect(workers).toBe(0);
    await press(opened.root, "Run this workbook");
    await expect(opened.values).toHaveText(["42", "2"]);
    await other.context().close();
  });

  test("cannot inject markup or script", async ({ page }) => {
    const markup = "<img src=x onerror=alert(1) class=injected><script>alert(1)</script>";
    const code = `"${markup}" (error "${markup}") (display "${markup}") (equation (prognostic-scalar-field "${markup}") (source 1))`;
    const text = `# ${markup}\n\n[a](javascript:alert(1)) ![b](x.png) $\\href{javascript:alert(1)}{c}\\htmlClass{injected}{d}$ *${markup}*\n\n${markup}\n\n${fence(code)}`;
    const { root, editor, values } = await playgroundIn(page, linkTo({ name: markup, text }));
    await press(root, "Run this workbook");
    await expect(values.first()).toHaveText(`"${markup}"`);
    await expect(editor.locator(".katex")).toBeVisible();
    await press(root, "Workbooks");
    await expect(root.locator("script, img[src], .injected, [href^=javascript], [onerror]")).toHaveCount(0);
  });

  for (const [fault, link, message] of [
    ["is cut short", linkTo({ name: "a", text: "j(+ 1 2)" }).slice(0, -8), /damaged or cut short/],
    ["holds something else", linkTo({ text: 1 }), /damaged or cut short/],
    ["is of a later version", linkTo({}, 2), /later version/],
    ["unpacks without end", linkTo({ name: "a", text: "a".repeat(2 ** 24) }), /limit of 2 MiB/],
    ["names no page", "/playground/?page=//example.invalid/a.md", /names no page/],
  ] as const)
    test(`that ${fault} says so`, async ({ page }) => {
      await expect((await playgroundIn(page, link)).alert).toContainText(message);
    });
});

test("a kept workbook of a later version is left as it is, and can be saved as a file", async ({ page }) => {
  const { root } = await playgroundWith(page, "");
  const stored = '{"version":2,"pages":["from the future"]}';
  await page.evaluate((items) => Object.assign(localStorage, items), { [storageKey("b")]: stored });
  await press(root, "Workbooks");
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    root.getByRole("button", { name: /^A workbook that/ }).click(),
  ]);
  expect(readFileSync(await download.path(), "utf8")).toBe(stored);
});

test("full storage is announced, closing asks first, and the work is kept once there is room", async ({ page }) => {
  const { root, alert, values, write } = await playgroundWith(page, "j(+ 1 1)");
  await page.evaluate(() => {
    for (let size = 2 ** 22, filler = ""; size >= 1; size /= 2)
      try {
        localStorage.setItem("filler", filler + "x".repeat(size));
        filler += "x".repeat(size);
      } catch {
        // Try half as much.
      }
  });
  await write("This no longer fits: j(+ 2 2)");
  await expect(alert).toContainText("storage is full or blocked");
  expect((await downloadBy(root, "Save it as a file")).bytes.toString()).toContain("no longer fits");
  const asked = page.waitForEvent("dialog");
  await page.close({ runBeforeUnload: true });
  await (await asked).dismiss();

  await page.evaluate(() => localStorage.removeItem("filler"));
  await write("Now it does: j(+ 3 3)");
  await expect(alert).toHaveCount(0);
  await page.reload();
  await expect(values).toHaveText(["6"]);
});

test("with storage blocked it works, and says that nothing is kept", async ({ page }) => {
  await page.addInitScript(() => {
    const refuse = () => {
      throw new DOMException("Access is denied.", "SecurityError");
    };
    const { setItem } = Object.getOwnPropertyDescriptors(Storage.prototype);
    Object.defineProperty(Storage.prototype, "setItem", {
      value(key: string, value: string) {
        return key.startsWith("fluxbook") ? refuse() : setItem.value!.call(this, key, value);
      },
    });
    Object.defineProperty(window, "indexedDB", { get: refuse });
  });
  const { alert, values, drop } = await playgroundWith(page, 'j(row-count (read-table "a.csv"))');
  await drop({ "a.csv": "n\n1\n2" });
  await expect(values).toHaveText(["2"]);
  await expect(alert).toContainText("storage is full or blocked");
});

test.describe("two tabs on one workbook", () => {
  test("follow each other, files too, and one that is deleted stays open in the other", async ({ page, context }) => {
    const first = await playgroundWith(page, "j(+ 1 1)");
    const second = await playgroundIn(await context.newPage(), "/playground/");
    await second.write('j(row-count (read-table "a.csv"))');
    await second.drop({ "a.csv": "n\n1\n2\n3" });
    await expect(first.values).toHaveText(["3"]);

    page.once("dialog", (dialog) => dialog.accept());
    await press(first.root, "Workbooks");
    await press(first.root, "Delete First.md");
    await expect(second.alert.last()).toContainText("deleted in another tab");
    await expect(second.editor).toContainText("read-table");
  });

  test("lose neither's work if both change it before they hear of the other", async ({ page, context }) => {
    await page.addInitScript(() => addEventListener("storage", (event) => event.stopImmediatePropagation()));
    const first = await playgroundWith(page, "j(+ 1 1)");
    const second = await playgroundIn(await context.newPage(), "/playground/");
    await second.write("The second tab's work");
    await first.write("The first tab's work");
    await expect(first.alert).toContainText('yours is now kept as "First 2.md"');
    const kept = await page.evaluate(() =>
      Object.entries(localStorage)
        .filter(([key]) => key.includes(":workbook:"))
        .map(([, text]) => JSON.parse(text).text),
    );
    expect(new Set(kept)).toEqual(new Set(["The first tab's work", "The second tab's work"]));
  });
});

test("a workbook whose run brought the tab down is not run again by itself", async ({ page }) => {
  // A tab that crashes never hears that it is going.
  await page.addInitScript(() => addEventListener("pagehide", (event) => event.stopImmediatePropagation()));
  const { root, status } = await playgroundWith(page, "j(let loop () (loop))");
  await expect(status).toHaveText("Running line 1…");
  await page.reload();
  await expect(root.getByText("This tab stopped while the workbook was running")).toBeVisible();
});
