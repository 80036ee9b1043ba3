import { getCollection } from "astro:content";
import { pages } from "virtual:fluxbook";
import type { PageSummary } from "../integration/summary.ts";
import { addressOf } from "./address.ts";
import { byTopic } from "./topics.ts";

/** A page of this site that has code, and what the build found there. */
export interface CheckedPage extends PageSummary {
  readonly title: string;
  readonly description?: string;
  /** Whether its picture is on the home page. */
  readonly featured: boolean;
  readonly address: string;
  /** The folders that it lies in, under `content`. */
  readonly folders: readonly string[];
}

/** In the order that their front matter gives, then by title. */
export async function checkedPages(): Promise<CheckedPage[]> {
  const order = (sidebar: { order?: number }): number => sidebar.order ?? Number.MAX_SAFE_INTEGER;
  const entries = (await getCollection("docs")).sort(
    ({ data: a }, { data: b }) => order(a.sidebar) - order(b.sidebar) || a.title.localeCompare(b.title),
  );
  return entries.flatMap(({ id, filePath, data: { title, description, featured } }) => {
    const summary = pages.find(({ path }) => path === filePath);
    if (!summary) return [];
    const address = addressOf(id === "index" ? "/" : `/${id}/`);
    return { ...summary, title, description, featured, address, folders: summary.path.split("/").slice(1, -1) };
  });
}

const sections = [undefined, "tutorials", "examples", "guides", "validation", "reference"];

/** Sorts pages as the sidebar does: by section, then by topic. */
export function bySection({ folders: a }: CheckedPage, { folders: b }: CheckedPage): number {
  return sections.indexOf(a.at(0)) - sections.indexOf(b.at(0)) || byTopic(a.at(1) ?? "", b.at(1) ?? "");
}
