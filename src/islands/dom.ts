type Attributes = Record<string, string | number | boolean | undefined>;

/** Makes an element. A child that is a string stays text, and an attribute that is false or undefined is left out. */
export function element<Tag extends string>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: (Node | string)[]
): Tag extends keyof HTMLElementTagNameMap ? HTMLElementTagNameMap[Tag] : HTMLElement {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes))
    if (value !== undefined && value !== false) made.setAttribute(name, value === true ? "" : String(value));
  made.append(...children);
  return made as never;
}

/** A button. The style sheet draws its `icon`, if it has one. */
export function button(text: string, onClick: () => void, attributes: Attributes = {}): HTMLButtonElement {
  const made = element("button", { type: "button", ...attributes }, text);
  made.addEventListener("click", onClick);
  return made;
}

/** For text that changes in every frame. A new text node would make the page's `:has()` rules restyle all of it. */
export function rewrite(holder: HTMLElement, text: string): void {
  if (holder.firstChild instanceof Text) holder.firstChild.data = text;
  else holder.append(text);
}

/** Hands the reader a file. */
export function download(name: string, contents: Blob | Uint8Array | string): void {
  const address = URL.createObjectURL(new Blob([contents as BlobPart]));
  element("a", { href: address, download: name.split("/").at(-1) }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

/** What went wrong, in words. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
