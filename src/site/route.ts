import { defineRouteMiddleware, type StarlightRouteData } from "@astrojs/starlight/route-data";
import { byTopic, titleOf } from "./topics.ts";

type Entry = StarlightRouteData["sidebar"][number];
type Link = Extract<Entry, { type: "link" }>;

/** A section's own pages, then its folders under their titles. */
function tidied(entries: readonly Entry[]): Entry[] {
  const folders = entries
    .filter((entry) => entry.type === "group")
    .filter((folder) => folder.entries.length > 0)
    .sort((a, b) => byTopic(a.label, b.label));
  return [
    ...entries.filter(({ type }) => type === "link"),
    ...folders.map((folder) => ({ ...folder, label: titleOf(folder.label) })),
  ];
}

const linksOf = (entry: Entry): Link[] => (entry.type === "link" ? [entry] : entry.entries.flatMap(linksOf));

export const onRequest = defineRouteMiddleware(({ locals: { starlightRoute: route } }) => {
  for (const section of route.sidebar) if (section.type === "group") section.entries = tidied(section.entries);
  const links = route.sidebar.flatMap(linksOf);
  const here = links.findIndex(({ isCurrent }) => isCurrent);
  if (here >= 0) route.pagination = { prev: links[here - 1], next: links[here + 1] };
});
