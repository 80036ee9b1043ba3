import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import pLimit from "p-limit";
import { protocolVersion, type ServerEvent, type ServerFacts } from "../../results/server-job.ts";
import { toWire } from "../../results/wire.ts";
import { checkOrigin, checkToken, readBody, Refusal } from "./guard.ts";
import { runJob, type JobSettings } from "./job.ts";

export interface ServerSettings extends JobSettings {
  readonly token: string;
  readonly origins: readonly string[];
  /** How many jobs run at once. */
  readonly jobs: number;
  log(this: void, text: string): void;
}

export const serverRoutes: readonly string[] = ["GET /", "POST /jobs"];

/** The most jobs that may wait their turn, since each holds its files in memory. */
export const waitingLimit = 8;
/** Milliseconds between empty lines, which keep a proxy from cutting off a quiet job, and that a slow reader is given. */
const [pulse, patience] = [15_000, 60_000];

const preflightHeaders = {
  "Access-Control-Allow-Methods": "GET, POST",
  "Access-Control-Allow-Headers": "Authorization, Content-Type",
  "Access-Control-Allow-Private-Network": "true",
  "Access-Control-Max-Age": "600",
};

function answer(response: ServerResponse, status: number, body: ServerFacts | { error: string }): void {
  response.writeHead(status, { "Content-Type": "application/json" }).end(`${toWire(body)}\n`);
}

/** An HTTP server that runs workbooks. It is not yet listening. A job lasts only as long as its connection. */
export function workbookServer({ token, origins, jobs, log, ...settings }: ServerSettings): Server {
  const turn = pLimit(jobs);
  let [admitted, lastNumber] = [0, 0];

  async function serveJob(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const hangUp = new AbortController();
    response.on("close", () => hangUp.abort());
    let body: Buffer | undefined = await readBody(request, settings.limits.bytes);
    const number = ++lastNumber;
    const write = (line: string, isLast = false): void => {
      if (!response.writableEnded) response[isLast ? "end" : "write"](`${line}\n`);
      if (isLast) response.setTimeout(patience);
    };
    response.writeHead(200, { "Content-Type": "application/x-ndjson", "X-Accel-Buffering": "no" }).flushHeaders();
    if (turn.activeCount + turn.pendingCount >= jobs)
      write(toWire({ waiting: "Waiting for the server to finish other jobs." } satisfies ServerEvent));
    const timer = setInterval(write, pulse, "");
    let isStarted = false;
    await new Promise<void>((leave) => {
      // One that is given up while it waits makes room at once.
      hangUp.signal.addEventListener("abort", () => isStarted || ((body = undefined), leave()));
      void turn(async () => {
        if (!body || hangUp.signal.aborted) return;
        isStarted = true;
        log(`Job ${number} started.`);
        log(`Job ${number}: ${await runJob(body, settings, write, hangUp.signal)}`);
      }).finally(leave);
    });
    clearInterval(timer);
  }

  async function serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    response.setHeader("Cache-Control", "no-store").setHeader("X-Content-Type-Options", "nosniff");
    checkOrigin(request, response, origins);
    if (request.method === "OPTIONS") return void response.writeHead(204, preflightHeaders).end();
    checkToken(request, token);
    const route = `${request.method} ${request.url}`;
    if (route === "GET /") return answer(response, 200, { version: protocolVersion, limits: settings.limits });
    if (!serverRoutes.includes(route)) throw new Refusal(404, `This server has only ${serverRoutes.join(" and ")}.`);
    if (admitted >= jobs + waitingLimit)
      throw new Refusal(503, "This server has too many jobs waiting. Try again later.");
    admitted++;
    await serveJob(request, response).finally(() => admitted--);
  }

  return createServer((request, response) => {
    serve(request, response).catch((error: Error) => {
      const status = error instanceof Refusal ? error.status : 500;
      log(`Refused a request: ${error.message}`);
      if (response.headersSent) return void response.destroy();
      if (status === 401) response.setHeader("WWW-Authenticate", "Bearer");
      answer(response, status, { error: error.message });
      // The rest is thrown away for a moment, so that a client that is still sending gets to read why.
      if (!request.complete) setTimeout(() => request.complete || request.socket.destroy(), 2000).unref();
    });
  });
}
