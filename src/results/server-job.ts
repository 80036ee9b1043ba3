// What passes between the playground and `fluxbook serve`, each as `toWire` writes it.
import type { Progress } from "../../engine/lisp/task.ts";
import type { Row } from "./row.ts";

/** The version of all that is described here. */
export const protocolVersion = 1;
export const defaultPort = 4380;

/** What `GET /` gives. */
export interface ServerFacts {
  readonly version: number;
  /** For one job: what it may send and get back, its running time, and its memory. */
  readonly limits: { readonly bytes: number; readonly seconds: number; readonly mebibytes: number };
}

/** What `POST /jobs` takes. */
export interface ServerJob {
  readonly version: number;
  /** Its ending tells the workbook's format. */
  readonly name: string;
  readonly text: string;
  readonly files?: readonly { readonly name: string; readonly bytes: Uint8Array }[];
  /** The width of figures, in pixels. */
  readonly width?: number;
}

/** A block's result, with its figure as SVG and the files that it wrote. */
export interface ServerResult {
  readonly row: Row;
  readonly figure?: string;
  readonly written: readonly (readonly [path: string, bytes: Uint8Array])[];
}

/** One line of the answer to a job. The last is `isDone` or `error`, and an empty one means nothing. An empty `waiting` ends a wait. */
export type ServerEvent =
  | { readonly waiting: string }
  | { readonly line: number }
  | { readonly progress: Progress }
  | ServerResult
  | { readonly isDone: true }
  | { readonly error: string };
