import type { Block } from "../block.ts";
import { footprintOf, originOf, type Footprint, type Origin, type Scene } from "../footprint.ts";
import type { JournalEntry } from "../journal.ts";
import { fingerprintOf } from "./fingerprint.ts";
import type { Stage, Study } from "./stage.ts";
import { abilitiesOf } from "./supplies.ts";
import type { Recipe } from "./work.ts";

interface Link extends Origin {
  readonly entry: JournalEntry;
  readonly footprint: Footprint<Link>;
}

/** The last entry, and those that it depends on, in order. */
function neededFor(entries: readonly JournalEntry[]): JournalEntry[] {
  const scene: Scene<Link> = { providers: new Map(), changers: new Map() };
  const links = entries.map((entry) => {
    const footprint = footprintOf(entry.block.source, scene);
    const values = entry.assigned.map(([, value]) => value ?? 0);
    const link: Link = { ...originOf(footprint, values), entry, footprint };
    for (const [name] of entry.assigned) scene.providers.set(name, link);
    for (const changed of footprint.changes) scene.changers.set(changed, link);
    return link;
  });
  const imports = links.filter(({ entry }) => /^\(\s*import\s/.test(entry.block.source));
  const needed = new Set([links[links.length - 1], ...imports]);
  for (const { footprint } of needed)
    for (const link of [...footprint.providers.values(), ...[...footprint.states].flat()]) needed.add(link);
  return links.filter((link) => needed.has(link)).map(({ entry }) => entry);
}

/** A block without what has no bearing on its value. */
function bare({ source, line, column, indent, style, problem }: Block): Block {
  return { source, line, column, indent, style, problem, start: 0, end: 0 };
}

/** How another session can come to the study that this one has reached; or why none can. */
export function recipeFor({ journal, host }: Stage, study: Study): Recipe | string {
  const needed = neededFor(journal.entries);
  const barred = needed.find(({ obstacle }) => obstacle);
  if (barred) return `the block on line ${barred.block.line} ${barred.obstacle}`;
  const others = journal.entries.filter((entry) => !needed.includes(entry));
  return {
    steps: needed.map(({ block, takes }) => ({ block: bare(block), takes: [...takes] })),
    abilities: abilitiesOf(host),
    names: others.flatMap(({ assigned }) => assigned.filter(([, value]) => value !== undefined).map(([name]) => name)),
    fingerprint: fingerprintOf(study),
  };
}
