// The tests of the queue need a real Redis. Where there is none but there is apt, this unpacks the system's package inside
// the project. That needs no root, and starts no service.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { findRedis, unpacked } from "./redis.ts";

function unpack(scratch: string): void {
  for (const folder of ["lists/partial", "archives/partial"]) mkdirSync(join(scratch, folder), { recursive: true });
  const settings = [`Dir::State::Lists=${scratch}/lists`, `Dir::Cache=${scratch}`, "Debug::NoLocking=1"];
  const apt = (words: string): unknown =>
    execFileSync("apt-get", [...settings.flatMap((each) => ["-o", each]), ...words.split(" ")], {
      stdio: "pipe",
      timeout: 120_000,
    });
  apt("update -qq");
  apt("install -qq --download-only --reinstall --no-install-recommends redis-server redis-tools");
  mkdirSync(unpacked, { recursive: true });
  for (const name of readdirSync(join(scratch, "archives")).filter((each) => each.endsWith(".deb")))
    execFileSync("dpkg-deb", ["--extract", join(scratch, "archives", name), unpacked]);
}

if (!findRedis()) {
  console.log("Fetching redis-server for the tests of the queue.");
  const scratch = mkdtempSync(join(tmpdir(), "fluxbook-apt-"));
  try {
    unpack(scratch);
  } catch (error) {
    console.error((error as Error).message);
  }
  rmSync(scratch, { recursive: true, force: true });
  if (!findRedis())
    console.error(
      "\n*** There is no redis-server, so THE TESTS OF THE QUEUE WILL BE SKIPPED. Install Redis to run them. ***\n",
    );
}
