import { messageOf } from "../dom.ts";
import { greet, type ServerAccess } from "./server-client.ts";
import { recall, remember } from "./tab-state.ts";

/** Milliseconds in which a server must answer. */
const patience = 10_000;

function accessOf(typed: string, token: string): ServerAccess {
  const whole = /^\w+:\/\//.test(typed) ? typed : `http://${typed}`;
  const url = URL.canParse(whole) ? new URL(whole) : undefined;
  const isLocal = url?.protocol === "http:" && ["127.0.0.1", "localhost"].includes(url.hostname);
  if (!url || !(isLocal || url.protocol === "https:"))
    throw new Error(
      "The address must be on 127.0.0.1 or localhost, as through an SSH tunnel, or else start with https://.",
    );
  if (!/^[!-~]+$/.test(token))
    throw new Error("A token has only ASCII letters, digits and signs. Copy it from the server.");
  return { address: url.origin + url.pathname.replace(/\/?$/, "/"), token };
}

/** Asks which server to use, until one answers or the user gives up. The tab remembers the last, and nothing else does. */
export function chooseServer(dialog: HTMLDialogElement): Promise<ServerAccess | undefined> {
  const form = dialog.querySelector("form")!;
  const [address, token] = form.querySelectorAll("input");
  const fault = dialog.querySelector<HTMLElement>("[role=alert]")!;
  const open = new AbortController();
  address.value = recall("server") || address.value;
  token.value = recall("token");
  fault.hidden = true;
  dialog.showModal();
  (token.value ? form.querySelector<HTMLElement>("[type=submit]")! : token).focus();

  return new Promise((resolve) => {
    async function attempt(): Promise<void> {
      const access = accessOf(address.value.trim(), token.value.trim());
      await greet(access, AbortSignal.timeout(patience));
      if (open.signal.aborted) return;
      remember("server", address.value.trim());
      remember("token", access.token);
      resolve(access);
      dialog.close();
    }
    const on = (target: EventTarget, type: string, job: (event: Event) => void): void =>
      target.addEventListener(type, job, { signal: open.signal });
    on(form, "submit", (event) => {
      event.preventDefault();
      fault.hidden = true;
      attempt().catch((error) => Object.assign(fault, { hidden: false, textContent: messageOf(error) }));
    });
    on(form.querySelector("[type=button]")!, "click", () => dialog.close());
    on(dialog, "close", () => {
      open.abort();
      resolve(undefined);
    });
  });
}
