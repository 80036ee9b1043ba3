/** What a site can tell the integration. All of it is optional. */
export interface FluxbookOptions {
  /** The folders, from the project's root, whose Markdown and MDX are checked. By default, `src` and `content`. */
  readonly folders?: readonly string[];
  /** How many seconds one page may take. 120 by default. */
  readonly timeLimit?: number;
  /** Whether `$…$` and `$$…$$` in prose are maths. They are by default. */
  readonly maths?: boolean;
  /** Whether a link to a page, file or anchor that the site lacks fails the build. It does by default. */
  readonly checkLinks?: boolean;
  /** Whether a service worker keeps visited pages for use offline. Not by default. */
  readonly offline?: boolean;
  /** Whether each page gets a policy that forbids inline script and all other origins. Not by default. */
  readonly contentSecurityPolicy?: boolean;
  /** The address that a name in code links to, if any. One that begins with `/` is under the site's base. */
  readonly linkName?: (name: string) => string | undefined;
  /** The address at which a playground opens a page, given its file from the project's root. Without it there is no link. */
  readonly linkPlayground?: (path: string) => string;
}
