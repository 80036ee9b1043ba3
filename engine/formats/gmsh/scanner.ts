import { EngineError } from "../../kernels/errors.ts";
import { decodeText } from "../text.ts";

const [LINE_FEED, RETURN, SPACE, PLUS, MINUS, POINT, ZERO] = Array.from("\n\r +-.0", (letter) => letter.charCodeAt(0));
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** Reads the words and numbers of a Gmsh file, whose numbers may be text or binary. */
export class Scanner {
  /** Whether `int`, `size` and `real` read binary numbers. */
  binary = false;
  littleEndian = true;
  /** The bytes in a binary `size`. */
  sizeWidth = 8;
  /** For messages: the section being read, such as `$Nodes`. */
  section = "";
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #name: string;
  #at = 0;

  constructor(bytes: Uint8Array, name: string) {
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    this.#name = name;
  }

  get remaining(): number {
    return this.#bytes.length - this.#at;
  }

  /** An error that says where in the file the reading has got to. */
  fault(problem: string): EngineError {
    let line = 1;
    for (let k = 0; k < this.#at && !this.binary; k++) {
      if (this.#bytes[k] === LINE_FEED || (this.#bytes[k] === RETURN && this.#bytes[k + 1] !== LINE_FEED)) line++;
    }
    const place = this.binary ? `byte ${this.#at}` : `line ${line}`;
    return new EngineError(`${this.#name}, ${place}${this.section && `, in ${this.section}`}: ${problem}`);
  }

  /** The next run of characters up to a space, or "" at the end of the file. */
  word(): string {
    const start = this.#skipSpace();
    while (this.#bytes[this.#at] > SPACE && this.#at - start < 80) this.#at++;
    return String.fromCharCode(...this.#bytes.subarray(start, this.#at));
  }

  /** What is left of the line. Binary data begins straight after it. */
  restOfLine(): string {
    const [bytes, start] = [this.#bytes, this.#at];
    while (this.#at < bytes.length && bytes[this.#at] !== LINE_FEED && bytes[this.#at] !== RETURN) this.#at++;
    const line = bytes.subarray(start, this.#at);
    this.#at = Math.min(
      bytes.length,
      this.#at + (bytes[this.#at] === RETURN && bytes[this.#at + 1] === LINE_FEED ? 2 : 1),
    );
    return decodeText(line).text.trim();
  }

  /** Moves to just before a word, whatever lies between. */
  skipTo(word: string): void {
    const codes = Array.from(word, (letter) => letter.charCodeAt(0));
    for (let at = this.#at - 1; (at = this.#bytes.indexOf(codes[0], at + 1)) >= 0;) {
      if (codes.every((code, k) => this.#bytes[at + k] === code) && !(this.#bytes[at + codes.length] > SPACE)) {
        this.#at = at;
        return;
      }
    }
    throw this.#cutShort();
  }

  /** A number written as text, even in a binary file. */
  number(): number {
    const bytes = this.#bytes;
    const start = this.#skipSpace();
    let at = bytes[start] === MINUS || bytes[start] === PLUS ? start + 1 : start;
    let [digits, count, point] = [0, 0, -1];
    for (; ; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) {
        digits = 10 * digits + digit;
        count++;
      } else if (bytes[at] === POINT && point < 0) point = count;
      else break;
    }
    // One division of two exact numbers is rounded correctly. Anything else is left to the platform.
    if (count > 0 && count < POWERS_OF_TEN.length && digits <= Number.MAX_SAFE_INTEGER && bytes[at] <= SPACE) {
      this.#at = at;
      return (bytes[start] === MINUS ? -digits : digits) / POWERS_OF_TEN[point < 0 ? 0 : count - point];
    }
    const word = this.word();
    if (this.remaining === 0) throw this.#cutShort();
    const value = /^[-+]?(\d+\.?\d*|\.\d+)([ed][-+]?\d+)?$/i.test(word) ? Number(word.replace(/d/i, "e")) : NaN;
    if (!Number.isFinite(value)) throw this.fault(`expected a number, but found ${JSON.stringify(word)}.`);
    return value;
  }

  int(): number {
    return this.binary ? this.#view.getInt32(this.#take(4), this.littleEndian) : this.#whole();
  }

  size(): number {
    if (!this.binary) return this.#whole();
    const at = this.#take(this.sizeWidth);
    const first = this.#view.getUint32(at, this.littleEndian);
    if (this.sizeWidth === 4) return first;
    const second = this.#view.getUint32(at + 4, this.littleEndian);
    return this.littleEndian ? first + second * 0x1_0000_0000 : second + first * 0x1_0000_0000;
  }

  real(): number {
    return this.binary ? this.#view.getFloat64(this.#take(8), this.littleEndian) : this.number();
  }

  /** Passes over a real whose value is not needed, and may be infinite. */
  skipReal(): void {
    if (this.binary) this.#take(8);
    else this.word();
  }

  /** A count just read, checked against what the rest of the file has room for. */
  count(value: number, what: string): number {
    if (Number.isInteger(value) && value >= 0 && 2 * value <= this.remaining) return value;
    throw this.fault(
      `it claims ${value} ${what}, but only ${this.remaining} bytes follow. The file is cut short or corrupt.`,
    );
  }

  #whole(): number {
    const value = this.number();
    if (!Number.isInteger(value)) throw this.fault(`expected a whole number, but found ${value}.`);
    return value;
  }

  #skipSpace(): number {
    while (this.#bytes[this.#at] <= SPACE) this.#at++;
    return this.#at;
  }

  #take(width: number): number {
    if (this.#at + width > this.#bytes.length) throw this.#cutShort();
    return (this.#at += width) - width;
  }

  #cutShort(): EngineError {
    return this.fault("the file ends too soon. Copy or save it again.");
  }
}
