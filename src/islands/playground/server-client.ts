import { protocolVersion, type ServerEvent, type ServerFacts, type ServerJob } from "../../results/server-job.ts";
import { fromWire, toWire } from "../../results/wire.ts";

/** How to reach a `fluxbook serve`. */
export interface ServerAccess {
  /** It ends in a slash. */
  readonly address: string;
  readonly token: string;
}

async function ask({ address, token }: ServerAccess, path: string, init: RequestInit): Promise<Response> {
  const headers = { Authorization: `Bearer ${token}`, "Content-Type": "application/json" };
  const response = await fetch(address + path, { ...init, headers, redirect: "error" }).catch(() => {
    // A browser does not tell a page which of the two it is.
    throw new Error(
      `Nothing answered at ${address}, or it does not allow this site. Start it with: fluxbook serve --origin ${location.origin}`,
    );
  });
  if (response.ok) return response;
  const { error } = (await response.json().catch(() => ({}))) as { error?: unknown };
  throw new Error(typeof error === "string" ? error : `The server answered with status ${response.status}.`);
}

/** Asks a server about itself. It rejects if that would take no job from here. */
export async function greet(access: ServerAccess, signal: AbortSignal): Promise<ServerFacts> {
  const response = await ask(access, "", { signal });
  const facts = (await response.json().catch(() => undefined)) as ServerFacts | undefined;
  if (facts?.version !== protocolVersion)
    throw new Error(`What answered at ${access.address} is not a fluxbook serve of this site's version.`);
  return facts;
}

async function* linesOf(body: ReadableStream<Uint8Array>): AsyncGenerator<string> {
  const [reader, decoder] = [body.getReader(), new TextDecoder()];
  let rest = "";
  for (;;) {
    const { value } = await reader.read().catch(() => ({ value: undefined }));
    if (!value) return;
    const lines = decoder.decode(value, { stream: true }).split("\n");
    lines[0] = rest + lines[0];
    rest = lines.pop()!;
    yield* lines;
  }
}

/** Has a server run a workbook, and gives what it says as that comes. It throws unless the job ran to its end. */
export async function* runOnServer(
  access: ServerAccess,
  job: Omit<ServerJob, "version">,
  signal: AbortSignal,
): AsyncGenerator<Exclude<ServerEvent, { isDone: true } | { error: string }>> {
  const { bytes } = (await greet(access, signal)).limits;
  const body = new Blob([toWire({ version: protocolVersion, ...job })]);
  if (body.size > bytes)
    throw new Error(
      `The workbook and its files take ${(body.size / 2 ** 20).toFixed(1)} MiB to send, and the server's limit is ${bytes / 2 ** 20} MiB.`,
    );
  for await (const line of linesOf((await ask(access, "jobs", { method: "POST", body, signal })).body!)) {
    if (line === "") continue;
    const event = fromWire(line) as ServerEvent;
    if ("isDone" in event) return;
    if ("error" in event) throw new Error(event.error);
    yield event;
  }
  throw new Error("The connection to the server was lost.");
}
