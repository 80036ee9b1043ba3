// Each page that has code, as the playground opens it.
import type { APIRoute, GetStaticPaths } from "astro";
import { getCollection } from "astro:content";
import { pages } from "virtual:fluxbook";
import { pageText, type PageAsWorkbook } from "../../../site/playground/page-text.ts";

export const getStaticPaths: GetStaticPaths = async () =>
  (await getCollection("docs")).flatMap(({ filePath, body, data: { title } }) => {
    const built = pages.find(({ path }) => path === filePath)?.workbook;
    return built ? [{ params: { path: filePath }, props: { title, body, built } }] : [];
  });

export const GET: APIRoute<Record<"title" | "body" | "built", string>> = ({ props: { title, body, built } }) =>
  Response.json({ name: title, text: pageText(title, body), built } satisfies PageAsWorkbook);
