// Who may talk to the server, and how much they may say.
import { createHash, timingSafeEqual } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";

/** A request that is turned away, with its HTTP status. */
export class Refusal extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

/** Refuses a page from anywhere else, and lets one from here read the answer. A program that is no browser names no origin. */
export function checkOrigin(
  { headers: { origin } }: IncomingMessage,
  response: ServerResponse,
  allowed: readonly string[],
): void {
  response.setHeader("Vary", "Origin");
  if (origin === undefined) return;
  if (!allowed.includes(origin))
    throw new Refusal(403, `Pages from ${origin} may not use this server. Allow them with --origin.`);
  response.setHeader("Access-Control-Allow-Origin", origin);
}

export function checkToken({ headers: { authorization = "" } }: IncomingMessage, token: string): void {
  const given = /^Bearer +(.+)$/i.exec(authorization)?.[1];
  if (given === undefined) throw new Refusal(401, "This server needs its token, as Authorization: Bearer TOKEN.");
  const digest = (text: string): Buffer => createHash("sha256").update(text).digest();
  if (!timingSafeEqual(digest(given), digest(token)))
    throw new Refusal(
      401,
      "That is not this server's token. Unless FLUXBOOK_TOKEN is set, each start makes a new one.",
    );
}

/** A request's body. It is refused as soon as it is known to be larger than the limit, whatever length it claims. */
export function readBody(request: IncomingMessage, limit: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const refuse = (): void => {
      chunks.length = 0;
      reject(new Refusal(413, `The job is larger than this server's limit of ${limit / 2 ** 20} MiB.`));
    };
    if (Number(request.headers["content-length"]) > limit) return refuse();
    request.on("data", (chunk: Buffer) => ((size += chunk.length) > limit ? refuse() : chunks.push(chunk)));
    request.on("end", () => resolve(Buffer.concat(chunks)));
    request.on("close", () => reject(new Refusal(400, "The job did not arrive whole.")));
  });
}
