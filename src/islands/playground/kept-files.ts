// The meshes and tables of each kept workbook. They can be large, so they are in IndexedDB.
import { createStore, delMany, getMany, keys, set, type UseStore } from "idb-keyval";

let opened: UseStore | undefined;
/** The database's name has the version of its layout: each key is `[id, name]`, and each value the file's bytes. */
const database = (): UseStore => (opened ??= createStore(`fluxbook:files:1:${import.meta.env.BASE_URL}`, "files"));

async function keysOf(id: string): Promise<[string, string][]> {
  return (await keys<[string, string]>(database())).filter(([owner]) => owner === id);
}

export async function filesOf(id: string): Promise<Map<string, Uint8Array>> {
  const own = await keysOf(id);
  const contents = await getMany<Uint8Array>(own, database());
  return new Map(own.map(([, name], i) => [name, contents[i]!]));
}

export async function keepFile(id: string, name: string, bytes: Uint8Array): Promise<void> {
  await set([id, name], bytes, database());
}

/** Forgets one of a workbook's files, or all of them. */
export async function forgetFiles(id: string, name?: string): Promise<void> {
  await delMany(name === undefined ? await keysOf(id) : [[id, name]], database());
}
