import { decodeText } from "../text.ts";
import { Contents, type Sections } from "./contents.ts";
import { Scanner } from "./scanner.ts";
import { version2 } from "./version-2.ts";
import { version4 } from "./version-4.ts";

const SAVE_AGAIN = "Save it from Gmsh with -format msh41 or -format msh22.";

/** The bytes of a file that an editor may have saved with a byte-order mark, or as UTF-16. */
function unmarked(bytes: Uint8Array, name?: string): Uint8Array {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return bytes.subarray(3);
  const wide = bytes[0] >= 0xfe || bytes[0] === 0 || bytes[1] === 0;
  return wide ? new TextEncoder().encode(decodeText(bytes, name).text) : bytes;
}

/** What a file that does not begin as a mesh seems to be instead. */
function diagnose(bytes: Uint8Array): string {
  const opening = String.fromCharCode(...bytes.subarray(0, 32));
  if (bytes.length === 0) return " The file is empty.";
  if (opening.startsWith("\x1f\x8b") || opening.startsWith("PK\x03\x04")) return " It is compressed: unpack it first.";
  return opening.startsWith("version https://git-lfs") ? " It is a Git LFS pointer: run git lfs pull." : "";
}

/** Whether a file is a Gmsh mesh, as opposed to a geometry script. */
export function isMeshFile(bytes: Uint8Array): boolean {
  return new Scanner(unmarked(bytes.subarray(0, 1024)), "").word().startsWith("$");
}

function readFormat(scanner: Scanner, contents: Contents): Sections {
  scanner.binary = false;
  const [version, binary, width] = [scanner.number(), scanner.int(), scanner.int()];
  if (version !== 4.1 && !(version >= 2 && version <= 2.2))
    throw scanner.fault(`format ${version} can't be read. ${SAVE_AGAIN}`);
  if (binary !== 0) {
    if (binary !== 1 || (width !== 8 && (width !== 4 || version < 4))) {
      throw scanner.fault(`"${version} ${binary} ${width}" is no known kind of file. ${SAVE_AGAIN}`);
    }
    scanner.restOfLine();
    [scanner.binary, scanner.sizeWidth, scanner.littleEndian] = [true, width, true];
    const one = scanner.int();
    if (one !== 1 && one !== 1 << 24)
      throw scanner.fault("its binary data is corrupt. Was it copied or edited as text?");
    scanner.littleEndian = one === 1;
  }
  return (version < 4 ? version2 : version4)(scanner, contents);
}

function readNames(scanner: Scanner, { elements }: Contents): void {
  for (let left = scanner.count(scanner.number(), "names"); left > 0; left--) {
    const first = scanner.number();
    const line = /^(?:(-?\d+)\s+)?"(.*)"$/s.exec(scanner.restOfLine());
    if (!line || (line[1] && !(first in elements)))
      throw scanner.fault('expected a line such as 2 1 "name" before this.');
    // Before format 2.1, a name has no dimension.
    for (const { names } of line[1] ? [elements[first]] : elements)
      names.set(Math.abs(Number(line[1] ?? first)), line[2]);
  }
}

/** Reads a mesh file's sections. As the format asks, those of no use here are passed over. */
export function parse(bytes: Uint8Array, name: string): Contents {
  const scanner = new Scanner(unmarked(bytes, name), name);
  const contents = new Contents(scanner);
  let sections: Sections | undefined;
  for (let section = scanner.word(); section !== "" || !sections; section = scanner.word()) {
    if (section === "$NOD") throw scanner.fault(`format 1 can't be read. ${SAVE_AGAIN}`);
    if (!/^\$(?!End)\w+$/.test(section) || (!sections && /^\$(Nodes|Elements|Entities)$/.test(section))) {
      if (!sections) throw scanner.fault(`this is not a Gmsh mesh, which begins with $MeshFormat.${diagnose(bytes)}`);
      // Gmsh itself passes over stray lines between sections.
      scanner.restOfLine();
      continue;
    }
    const end = `$End${section.slice(1)}`;
    scanner.section = section;
    scanner.restOfLine();
    if (section === "$MeshFormat") sections = readFormat(scanner, contents);
    else if (section === "$PhysicalNames") readNames(scanner, contents);
    else (sections?.get(section) ?? (() => scanner.skipTo(end)))();
    const found = scanner.word();
    if (found !== end) {
      const cause = scanner.remaining === 0 ? "The file is cut short." : "A count is wrong, or the file is corrupt.";
      throw scanner.fault(`expected ${end}, but found ${found ? JSON.stringify(found) : "nothing"}. ${cause}`);
    }
    scanner.section = "";
  }
  return contents;
}
