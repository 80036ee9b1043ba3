import type { Contents, Sections } from "./contents.ts";
import type { Scanner } from "./scanner.ts";

/** The sections of format 4.1, in which an element is in the physical groups of the entity that it meshes. */
export function version4(scanner: Scanner, contents: Contents): Sections {
  /** Each entity's physical groups, by `dimension tag`. */
  const groupsOf = new Map<string, number[]>();
  const count = (what: string): number => scanner.count(scanner.size(), what);
  const tags = (): number[] => Array.from({ length: count("tags") }, () => scanner.int());

  /** Reads the entities of each dimension. `header` reads what follows a tag, and says whether the groups are its own. */
  const entities = (header: (dimension: number) => boolean): void => {
    [0, 1, 2, 3]
      .map(() => count("entities"))
      .forEach((number, dimension) => {
        for (let left = number; left > 0; left--) {
          const tag = scanner.int();
          const own = header(dimension);
          for (let k = 0; k < (dimension === 0 ? 3 : 6); k++) scanner.skipReal();
          const groups = tags();
          groupsOf.set(`${dimension} ${tag}`, own ? groups : []);
          if (dimension > 0) tags();
        }
      });
  };

  const partitionedEntities = (): void => {
    const partitions = scanner.size();
    for (let left = 2 * count("ghost entities"); left > 0; left--) scanner.int();
    const present = new Set<number>();
    entities((dimension) => {
      const [parentDimension] = [scanner.int(), scanner.int()];
      const holders = tags();
      if (holders.length === 1) present.add(holders[0]);
      // A border between partitions carries the groups of what it cuts through, whose tags mean others in its dimension.
      return parentDimension === dimension;
    });
    if (partitions > 1 && present.size === 1) {
      throw scanner.fault(`it holds only one of a mesh's ${partitions} partitions. Save the mesh as a single file.`);
    }
  };

  /** Reads a section of blocks, each of which belongs to one entity. */
  const blocks = (
    what: string,
    block: (dimension: number, entity: number, kind: number, size: number) => void,
  ): void => {
    const [number, total] = [count("blocks"), count(what), scanner.size(), scanner.size()];
    let seen = 0;
    for (let left = number; left > 0; left--) {
      const [dimension, entity, kind, size] = [scanner.int(), scanner.int(), scanner.int(), count(what)];
      if (!(dimension >= 0 && dimension <= 3)) throw scanner.fault(`a block's dimension is ${dimension}.`);
      block(dimension, entity, kind, size);
      seen += size;
    }
    if (seen !== total) throw scanner.fault(`it claims ${total} ${what}, but holds ${seen}.`);
  };

  const nodes = (): void =>
    blocks("nodes", (dimension, _entity, parametric, size) => {
      const numbers = Float64Array.from({ length: size }, () => scanner.size());
      for (const tag of numbers) contents.readNode(tag, parametric ? dimension : 0);
    });

  const elements = (): void =>
    blocks("elements", (dimension, entity, kind, size) => {
      const [type, groups] = [contents.typeOf(kind), groupsOf.get(`${dimension} ${entity}`) ?? []];
      for (let left = size; left > 0; left--) contents.readElement(scanner.size(), type, groups, true);
    });

  return new Map([
    ["$Entities", () => entities(() => true)],
    ["$PartitionedEntities", partitionedEntities],
    ["$Nodes", nodes],
    ["$Elements", elements],
  ]);
}
