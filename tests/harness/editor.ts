// Puts an editor on an empty page, and records what it tells the app.

import { Editor } from "../../www/src/editor/editor";
import type { Entry } from "../../www/src/editor/vocabulary";

interface Calls {
  changes: string[];
  points: (number | null)[];
  picks: number[];
  drops: number;
}

declare global {
  interface Window {
    editor: Editor;
    calls: Calls;
  }
}

const VOCABULARY: Entry[] = [
  { name: "Bernoulli", kind: "distribution", signature: "Bernoulli(p)", doc: "A <b>coin</b>." },
  { name: "Beta", kind: "distribution", signature: "Beta(a, b)", doc: "A probability." },
  { name: "observe", kind: "keyword", signature: "observe(c);", doc: "Rejects runs." },
];

const calls: Calls = { changes: [], points: [], picks: [], drops: 0 };
window.calls = calls;
window.editor = new Editor(
  document.getElementById("pane") as HTMLElement,
  "",
  JSON.stringify(VOCABULARY),
  (text) => calls.changes.push(text),
  (line) => calls.points.push(line ?? null),
  (line) => calls.picks.push(line),
);
addEventListener("drop", () => calls.drops++);
