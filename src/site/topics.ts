/** The folders inside a section, in the order of the gallery and the sidebar. Any other folder follows them. */
const titles = new Map([
  ["diffusion", "Diffusion"],
  ["convection", "Convection"],
  ["phase-field", "Phase fields"],
  ["cahn-hilliard", "Cahn–Hilliard"],
  ["level-set", "Level sets"],
  ["flow", "Flow"],
  ["uncertain-flow", "Uncertain flow"],
  ["optimal-paths", "Optimal paths"],
  ["api", "TypeScript API"],
]);

/** A folder's name as a heading. */
export function titleOf(folder: string): string {
  return titles.get(folder) ?? folder[0].toUpperCase() + folder.slice(1).replaceAll("-", " ");
}

/** Sorts folders by topic. */
export function byTopic(a: string, b: string): number {
  const rank = (folder: string): number => [...titles.keys(), folder].indexOf(folder);
  return rank(a) - rank(b) || a.localeCompare(b);
}
