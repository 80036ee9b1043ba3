import { randomBytes } from "node:crypto";
import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { availableParallelism } from "node:os";
import { EngineError } from "../../../engine/kernels/errors.ts";
import { complain, log, say } from "../terminal.ts";
import { workbookServer } from "./server.ts";

export interface ServeOptions {
  readonly host: string;
  readonly port: number;
  readonly origin?: readonly string[];
  readonly queue?: string;
  readonly jobs?: number;
  readonly threads?: number;
  /** MiB, seconds and MiB, for one job. */
  readonly sizeLimit: number;
  readonly timeLimit: number;
  readonly memoryLimit: number;
}

/** Where `npm start` and `astro dev` serve a site. */
const ownSite = ["http://localhost:4321", "http://127.0.0.1:4321"];

const reasons: Readonly<Record<string, string>> = {
  EADDRINUSE: "another program has that port. Choose another with --port",
  EACCES: "permission is denied. Choose a port above 1023 with --port",
  EADDRNOTAVAIL: "that is no address of this machine",
};

/** `fluxbook serve`. It serves until a signal ends it. */
export async function serve({
  host,
  port,
  origin: origins = ownSite,
  queue,
  threads,
  ...options
}: ServeOptions): Promise<void> {
  const given = process.env.FLUXBOOK_TOKEN;
  if (given !== undefined && !/^[!-~]{16,}$/.test(given))
    throw new EngineError(
      "FLUXBOOK_TOKEN must be at least 16 ASCII characters, with no spaces. Unset it to have one made.",
    );
  const token = given ?? randomBytes(24).toString("base64url");
  const limits = { bytes: options.sizeLimit * 2 ** 20, seconds: options.timeLimit, mebibytes: options.memoryLimit };
  const jobs = options.jobs ?? Math.max(2, Math.min(4, availableParallelism()));
  const server = workbookServer({ token, origins, jobs, limits, threads, queue, log });
  await once(server.listen(port, host), "listening").catch(({ code = "", message }: NodeJS.ErrnoException) => {
    throw new EngineError(`Cannot listen on port ${port} of ${host}: ${reasons[code] ?? message}.`);
  });

  const { address, port: taken } = server.address() as AddressInfo;
  if (!/^(127\.|::1$)/.test(address))
    complain("Other machines can reach this server, and it has no encryption. Put it behind HTTPS or an SSH tunnel.");
  say(
    [
      `Address  http://${address.includes(":") ? `[${address}]` : address}:${taken}`,
      `Token    ${given ? "as in FLUXBOOK_TOKEN" : token}`,
      `Origins  ${origins.join(" ")}`,
      `Limits   ${options.sizeLimit} MiB sent, ${limits.seconds} s and ${limits.mebibytes} MiB of memory for each job, ${jobs} at a time`,
    ].join("\n"),
  );
  // Hanging up stops each job, which takes its cases off the queue.
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => server.close().closeAllConnections());
}
