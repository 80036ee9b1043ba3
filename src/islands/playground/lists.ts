// The playground's two lists: of the workbooks that are kept, and of one workbook's files.
import { button, download, element } from "../dom.ts";
import { shelf, storedText } from "./shelf.ts";

const removal = (label: string, remove: () => void): HTMLElement =>
  button("Remove", remove, { "aria-label": label, title: label, class: "flux-icon", "data-icon": "remove" });

/** An item for each kept workbook. One that cannot be read is offered as a download, so that it is not lost. */
export function shelfItems(
  current: string,
  open: (id: string) => void,
  remove: (id: string, name: string) => void,
): HTMLElement[] {
  return shelf().map(({ id, workbook }) => {
    const name = workbook?.name ?? "A workbook that this version cannot read";
    const choose = button(name, () => (workbook ? open(id) : download("workbook.json", storedText(id) ?? "")), {
      "aria-current": id === current && "true",
    });
    const when =
      workbook && new Date(workbook.changed).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
    choose.append(element("small", {}, when ?? "Download it as it is stored"));
    return element(
      "li",
      {},
      choose,
      removal(`Delete ${name}`, () => remove(id, name)),
    );
  });
}

function sizeOf({ length }: Uint8Array): string {
  return length < 1e6 ? `${Math.ceil(length / 1e3)} kB` : `${(length / 1e6).toFixed(1)} MB`;
}

export function fileItems(files: ReadonlyMap<string, Uint8Array>, remove: (name: string) => void): HTMLElement[] {
  return Array.from(files, ([name, bytes]) =>
    element(
      "li",
      {},
      button(name, () => download(name, bytes), { title: `Download (${sizeOf(bytes)})` }),
      removal(`Remove ${name}`, () => remove(name)),
    ),
  );
}
