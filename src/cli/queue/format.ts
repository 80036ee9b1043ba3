// What Fluxbook keeps in Redis. BullMQ's jobs are small, and name their parts and their result by digests of the contents.
import { createHash } from "node:crypto";
import type { Recipe, Want } from "../../../engine/workbook/study/work.ts";
import type { Page } from "./page.ts";

/** The version of all that is described here. */
export const formatVersion = 1;
/** Seconds for which a part or a result is kept after it was last asked for. */
export const keptFor: number = 7 * 24 * 3600;

/** What jobs share: a study, or a page to check. */
export type Work = Recipe | Page;

/** What one job may take. Where one is left out, only the worker's own holds. */
export interface Limits {
  readonly seconds?: number;
  readonly mebibytes?: number;
}

/** What decides a job's result. Its digest is the job's id. */
export interface Task {
  readonly version: number;
  readonly build: string;
  /** The digest of the work. */
  readonly work: string;
  readonly index: number;
  /** Each file's digest, or why it could not be had. */
  readonly supplies: readonly ({ readonly want: Want } & ({ readonly part: string } | { readonly refusal: string }))[];
}

/** A job's data. */
export interface Ticket extends Task {
  readonly limits: Limits;
}

/** What a client tells the workers of one build: that its jobs are for another, or that it wants some no longer. */
export type Call = { readonly build: string } | { readonly withdrawn: readonly string[] };

/** The reason for a failure that is no fault of the job. Whoever still wants it adds it again. */
export const droppedReason = "Dropped.";

export const prefix = "fluxbook";
/** Each build has a queue of its own, so no worker is held up by jobs that it must refuse. */
export const queueName = (build: string): string => `jobs-${build}`;
export const partKey = (digest: string): string => `${prefix}:part:${digest}`;
export const resultKey = (id: string): string => `${prefix}:result:${id}`;
/** Workers listen here, and so can be counted. Redis shares channels among its databases. */
export const channelOf = (database: number, build: string): string => `${prefix}:${database}:workers:${build}`;

/** It starts with a letter, since BullMQ keeps whole numbers for its own ids. */
export function digestOf(contents: string | Uint8Array): string {
  return `h${createHash("sha256").update(contents).digest("hex").slice(0, 39)}`;
}
