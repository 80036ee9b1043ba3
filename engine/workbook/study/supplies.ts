// Files for work that runs away from its host. The work stops at the first one that it lacks, and is given again with it.
import { EngineError } from "../../kernels/errors.ts";
import type { Host } from "../../library/host.ts";
import type { Ability, Lane, Reply, Supply, Want } from "./work.ts";

/** Gives what is wanted, or rejects. */
export type Supplier = (want: Want) => Promise<Uint8Array>;

const keyOf = (want: Want): string => JSON.stringify(want);

export function abilitiesOf(host: Host): Ability[] {
  return (["readFile", "writeFile", "runGmsh"] as const).filter((ability) => host[ability]);
}

/** A host with only these of its abilities. */
export function limitedTo(abilities: readonly Ability[], host: Host): Host {
  const lacking = abilitiesOf(host).filter((ability) => !abilities.includes(ability));
  return { ...host, ...Object.fromEntries(lacking.map((ability) => [ability, undefined])) };
}

export function supplierOf(host: Host): Supplier {
  return async (want) => ("path" in want ? host.readFile!(want.path) : host.runGmsh!(want.gmsh));
}

/** One spelling for each path, so that `./a/../b.csv` and `b.csv` are the same file. */
export function plainPath(path: string): string {
  const kept: string[] = [];
  for (const part of path.split(/[/\\]/)) {
    if (part === ".." && kept.length > 0 && kept.at(-1) !== "..") kept.pop();
    else if (part !== "." && part !== "") kept.push(part);
  }
  return kept.join("/");
}

/** The files that some code plainly reads. They are sent with it, so that it need not stop for them. */
export function filesNamedIn(sources: readonly string[]): Want[] {
  const reading = /\(\s*(?:read-table|read-checkpoint|gmsh-mesh)\s+"([^"\\]+)"/g;
  const paths = sources.flatMap((source) => Array.from(source.matchAll(reading), ([, path]) => path));
  return Array.from(new Set(paths), (path) => ({ path }));
}

/** The files of one piece of work. It reads from a supplier, and what it writes stays here, for it alone to read. */
export class Sandbox {
  readonly host: Host;
  readonly #written = new Map<string, readonly [path: string, bytes: Uint8Array]>();

  constructor(supplier: Supplier, abilities: readonly Ability[], listeners: Pick<Host, "progress" | "stopReason">) {
    this.host = limitedTo(abilities, {
      ...listeners,
      readFile: async (path) => this.#written.get(plainPath(path))?.[1] ?? supplier({ path }),
      writeFile: (path, bytes) => void this.#written.set(plainPath(path), [path, bytes]),
      runGmsh: (gmsh) => supplier({ gmsh }),
    });
  }

  get written(): (readonly [path: string, bytes: Uint8Array])[] {
    return [...this.#written.values()];
  }
}

/** The supplies that came with an order. */
export class Stock {
  /** The first thing that was wanted and is not here. The work is void once there is one. */
  lacks?: Want;
  readonly #supplies: Map<string, Supply>;

  constructor(supplies: readonly Supply[]) {
    this.#supplies = new Map(supplies.map((supply) => [keyOf(supply.want), supply]));
  }

  readonly supplier: Supplier = async (want) => {
    const supply = this.#supplies.get(keyOf(want));
    if (supply && "bytes" in supply) return supply.bytes;
    if (!supply) this.lacks ??= want;
    throw new EngineError(supply?.refusal ?? "A file has yet to be sent.");
  };
}

/** Asks a host for each thing once, however many cases want it. */
export class Storeroom {
  readonly #supplier: Supplier;
  readonly #fetched = new Map<string, Promise<Supply>>();
  readonly #foreseen: readonly Want[];

  constructor(host: Host, foreseen: readonly Want[] = []) {
    this.#supplier = supplierOf(host);
    this.#foreseen = host.readFile ? foreseen : [];
  }

  readonly supplier: Supplier = async (want) => {
    const supply = await this.#fetch(want);
    if ("bytes" in supply) return supply.bytes;
    throw new EngineError(supply.refusal);
  };

  /** Has a lane do one piece of work, and sends what that turns out to need. */
  async runOn<Report>(
    lane: Lane<Report>,
    index: number,
    progress: (done: number) => void,
  ): Promise<Exclude<Reply<Report>, { want: Want }>> {
    for (const wants = [...this.#foreseen]; ;) {
      const supplies = await Promise.all(wants.map((want) => this.#fetch(want)));
      const reply = await lane.run({ index, supplies }, progress);
      if (!("want" in reply)) return reply;
      wants.push(reply.want);
    }
  }

  #fetch(want: Want): Promise<Supply> {
    const fetched =
      this.#fetched.get(keyOf(want)) ??
      this.#supplier(want).then(
        (bytes): Supply => ({ want, bytes }),
        (error: Error): Supply => ({ want, refusal: error.message }),
      );
    this.#fetched.set(keyOf(want), fetched);
    return fetched;
  }
}
