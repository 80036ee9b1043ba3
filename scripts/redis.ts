// A real Redis for the tests and the benchmarks, each time a new one on a free port of loopback.
import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { createServer, type AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { firstWorking, unpacked, type Program } from "./debian.ts";

/** How to run a `redis-server` that works: the machine's own, or else the unpacked one. */
export function findRedis(): Program | undefined {
  return firstWorking([{ program: "redis-server", env: process.env }, unpacked("usr/bin/redis-server")]);
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** A Redis with its append-only file on. It can be killed, and started again from that file. */
export class ScratchRedis {
  readonly address: string;
  readonly #settings: readonly string[];
  readonly #folder = mkdtempSync(join(tmpdir(), "fluxbook-redis-"));
  #server?: ChildProcess;

  private constructor(port: number, settings: readonly string[]) {
    this.address = `redis://127.0.0.1:${port}`;
    this.#settings = ["--bind", "127.0.0.1", "--port", `${port}`, "--appendonly", "yes", "--save", "", ...settings];
  }

  /** One that has its address, and is not yet started. */
  static async reserve(...settings: string[]): Promise<ScratchRedis> {
    return new ScratchRedis(await freePort(), settings);
  }

  start(): Promise<void> {
    const { program, env } = findRedis()!;
    const server = (this.#server = spawn(program, this.#settings, { cwd: this.#folder, env }));
    let said = "";
    return new Promise((resolve, reject) => {
      server.stdout.on("data", (text: Buffer) => (said += String(text)).includes("Ready to accept") && resolve());
      server.on("exit", () => reject(new Error(`redis-server did not start:\n${said}`)));
    });
  }

  /** Ends it with no warning, as a crash would. */
  async kill(): Promise<void> {
    if (this.#server?.kill("SIGKILL")) await once(this.#server, "exit");
  }

  /** Ends it, and deletes all that it stored. */
  async wipe(): Promise<void> {
    await this.kill();
    for (const name of readdirSync(this.#folder)) rmSync(join(this.#folder, name), { recursive: true });
  }

  async discard(): Promise<void> {
    await this.kill();
    rmSync(this.#folder, { recursive: true, force: true });
  }
}
