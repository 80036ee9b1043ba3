// Bytes as ASCII text. Unlike base64, this spells a byte the same wherever it stands, so it gzips almost as well as the bytes do.

const FIRST = 35;
/** So many values take one character. The rest have one more before it, which says how often to add this. */
const PLAIN = 88;

export function spell(bytes: Uint8Array): string {
  const prefix = (byte: number): number[] => (byte < PLAIN ? [] : [FIRST + PLAIN + Math.floor(byte / PLAIN)]);
  return Array.from(bytes, (byte) => String.fromCharCode(...prefix(byte), FIRST + (byte % PLAIN))).join("");
}

export function unspell(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length);
  let count = 0;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i) - FIRST;
    bytes[count++] = code < PLAIN ? code : (code - PLAIN) * PLAIN + text.charCodeAt(++i) - FIRST;
  }
  return bytes.subarray(0, count);
}
