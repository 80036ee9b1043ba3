import { fromWire, toWire } from "../../../src/results/wire.ts";
import { fence } from "../command.ts";

export function jobOf(code: string, files: Record<string, string> = {}) {
  const sent = Object.entries(files).map(([name, text]) => ({ name, bytes: Buffer.from(text) }));
  return toWire({ version: 1, name: "job.md", text: fence(code), files: sent });
}

/** Sends a job to a server. `next` waits for an event with some key, and `rest` for all that are left. */
export async function submit({ address, token }, body: string) {
  const hangUp = new AbortController();
  const headers = { Authorization: `Bearer ${token}` };
  const response = await fetch(`${address}/jobs`, { method: "POST", headers, body, signal: hangUp.signal });
  async function* read() {
    let rest = "";
    for await (const text of response.body.pipeThrough(new TextDecoderStream())) {
      const lines = (rest + text).split("\n");
      rest = lines.pop();
      yield* lines.filter(Boolean).map(fromWire);
    }
  }
  const events = read();
  return {
    status: response.status,
    hangUp: () => hangUp.abort(),
    rest: () => Array.fromAsync(events),
    async next(key: string) {
      for (let event; !(event = await events.next()).done;) if (key in event.value) return event.value[key];
      throw new Error(`The job ended with no ${key}.`);
    },
  };
}

/** The printed value of each block of a job. */
export async function printedOn(server, code: string, files = {}) {
  return (await (await submit(server, jobOf(code, files))).rest()).flatMap(({ row }) => row?.printed ?? []);
}
