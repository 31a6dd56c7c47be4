/** An element that shows `text` as text, whatever it holds. */
export function textElement(tag: "div" | "span", className: string, text = ""): HTMLElement {
  const element = document.createElement(tag);
  element.className = className;
  element.textContent = text;
  return element;
}
