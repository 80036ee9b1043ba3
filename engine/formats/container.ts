// A file of structured data with large arrays in it. Gzip wraps the whole, and its checksum catches damage. Inside are a line
// that names the format and its version, a line of JSON, and then the arrays in little-endian order. In the JSON each array
// stands as {"f64": length} or {"i32": length}, and they follow in the order in which they are mentioned.
import { EngineError } from "../kernels/errors.ts";
import { damagedError, gunzip, gzip, isGzip } from "./gzip.ts";

/** What a container is for. */
export interface Format {
  /** Such as `checkpoint`. */
  readonly name: string;
  /** The version that is written, and the latest that can be read. */
  readonly version: number;
}

const arrayTypes = { f64: Float64Array, i32: Int32Array };
const NEW_LINE = 10;
/** The most bytes that a container may hold once it is unpacked. */
const sizeLimit = 2 ** 31;

/** Plain objects, arrays, finite numbers, strings, booleans, and `Float64Array`s and `Int32Array`s, as a file. */
export function pack({ name, version }: Format, contents: unknown): Promise<Uint8Array> {
  const arrays: BlobPart[] = [];
  const json = JSON.stringify(contents, (_, value: unknown) => {
    if (!(value instanceof Float64Array || value instanceof Int32Array)) return value;
    arrays.push(value.slice());
    return { [value instanceof Float64Array ? "f64" : "i32"]: value.length };
  });
  return gzip([`fluxbook ${name} ${version}\n${json}\n`, ...arrays]);
}

/** The contents of a file, and the version that wrote them. An error's message continues a sentence about the file. */
export async function unpack(format: Format, file: Uint8Array): Promise<{ version: number; contents: unknown }> {
  const foreign = new EngineError(`is not a Fluxbook ${format.name}.`);
  const damaged = damagedError();
  if (!isGzip(file)) throw foreign;
  const bytes = await gunzip(file, sizeLimit);
  let position = 0;
  const line = (): string => {
    const start = position;
    position = bytes.indexOf(NEW_LINE, start) + 1;
    return new TextDecoder().decode(bytes.subarray(start, Math.max(start, position - 1)));
  };
  const [, name, digits] = /^fluxbook (\S+) (\d+)$/.exec(line()) ?? [];
  if (name !== format.name) throw foreign;
  const version = Number(digits);
  if (version > format.version) {
    throw new EngineError(`has format ${version}, and this Fluxbook reads up to ${format.version}. Update Fluxbook.`);
  }
  const revive = (_: string, value: unknown): unknown => {
    const [[key, length] = []] = typeof value === "object" && value !== null ? Object.entries(value) : [];
    if (key !== "f64" && key !== "i32") return value;
    const end = position + length * arrayTypes[key].BYTES_PER_ELEMENT;
    if (!(end <= bytes.length)) throw damaged;
    return new arrayTypes[key](bytes.slice(position, (position = end)).buffer);
  };
  try {
    return { version, contents: JSON.parse(line(), revive) };
  } catch {
    throw damaged;
  }
}
