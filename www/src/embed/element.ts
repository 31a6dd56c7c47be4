// <pslice-playground>: shows its text until a frame of the playground is ready to take its place.

import { ATTRIBUTES, frameAddress, SITE } from "./address";
import { programText, reclaimText } from "./program-text";

export const TAG = "pslice-playground";

/** How near the viewport an embed must come before it loads. */
const LOADING_DISTANCE = "400px";
const MAX_HEIGHT_PX = 10_000;

/** The fields of each message that reach the host page, as the detail of a `pslice-…` event. */
const EVENT_FIELDS: ReadonlyMap<unknown, readonly string[]> = new Map([
  ["result", ["result", "slice"]],
  ["error", ["errors"]],
  ["solved", ["q", "q0"]],
]);

// A constructed sheet, unlike a <style>, needs nothing from the host's content security policy.
// Room is kept for the frame, so that the page jumps little and few embeds are near at once. Until
// it is live the frame is transparent but laid out, so that it can measure itself.
const styles = new CSSStyleSheet();
styles.replaceSync(
  ":host{display:block;margin:1em 0}:host([hidden]){display:none}" +
    "div{position:relative}@media screen{div:not(.live){min-height:420px}}" +
    "iframe{display:block;width:100%;height:420px;border:0}" +
    ":not(.live)>iframe{position:absolute;top:0;opacity:0}.live>slot{display:none}",
);

export class Playground extends HTMLElement {
  static readonly observedAttributes: readonly string[] = ATTRIBUTES;

  readonly #box: HTMLDivElement = document.createElement("div");
  readonly #nearness = new IntersectionObserver(
    (entries): void => {
      if (entries.some((entry) => entry.isIntersecting)) this.#load();
    },
    { rootMargin: LOADING_DISTANCE },
  );
  #frame: HTMLIFrameElement | undefined;
  /** The program that a script has set, which takes precedence over the markup. */
  #program: string | undefined;
  /** Whether the frame's address holds an older program than `#program`. */
  #addressIsStale = false;

  constructor() {
    super();
    const shadow = this.attachShadow({ mode: "open" });
    shadow.adoptedStyleSheets = [styles];
    this.#box.append(document.createElement("slot"));
    shadow.append(this.#box);

    // A value assigned before this script ran would hide the accessor.
    if (Object.hasOwn(this, "program")) {
      const early = this.program;
      Reflect.deleteProperty(this, "program");
      this.program = early;
    }
  }

  /** The program that the page gave, without the reader's edits. */
  get program(): string {
    return this.#program ?? programText(this);
  }

  set program(source: string) {
    this.#program = source;
    this.#addressIsStale = true;
    this.#sendProgram();
  }

  connectedCallback(): void {
    reclaimText(this);
    this.#nearness.observe(this);
  }

  disconnectedCallback(): void {
    this.#unload();
  }

  attributeChangedCallback(name: string, before: string | null, after: string | null): void {
    if (before === after || !this.#frame) return;
    if (name === "example") this.#program = undefined;
    // A new frame: changing the old one's address would add to the host's history.
    this.#unload();
    this.#nearness.observe(this);
  }

  #load(): void {
    this.#nearness.disconnect();
    if (this.#frame || !this.isConnected) return;
    const example = this.#program === undefined ? this.getAttribute("example") : null;
    const frame = document.createElement("iframe");
    frame.src = frameAddress(this, example ? { example } : { src: this.program });
    frame.title = this.title || "pslice playground";
    frame.allow = "clipboard-write";
    frame.inert = true;
    this.#frame = frame;
    this.#addressIsStale = false;
    addEventListener("message", this.#receive);
    this.#box.append(frame);
  }

  #unload(): void {
    this.#nearness.disconnect();
    removeEventListener("message", this.#receive);
    this.#frame?.remove();
    this.#frame = undefined;
    this.#box.className = "";
  }

  #sendProgram(): void {
    if (!this.#addressIsStale || this.#box.className !== "live") return;
    const message = { pslice: "program", source: this.#program };
    this.#frame?.contentWindow?.postMessage(message, SITE.origin);
  }

  readonly #receive = ({ source, origin, data }: MessageEvent<unknown>): void => {
    const frame = this.#frame;
    if (!frame || source !== frame.contentWindow || origin !== SITE.origin) return;
    if (typeof data !== "object" || data === null) return;
    const message = data as Record<string, unknown>;
    const fields = EVENT_FIELDS.get(message.pslice);

    if (message.pslice === "ready") {
      this.#box.className = "live";
      frame.inert = false;
      this.#sendProgram();
    } else if (message.pslice === "size") {
      const { height } = message;
      if (typeof height === "number" && height > 0) {
        frame.style.height = `${Math.min(Math.ceil(height), MAX_HEIGHT_PX)}px`;
      }
    } else if (fields) {
      const detail = Object.fromEntries(fields.map((field) => [field, message[field]]));
      const type = `pslice-${String(message.pslice)}`;
      this.dispatchEvent(new CustomEvent(type, { detail, bubbles: true, composed: true }));
    }
  };
}
