import { EngineError } from "../kernels/errors.ts";

/** How a text file was saved: enough to save it again the same way. */
export interface Encoding {
  readonly name: "utf-8" | "utf-16le" | "utf-16be" | "windows-1252";
  readonly hasByteOrderMark: boolean;
}

// Bytes 0x80 to 0x9f of Windows-1252. The rest are Latin-1. Node's own decoder for it varies between versions.
const windowsExtras = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

function guessUnicode(bytes: Uint8Array): Encoding {
  const [first, second, third] = bytes;
  if (first === 0xff && second === 0xfe) return { name: "utf-16le", hasByteOrderMark: true };
  if (first === 0xfe && second === 0xff) return { name: "utf-16be", hasByteOrderMark: true };
  // Without a mark, UTF-16 shows as a zero in every other byte.
  const sample = bytes.subarray(0, 2000);
  const zeros = [0, 0];
  sample.forEach((byte, i) => (zeros[i % 2] += Number(byte === 0)));
  if (Math.max(zeros[0], zeros[1]) > sample.length / 4)
    return { name: zeros[1] > zeros[0] ? "utf-16le" : "utf-16be", hasByteOrderMark: false };
  return { name: "utf-8", hasByteOrderMark: first === 0xef && second === 0xbb && third === 0xbf };
}

function decodeWindows(bytes: Uint8Array): string {
  const units = Uint16Array.from(bytes, (byte) => windowsExtras.charCodeAt(byte - 0x80) || byte);
  return new TextDecoder("utf-16le").decode(units);
}

/** Windows-1252 hardly ever looks like UTF-8, so a file that mostly does is UTF-8 with something else pasted in. */
function refuseMixture(bytes: Uint8Array, subject: string): void {
  const text = new TextDecoder().decode(bytes);
  const [, ...afterStrays] = text.split("\ufffd");
  if ((text.match(/[^\p{ASCII}\ufffd]/gu)?.length ?? 0) < afterStrays.length) return;
  const line = text.slice(0, text.indexOf("\ufffd")).split(/\r\n?|\n/).length;
  throw new EngineError(`${subject} is UTF-8, but line ${line} has a byte that is not. Type that character again.`);
}

/** A Western language has few accented letters in a row. Cyrillic, Greek or Chinese, taken for Windows-1252, has little else. */
function refuseOtherCodePage(text: string, subject: string): void {
  const runs = [...text.matchAll(/\P{ASCII}+/gu)];
  const words = runs.filter(([run]) => new Set(run).size >= 4);
  const sizeOf = (found: typeof runs): number => found.reduce((size, [run]) => size + run.length, 0);
  if (2 * sizeOf(words) <= sizeOf(runs)) return;
  const line = text.slice(0, words[0].index).split(/\r\n?|\n/).length;
  throw new EngineError(
    `${subject} is in a code page that cannot be told from its bytes, as line ${line} shows. Save it as UTF-8.`,
  );
}

/** The text of a file in UTF-8 or UTF-16, or else in Windows-1252. `subject` names the file in an error. */
export function decodeText(bytes: Uint8Array, subject = "The file"): { text: string; encoding: Encoding } {
  let encoding = guessUnicode(bytes);
  let text: string;
  try {
    text = new TextDecoder(encoding.name, { fatal: true }).decode(bytes);
  } catch {
    if (encoding.name !== "utf-8" || encoding.hasByteOrderMark)
      throw new EngineError(
        `${subject} is damaged: it starts as ${encoding.name.toUpperCase()}, but does not go on so.`,
      );
    refuseMixture(bytes, subject);
    encoding = { name: "windows-1252", hasByteOrderMark: false };
    text = decodeWindows(bytes);
  }
  if (text.includes("\0"))
    throw new EngineError(`${subject} is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.`);
  if (encoding.name === "windows-1252") refuseOtherCodePage(text, subject);
  return { text, encoding };
}

function windowsByte(character: string): number | undefined {
  const extra = windowsExtras.indexOf(character);
  if (extra >= 0) return 0x80 + extra;
  const code = character.charCodeAt(0);
  return code < 0x80 || (code >= 0xa0 && code <= 0xff) ? code : undefined;
}

/** Whether an encoding has all the characters of a text. */
export function canEncode(text: string, { name }: Encoding): boolean {
  return name !== "windows-1252" || text.split("").every((character) => windowsByte(character) !== undefined);
}

/** The inverse of `decodeText`, for a text that the encoding can hold. */
export function encodeText(text: string, { name, hasByteOrderMark }: Encoding): Uint8Array {
  const whole = hasByteOrderMark ? `\ufeff${text}` : text;
  if (name === "utf-8") return new TextEncoder().encode(whole);
  if (name === "windows-1252") return Uint8Array.from(whole.split(""), (character) => windowsByte(character) ?? 0x3f);
  const view = new DataView(new ArrayBuffer(2 * whole.length));
  for (let i = 0; i < whole.length; i++) view.setUint16(2 * i, whole.charCodeAt(i), name === "utf-16le");
  return new Uint8Array(view.buffer);
}
