// Gzip, by the platform's own streams. An error's message continues a sentence about the file.
import { EngineError } from "../kernels/errors.ts";

/** Whether a file starts as gzip does. */
export function isGzip(file: Uint8Array): boolean {
  return file[0] === 0x1f && file[1] === 0x8b;
}

/** The error for a file that does not hold what it says it does. */
export function damagedError(): EngineError {
  return new EngineError("is damaged or cut short. Copy it again from where it was written.");
}

async function bytesOf(stream: ReadableStream): Promise<Uint8Array<ArrayBuffer>> {
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

/** The parts, joined and compressed. */
export function gzip(parts: BlobPart[]): Promise<Uint8Array<ArrayBuffer>> {
  return bytesOf(new Blob(parts).stream().pipeThrough(new CompressionStream("gzip")));
}

/** What a compressed file holds. It gives up as soon as that is more than `limit` bytes. */
export async function gunzip(file: Uint8Array, limit: number): Promise<Uint8Array<ArrayBuffer>> {
  let size = 0;
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      if ((size += chunk.length) > limit) controller.error();
      else controller.enqueue(chunk);
    },
  });
  try {
    return await bytesOf(
      new Blob([file.slice()]).stream().pipeThrough(new DecompressionStream("gzip")).pipeThrough(counter),
    );
  } catch {
    throw size > limit ? new EngineError(`unpacks to more than the limit of ${limit / 2 ** 20} MiB.`) : damagedError();
  }
}
