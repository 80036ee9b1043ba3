// What a tab remembers across a reload. Storage may be blocked, and then it remembers nothing.

/**
 * `open` is the id of its workbook. `running` is set during a run, so it is still there if that brought the tab down.
 * `server` and `token` are where it last ran a workbook.
 */
type Key = "open" | "running" | "server" | "token";

const keyOf = (key: Key): string => `fluxbook:tab:${import.meta.env.BASE_URL}:${key}`;

export function recall(key: Key): string {
  try {
    return sessionStorage.getItem(keyOf(key)) ?? "";
  } catch {
    return "";
  }
}

export function remember(key: Key, value: string): void {
  try {
    sessionStorage.setItem(keyOf(key), value);
  } catch {
    // The workbook that was last changed opens instead.
  }
}
