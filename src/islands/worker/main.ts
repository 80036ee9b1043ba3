// The worker's entry point: it answers each request with one reply, and may send events in between.
import type { News } from "./reviser.ts";
import type { RunEvent } from "./runner.ts";
import type { Services } from "./services.ts";

export interface Request {
  readonly id: number;
  readonly method: keyof Services;
  readonly args: unknown[];
}

export type Reply =
  | { readonly id: number; readonly result: unknown }
  | { readonly id: number; readonly error: string }
  | { readonly event: RunEvent }
  | { readonly news: News };

const send = (reply: Reply): void => postMessage(reply);

function serve(): void {
  // Safari runs a worker's entry again if a later part imports from it, so nothing that they share may be here.
  const loaded = import("./services.ts").then(
    (module) =>
      new module.Services(
        (event) => send({ event }),
        (news) => send({ news }),
      ),
  );
  async function answer({ id, method, args }: Request): Promise<void> {
    try {
      const services = await loaded;
      send({ id, result: await Reflect.apply(services[method], services, args) });
    } catch (error) {
      send({ id, error: error instanceof Error ? error.message : String(error) });
    }
  }
  addEventListener("message", ({ data }: MessageEvent<Request>) => void answer(data));
}

/** A worker that runs a study's cases starts from this same file, so that it has nothing new to fetch. */
function takeCases(): void {
  const loaded = import("./case-worker.ts");
  addEventListener("message", ({ data }) => void loaded.then(({ hear }) => hear(data), reportError));
}

if (self.name === "cases") takeCases();
else serve();
