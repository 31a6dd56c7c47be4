// embed.js: turns a page's <pslice-playground> elements and pslice code blocks into playgrounds.

import { watchCodeBlocks } from "./code-blocks";
import { Playground, TAG } from "./element";

function start(): void {
  // A page put together from parts may well include the script twice.
  if (customElements.get(TAG)) return;
  customElements.define(TAG, Playground);
  watchCodeBlocks();
}

// While the page is being parsed, an element may hold only half of its program.
if (document.readyState === "loading") {
  document.addEventListener("DOMContentLoaded", start);
} else {
  start();
}
