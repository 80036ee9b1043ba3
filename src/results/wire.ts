// JSON that also carries bytes, NaN, the infinities and −0. It is how work and results go to a queue or a server.

function toBase64(bytes: Uint8Array): string {
  const parts: string[] = [];
  // A multiple of three bytes needs no padding, so the parts can be joined.
  for (let i = 0; i < bytes.length; i += 12_288)
    parts.push(btoa(Reflect.apply(String.fromCharCode, undefined, bytes.subarray(i, i + 12_288)) as string));
  return parts.join("");
}

function fromBase64(base64: string): Uint8Array {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** Plain data as one line of text. The same data always gives the same text. */
export function toWire(data: unknown): string {
  return JSON.stringify(data, function (this: Record<string, unknown>, key, value: unknown) {
    const own = this[key];
    if (own instanceof Uint8Array) return { $bytes: toBase64(own) };
    if (Object.is(own, -0)) return { $number: "-0" };
    return typeof own === "number" && !Number.isFinite(own) ? { $number: String(own) } : value;
  });
}

/** The data that `toWire` was given. It throws on what is not JSON. */
export function fromWire(text: string): unknown {
  return JSON.parse(text, (_, value: { $bytes?: unknown; $number?: unknown } | null) => {
    if (typeof value?.$bytes === "string") return fromBase64(value.$bytes);
    return typeof value?.$number === "string" ? Number(value.$number) : value;
  });
}
