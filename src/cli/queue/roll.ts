import { counted } from "../../../engine/lisp/errors.ts";
import { channelOf, type Call } from "./format.ts";
import type { Link } from "./link.ts";

type Teller = (text: string, isWait: boolean) => void;

/** Finds out who is there to do a client's jobs, and tells its user whenever the answer is nobody. */
export class Roll {
  readonly #link: Link;
  readonly #build: string;
  readonly #tell: Teller;
  #told?: string;
  #isAsking = false;

  constructor(link: Link, build: string, tell: Teller) {
    [this.#link, this.#build, this.#tell] = [link, build, tell];
  }

  /** Call it often while something is being waited for. `needsWorker` says whether Redis holds jobs that are not done. */
  call(needsWorker: boolean): void {
    const { delay, isUp } = this.#link;
    if (delay) return this.#report(delay);
    if (!isUp || !needsWorker || this.#isAsking) return;
    this.#isAsking = true;
    void this.#absence()
      .then((absence) => this.#report(absence))
      .catch(() => {})
      .finally(() => (this.#isAsking = false));
  }

  /** Call it when nothing is being waited for. */
  rest(): void {
    this.#told = undefined;
  }

  /** Says something to the workers of a build. */
  async announce(build: string, call: Call): Promise<void> {
    await this.#link.redis.publish(channelOf(this.#link.database, build), JSON.stringify(call));
  }

  async #absence(): Promise<string | undefined> {
    const { redis, database, name } = this.#link;
    const channels = (await redis.pubsub("CHANNELS", channelOf(database, "*"))) as string[];
    const builds = channels.map((channel) => channel.slice(channelOf(database, "").length)).sort();
    if (builds.includes(this.#build)) return undefined;
    if (builds.length === 0) return `Waiting for a worker. Start one with: fluxbook worker --queue ${name}`;
    const counts = ((await redis.pubsub("NUMSUB", ...channels)) as unknown[]).filter((_, i) => i % 2 === 1);
    const workers = counts.reduce((sum: number, count) => sum + Number(count), 0);
    for (const build of builds) await this.announce(build, { build: this.#build });
    return (
      `Waiting for a worker with engine build ${this.#build}. The work is refused by ${counted(workers, "worker")} ` +
      `with another (${builds.join(", ")}). Install the same package on every machine.`
    );
  }

  #report(wait: string | undefined): void {
    if (wait !== this.#told) this.#tell(wait ?? "A worker is there. Going on.", wait !== undefined);
    this.#told = wait;
  }
}
