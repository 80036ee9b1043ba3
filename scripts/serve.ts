// Serves a built site on this machine as a plain static host would: `node scripts/serve.ts [--port N] [FOLDER]`.
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { parseArgs } from "node:util";
import sirv from "sirv";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    port: { type: "string", default: process.env.PORT },
    base: { type: "string", default: process.env.SITE_BASE ?? "/" },
  },
});
const folder = positionals[0] ?? "dist";
const base = `/${values.base}/`.replace(/\/+/g, "/");
const files = sirv(folder, { dev: true, etag: true });

const server = createServer((request, response) => {
  const missing = (): void => {
    response.writeHead(404, { "Content-Type": "text/html" });
    try {
      response.end(readFileSync(join(folder, "404.html")));
    } catch {
      response.end("Not found.");
    }
  };
  if (!request.url?.startsWith(base)) return missing();
  request.url = request.url.slice(base.length - 1);
  files(request, response, missing);
});

let port = Number(values.port ?? 4321);
server.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EADDRINUSE" && values.port === undefined) return void server.listen(++port, "127.0.0.1");
  console.error(`Cannot serve on port ${port}: ${error.message}`);
  process.exit(1);
});
server.on("listening", () => {
  const { port: taken } = server.address() as AddressInfo;
  console.log(`The site is at http://localhost:${taken}${base} until Ctrl+C stops it.`);
});
server.listen(port, "127.0.0.1");
