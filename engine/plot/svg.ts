import { encode } from "fast-png";
import { dashes, fontSize, onPaper, type Bitmap, type Box, type Drawing, type Graphic, type Ink } from "./drawing.ts";

/** How an SVG is to find its colours and pictures. */
export interface SvgOptions {
  /** The text alternative. */
  readonly description: string;
  /** An ink as a CSS colour. By default, its colour on white paper. */
  readonly colourOf?: (ink: Ink) => string;
  /** The address of a PNG file with these bytes. By default they are embedded. */
  readonly addressOf?: (png: Uint8Array) => string;
}

/** A drawing as SVG text. Whatever its labels hold stays text. */
export function toSvg({ width, height, shapes }: Drawing, options: SvgOptions): string {
  const { description, colourOf = onPaper, addressOf = embed } = options;
  const write = (shape: Graphic): string => {
    switch (shape.kind) {
      case "path":
        return tag("path", {
          d: shape.d,
          fill: shape.fill ? colourOf(shape.fill) : "none",
          stroke: shape.stroke && colourOf(shape.stroke),
          "stroke-width": shape.width,
          "stroke-dasharray": shape.dashed ? dashes.join(" ") : undefined,
          opacity: shape.opacity,
        });
      case "label": {
        const transform = `translate(${shape.x.toFixed(1)} ${shape.y.toFixed(1)})${shape.turned ? "rotate(-90)" : ""}`;
        const style = {
          fill: colourOf(shape.ink),
          "text-anchor": shape.anchor,
          "font-weight": shape.bold ? 600 : undefined,
        };
        return tag("text", { transform, dy: "0.35em", ...style }, escapeXml(shape.text));
      }
      case "bitmap": {
        const fit = { preserveAspectRatio: "none", "image-rendering": shape.crisp ? "pixelated" : undefined };
        return tag("image", { href: addressOf(toPng(shape)), ...placeOf(shape.box), ...fit });
      }
      case "clip": {
        const place = placeOf(shape.box);
        return tag("svg", { ...place, viewBox: Object.values(place).join(" ") }, shape.shapes.map(write).join(""));
      }
    }
  };
  const root = { xmlns: "http://www.w3.org/2000/svg", width, height, viewBox: `0 0 ${width} ${height}` };
  const style = {
    "font-family": "sans-serif",
    "font-size": fontSize,
    "stroke-linecap": "round",
    "stroke-linejoin": "round",
  };
  return tag("svg", { ...root, ...style, role: "img", "aria-label": description }, shapes.map(write).join(""));
}

function placeOf({ left, top, width, height }: Box): Record<string, number> {
  return { x: left, y: top, width, height };
}

function tag(name: string, attributes: Record<string, string | number | undefined>, content = ""): string {
  const pairs = Object.entries(attributes).filter(([, value]) => value !== undefined);
  return `<${name}${pairs.map(([key, value]) => ` ${key}="${escapeXml(String(value))}"`).join("")}>${content}</${name}>`;
}

function escapeXml(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`).replace(/\p{Cc}/gu, " ");
}

function embed(png: Uint8Array): string {
  return `data:image/png;base64,${btoa(Array.from(png, (byte) => String.fromCharCode(byte)).join(""))}`;
}

/** Each pixel as a number among the picture's colours, if there are no more of those than a byte can count. */
function indexed(words: Uint32Array): { colours: number[]; data: Uint8Array } | undefined {
  const [found, data] = [new Map<number, number>(), new Uint8Array(words.length)];
  for (let i = 0; i < words.length; i++) {
    if (words[i] === words[i - 1]) {
      data[i] = data[i - 1];
      continue;
    }
    // As a signed word it is a small integer, which a map finds faster.
    const word = words[i] | 0;
    if (!found.has(word) && found.set(word, found.size).size > 256) return undefined;
    data[i] = found.get(word)!;
  }
  return { colours: [...found.keys()], data };
}

/** With a palette where the colours are few enough, which takes a third of the room. */
function toPng({ width, height, pixels }: Bitmap): Uint8Array {
  const few = indexed(new Uint32Array(pixels.buffer));
  if (!few) return encode({ width, height, data: pixels, channels: 4 });
  const entries = few.colours.map((word) => [...new Uint8Array(Int32Array.of(word).buffer)]);
  // Transparent entries must come first.
  const palette = entries.toSorted((a, b) => a[3] - b[3]);
  const places = entries.map((entry) => palette.indexOf(entry));
  for (let i = 0; i < few.data.length; i++) few.data[i] = places[few.data[i]];
  return encode({ width, height, data: few.data, channels: 1, palette });
}
