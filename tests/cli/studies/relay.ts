import { once } from "node:events";
import { connect, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { onTestFinished } from "vitest";

/** Another address for a Redis, at which the commands that match arrive a second and a half late. */
export async function slowRelay(address: string, late: RegExp) {
  const relay = createServer(async (near) => {
    const far = connect(Number(new URL(address).port), "127.0.0.1");
    far.on("error", () => near.destroy()).pipe(near);
    try {
      for await (const bytes of near) {
        if (late.test(String(bytes))) await sleep(1500);
        far.write(bytes);
      }
    } catch {
      // Its process was killed.
    }
    far.destroy();
  }).listen(0, "127.0.0.1");
  await once(relay, "listening");
  onTestFinished(() => void relay.close());
  return `redis://127.0.0.1:${relay.address().port}`;
}
