/** An address from the site's root, such as `/guides/`, under whatever path the site is served from. */
export function addressOf(path: string): string {
  return import.meta.env.BASE_URL.replace(/\/$/, "") + path;
}
