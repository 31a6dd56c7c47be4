// Wraps each code block marked `language-pslice` in a <pslice-playground>.

import { ATTRIBUTES } from "./address";
import { TAG } from "./element";

// Generators differ on whether the class goes on the <code>, on the <pre> or on a box around them.
const MARKED = ".language-pslice";

function wrap(marked: Element): void {
  const block = marked.closest("pre") ?? (marked.querySelector("pre") && marked);
  if (!block?.isConnected || block.closest(TAG)) return;
  // Wrapping a block in a page editor would get the wrapper saved with the page.
  if (block instanceof HTMLElement && block.isContentEditable) return;

  const playground = document.createElement(TAG);
  for (const name of ATTRIBUTES) {
    const selector = `[data-${name}]`;
    const carrier = block.matches(selector) ? block : block.querySelector(selector);
    const value = carrier?.getAttribute(`data-${name}`);
    if (typeof value === "string") playground.setAttribute(name, value);
  }
  block.replaceWith(playground);
  playground.append(block);
}

function wrapAllIn(root: Element): void {
  if (root.matches(MARKED)) wrap(root);
  root.querySelectorAll(MARKED).forEach(wrap);
}

export function watchCodeBlocks(): void {
  wrapAllIn(document.documentElement);
  new MutationObserver((changes): void => {
    for (const { addedNodes } of changes) {
      for (const node of addedNodes) if (node instanceof Element) wrapAllIn(node);
    }
  }).observe(document.documentElement, { childList: true, subtree: true });
}
