import type { Text } from "@codemirror/state";

/**
 * The editor's UTF-16 offset for a line and a column in code points. The text may have changed
 * since the place was worked out, so a place that does not exist gives the nearest that does.
 */
export function offsetOf(doc: Text, line: number, column: number): number {
  if (line > doc.lines) return doc.length;
  const { from, text } = doc.line(Math.max(line, 1));
  const before = Array.from(text).slice(0, Math.max(column - 1, 0));
  return from + before.join("").length;
}
