import type { Crew } from "../../engine/workbook/study/work.ts";
import type { QueueClient, QueueOptions } from "./queue/client.ts";

export interface CrewOptions extends QueueOptions {
  readonly threads?: number;
  /** The address of a queue, which then takes every case. */
  readonly queue?: string;
}

let threadsWanted: number | undefined;
let local: Promise<Crew> | undefined;

async function startLocal(): Promise<Crew> {
  const [{ localCrew }, { availableParallelism }] = await Promise.all([import("./local-crew.ts"), import("node:os")]);
  return localCrew(() => threadsWanted ?? availableParallelism());
}

/** Who runs one workbook's studies. Nothing is loaded until there is one. Threads are kept for the next workbook. */
export class Hiring {
  readonly #options: CrewOptions;
  #client?: Promise<QueueClient>;

  constructor(options: CrewOptions) {
    this.#options = options;
  }

  readonly crew = async (): Promise<Crew> => {
    const { queue, threads } = this.#options;
    threadsWanted = threads;
    if (queue === undefined) return (local ??= startLocal());
    this.#client ??= import("./queue/client.ts").then(({ QueueClient }) => new QueueClient(queue, this.#options));
    return (await this.#client).crew;
  };

  /** Call it when the workbook is done. */
  async release(): Promise<void> {
    await (await this.#client)?.close();
  }
}
