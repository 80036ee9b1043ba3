import { mkdir, readFile, rename, writeFile } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { decodeText } from "../../../engine/formats/text.ts";
import { fencesOf } from "../markdown/page-code.ts";
import { digestOf, engineBuild, filesUnder, pathFrom } from "../package.ts";
import type { Threads } from "./threads.ts";
import { failedPage, type PageJob, type VerifiedPage } from "./verified-page.ts";

export interface VerifierOptions {
  readonly root: string;
  /** Where to look for pages. */
  readonly folders: readonly string[];
  readonly cache: string;
  readonly assetBase: string;
  readonly threads: Threads;
}

/** A page's results, and a digest of the engine's build and the page's code. */
interface Kept {
  readonly key: string;
  readonly page: VerifiedPage;
}

/** Checks pages. A result is used again only if the engine, the page's code and every file that it read are unchanged. */
export class Verifier {
  /** The paths of the pages that had to be run, and not just read from the cache. */
  readonly ran: string[] = [];
  readonly #options: VerifierOptions;
  readonly engine: string = engineBuild();
  readonly #latest = new Map<string, VerifiedPage>();
  readonly #underWay = new Map<string, Promise<VerifiedPage>>();

  constructor(options: VerifierOptions) {
    this.#options = options;
  }

  /** The last result of each page that has been checked. */
  get pages(): VerifiedPage[] {
    return [...this.#latest.values()].sort((a, b) => (a.path < b.path ? -1 : 1));
  }

  /** Whether a file is a page in one of its folders. */
  covers(file: string): boolean {
    return /\.mdx?$/i.test(file) && this.#options.folders.some((folder) => !pathFrom(folder, file).startsWith("../"));
  }

  /** Checks every page in its folders. */
  async verifyAll(): Promise<VerifiedPage[]> {
    const files = new Set(this.#options.folders.flatMap(filesUnder).filter((file) => this.covers(file)));
    const pages = await Promise.all([...files].map((file) => this.verify(file)));
    return pages.filter((page) => page !== undefined);
  }

  /** Checks one page, from its file unless its text is given. A page with no code gives nothing. */
  async verify(file: string, text?: string): Promise<VerifiedPage | undefined> {
    const { root, assetBase } = this.#options;
    const path = pathFrom(root, file);
    const saved = text === undefined ? decodeText(await readFile(file), `"${path}"`) : undefined;
    const fences = fencesOf(text ?? saved!.text, file);
    const job: PageJob = { file, root, assetBase, fences, path };
    if (fences.length === 0) return void this.#latest.delete(file);
    if (saved && saved.encoding.name !== "utf-8") {
      const reason = `This page is in ${saved.encoding.name.toUpperCase()}, and Astro would garble it. Save it as UTF-8.`;
      return this.#latest.set(file, failedPage(job, 1, reason)).get(file);
    }
    const code = fences.map(({ code, line, blocks }) => [
      code,
      line,
      blocks.map(({ column, problem }) => [column, problem]),
    ]);
    const key = digestOf(this.engine, assetBase, job.path, JSON.stringify(code));
    const pending = this.#underWay.get(key) ?? this.#recall(job, key).finally(() => this.#underWay.delete(key));
    this.#underWay.set(key, pending);
    const page = await pending;
    this.#latest.set(file, page);
    return page;
  }

  /** The files of the checked pages that read this one. */
  readersOf(file: string): string[] {
    const reads = (page: string): boolean =>
      Object.keys(this.#latest.get(page)!.files).some((path) => resolve(dirname(page), path) === file);
    return [...this.#latest.keys()].filter(reads);
  }

  async #recall(job: PageJob, key: string): Promise<VerifiedPage> {
    const store = join(this.#options.cache, `${digestOf(job.path)}.json`);
    const kept = await readFile(store, "utf8")
      .then((json) => JSON.parse(json) as Kept)
      .catch(() => undefined);
    if (kept?.key === key && (await filesUnchanged(kept.page, dirname(job.file)))) return kept.page;
    const page = await this.#options.threads.verify(job);
    this.ran.push(job.path);
    // A failure may be down to a missing file or a busy machine, so it is never kept.
    if (page.misses.length === 0) await keep(store, { key, page });
    return page;
  }
}

async function filesUnchanged({ files }: VerifiedPage, folder: string): Promise<boolean> {
  const digests = Object.keys(files).map((path) => readFile(resolve(folder, path)).then(digestOf, () => "missing"));
  return String(await Promise.all(digests)) === String(Object.values(files).map(({ digest }) => digest));
}

async function keep(store: string, kept: Kept): Promise<void> {
  const draft = `${store}.${process.pid}.${kept.key}`;
  await mkdir(dirname(store), { recursive: true });
  await writeFile(draft, JSON.stringify(kept));
  await rename(draft, store);
}
