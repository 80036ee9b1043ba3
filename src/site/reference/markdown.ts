// Pieces of the Markdown that the reference is written in.

/** Generated pages, by their paths in the reference's folder. */
export type Pages = Map<string, string>;

export function page(frontMatter: object, ...parts: string[]): string {
  const fields = Object.entries(frontMatter).map(([key, value]) => `${key}: ${JSON.stringify(value)}`);
  return `---\n${fields.join("\n")}\n---\n\n${parts.filter((part) => part !== "").join("\n\n")}\n`;
}

export function code(text: string): string {
  return text.includes("`") ? `\`\` ${text} \`\`` : `\`${text}\``;
}

export function fence(language: string, text: string): string {
  return `\`\`\`${language}\n${text}\n\`\`\``;
}

/** A sentence in which only code spans are markup. Those for which `addressOf` knows a page link to it. */
export function prose(text: string, addressOf: (name: string) => string | undefined): string {
  return text.replace(/`([^`]+)`|[\\*_<$[~]/g, (found, name?: string) => {
    if (name === undefined) return `\\${found}`;
    const address = addressOf(name);
    return address ? `[${found}](${address})` : found;
  });
}

export function table(headings: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return rows.length === 0 ? "" : [headings, headings.map(() => "---"), ...rows].map(line).join("\n");
}
