// The address of an embedded playground.

// Only set while the script first runs.
const script = document.currentScript;
if (!(script instanceof HTMLScriptElement)) {
  throw new Error('Load embed.js with a plain <script src="…">, not as a module.');
}

/** The address of the playground, which lives beside this script. */
export const SITE = new URL("./?embed", script.src);

const SETTINGS: readonly string[] = [
  "view",
  "method",
  "loops",
  "theme",
  "step",
  "property",
  "assume",
];
const SWITCHES: readonly string[] = ["simplify", "readonly", "exercise"];
export const ATTRIBUTES: readonly string[] = ["example", ...SETTINGS, ...SWITCHES];

function encode(text: string): string {
  // Half a surrogate pair cannot be encoded.
  return encodeURIComponent(text.replace(/\p{Surrogate}/gu, "\uFFFD"));
}

/** The address for `element`'s attributes and for a program, or else an example. */
export function frameAddress(
  element: Element,
  content: { src: string } | { example: string },
): string {
  const parts = Object.entries(content).map(([name, value]) => `${name}=${encode(value)}`);
  for (const name of SETTINGS) {
    const value = element.getAttribute(name);
    if (value) parts.push(`${name}=${encode(value)}`);
  }
  parts.push(...SWITCHES.filter((name) => element.hasAttribute(name)));
  return `${SITE.href}#${parts.join("&")}`;
}
