/** Helpers for reading and changing the document. */
import morphdomModule from "morphdom";
import { type Content, markup } from "../../report/diagram/markup.js";

/** The package declares a default export in a CommonJS file, where the function is the module itself. */
const morphdom = morphdomModule as unknown as typeof morphdomModule.default;

export const byId = <T extends HTMLElement>(id: string): T => document.getElementById(id) as T;

const written = new WeakMap<Element, string>();

const identityOf = (element: Element): string => JSON.stringify({ ...(element as HTMLElement).dataset });

/** A chart is not redrawn for as long as its id stays, and what a reader has unfolded stays open. */
function needsUpdate(old: HTMLElement, fresh: HTMLElement): boolean {
  if (old instanceof HTMLDetailsElement) fresh.toggleAttribute("open", old.open);
  return !old.hasAttribute("data-keep") && !old.isEqualNode(fresh);
}

/** Changes only what differs in an element's content. The keyboard's focus stays with the same control. */
export function write(id: string, content: Content): void {
  const [element, { source }] = [byId(id), markup`${content}`];
  if (written.get(element) === source) return;
  written.set(element, source);
  const focused = element.contains(document.activeElement) && identityOf(document.activeElement as Element);
  const fresh = Object.assign(document.createElement("div"), { innerHTML: source });
  morphdom(element, fresh, { childrenOnly: true, onBeforeElUpdated: needsUpdate });
  if (!focused) return;
  const controls = element.querySelectorAll<HTMLElement>("[data-action], [role=button]");
  const same = [...controls].find((control) => identityOf(control) === focused);
  if (!same) element.tabIndex = -1;
  (same ?? element).focus({ preventScroll: true });
}

const HINT =
  "Click a valve to make it the TPM, which sets the production rate. Click a controller and then a valve to pair them.";

/** Writes the status line above the diagram, which screen readers announce. */
export function say(message?: string): void {
  byId("status").textContent = message ?? HINT;
  byId("status").classList.toggle("urgent", message !== undefined);
}

export function download(name: string, type: string, text: string): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
