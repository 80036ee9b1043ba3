// A .geo script is a program, and a workbook is untrusted. Only a script that does nothing but describe a mesh is run.
import { EngineError } from "../../kernels/errors.ts";
import type { Geometry } from "../../mesh/geometry.ts";
import { listAt } from "../../mesh/lists.ts";
import { pointAt, withDimension } from "../../mesh/points.ts";
import { gmshOrder } from "./write.ts";

/** What a host needs to run Gmsh. */
export interface GmshJob {
  /** A script that has passed `safeScript`. */
  readonly script: string;
  /** A view in Gmsh's .pos format, whose values are the wanted sizes. */
  readonly sizes?: string;
}

/** The words by which a script runs programs, or reads or writes files or the environment. */
const REFUSED =
  "System|SystemCall|NonBlockingSystemCall|Onelab\\w*|ExternalProcess|SendToServer|Solver|Plugin|Sleep|GetEnv|Import|Include|" +
  "Merge|MergeWithBoundingBox|\\w*FromFile|FileExists|Structured|Save|Print|CreateDir|" +
  "\\w*FileName|\\w*CommandLine|\\w*ClickedCommand|Executable\\d";
const WHOLE_WORD = new RegExp(`^(?:${REFUSED})$`);
const PART_OF_WORD = new RegExp(REFUSED.replaceAll("\\w*", ""));
/** Gmsh skips a branch or a loop by searching the raw text for one of these, even inside a string. */
const BLOCK_END = /EndIf|Else|EndFor|Return/;
const STRING_OR_COMMENT = /"[^"]*(?:"|$)|'[^']*(?:'|$)|\/\/[^\n]*|\/\*[^]*?(?:\*\/|$)/g;

/** Settings that the script's own can't override, because they come after it. */
const OUTPUT = "\nMesh.MshFileVersion = 4.1; Mesh.Binary = 1; Mesh.PartitionSplitMeshFiles = 0;\n";
/** These come before it, on its first line, so that it may change them and its lines keep their numbers. */
const ONLY_THE_SIZE_FIELD =
  "Mesh.CharacteristicLengthExtendFromBoundary = 0; Mesh.CharacteristicLengthFromPoints = 0; ";

function blank(text: string): string {
  return text.replace(/[^\n]/g, " ");
}

/** The script without its comments, or an error if it could do more than make a mesh. */
export function safeScript(source: string, name: string): string {
  const script = source
    .replace(/\r\n?/g, "\n")
    .replace(STRING_OR_COMMENT, (piece) => (piece.startsWith("/") ? blank(piece) : piece));
  const strings = script.match(STRING_OR_COMMENT) ?? [];
  const code = script.replace(STRING_OR_COMMENT, blank);
  const refuse = (index: number, what: string): never => {
    throw new EngineError(
      `${name}, line ${script.slice(0, index).split("\n").length}: ${what} is refused, because a script here may not run ` +
        "programs or touch files. Take it out, or run Gmsh yourself and give the .msh file.",
    );
  };
  const exposed = strings.some((text) => BLOCK_END.test(text));
  for (const { 0: word, index } of (exposed ? script : code).matchAll(/\w+/g)) {
    // After a number or a block's end, Gmsh may see a new word with no space before it.
    if ((/^\d/.test(word) || BLOCK_END.test(word) ? PART_OF_WORD : WHOLE_WORD).test(word)) refuse(index, word);
  }
  const prints = code.indexOf("Printf");
  for (let at = prints; at >= 0;) {
    const end = code.indexOf(";", at) >>> 0;
    if (/\)\s*>/.test(code.slice(at, end))) refuse(at, "Printf to a file");
    at = code.indexOf("Printf", end);
  }
  if (exposed && script.includes("Printf") && script.includes(">")) refuse(script.indexOf("Printf"), "Printf");
  const control = script.search(/(?![\t\n\f])\p{Cc}/u);
  if (control >= 0) refuse(control, "a control character");
  return script;
}

/** A view of sizes in a mesh's cells. */
function sizeView(geometry: Geometry, sizes: Float64Array): string {
  const { dimension, cellDimension } = geometry;
  const { vertices, cellVertices } = geometry.shape();
  const points = withDimension(vertices, dimension, 3);
  const lines = ['View "sizes" {'];
  sizes.forEach((size, cell) => {
    const add = (letter: string, corners: number[]): void => {
      const places = corners.flatMap((vertex) => pointAt(points, 3, vertex));
      lines.push(`S${letter}(${places.join()}){${corners.map(() => size).join()}};`);
    };
    const corners = gmshOrder(cellDimension, listAt(cellVertices, cell));
    if (cellDimension === 1) add("L", corners);
    else if (cellDimension === 3) add("SYI H"[corners.length - 4], corners);
    else for (let k = 2; k < corners.length; k++) add("T", [corners[0], corners[k - 1], corners[k]]);
  });
  return `${lines.join("\n")}\n};\n`;
}

/** The job of meshing a script. With `background`, to sizes held in the cells of an earlier mesh in place of the script's own. */
export function gmshJob(
  source: string,
  name: string,
  background?: { geometry: Geometry; sizes: Float64Array },
): GmshJob {
  const script = safeScript(source, name) + OUTPUT;
  return background
    ? { script: ONLY_THE_SIZE_FIELD + script, sizes: sizeView(background.geometry, background.sizes) }
    : { script };
}
