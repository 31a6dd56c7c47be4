// Reads a program out of a page's markup.

/** Takes away the indentation and blank lines that only lay out the HTML. */
function dedent(text: string): string {
  const lines = text
    .replace(/^\s*\n/, "")
    .trimEnd()
    .split("\n");
  const margin = lines
    .map((line) => line.search(/\S/))
    .reduce((least, width) => (width < 0 ? least : Math.min(least, width)), Infinity);
  return lines.map((line) => line.slice(margin)).join("\n");
}

/**
 * Markdown wraps `<pslice-playground><pre>` in a paragraph. HTML allows no <pre> there, so the
 * parser leaves the element empty, followed by the <pre> and an empty paragraph. This mends that.
 */
export function reclaimText(element: Element): void {
  const paragraph = element.parentElement;
  if (paragraph?.localName !== "p" || element.nextSibling || element.textContent.trim()) return;
  const stray = paragraph.nextElementSibling;
  if (stray?.matches("pre") && stray.nextElementSibling?.matches("p:empty")) element.append(stray);
}

export function programText(element: Element): string {
  // Site generators put copy buttons and captions beside the code, and some end lines with <br>.
  const holder = element.querySelector("pre code") ?? element.querySelector("pre") ?? element;
  const copy = document.createElement("div");
  for (const child of holder.childNodes) copy.append(child.cloneNode(true));
  for (const lineBreak of copy.querySelectorAll("br")) lineBreak.replaceWith("\n");
  return dedent(copy.textContent);
}
