// Line highlights: for what the pointer is on, and for the current step.

import type { Extension, StateEffect } from "@codemirror/state";
import { Decoration, EditorView } from "@codemirror/view";
import { LineLabels } from "./line-labels";

export interface Lit {
  pointed: number[];
  current: number[];
}

const pointedLine = Decoration.line({ class: "cm-line-pointed" });
const currentLine = Decoration.line({ class: "cm-line-current" });
const highlights = new LineLabels<Decoration>();

export function replaceLit({ pointed, current }: Lit): StateEffect<unknown> {
  return highlights.replace.of([
    ...pointed.map((line) => ({ line, label: pointedLine })),
    ...current.map((line) => ({ line, label: currentLine })),
  ]);
}

export const litLines: Extension = [
  highlights.field,
  EditorView.decorations.compute([highlights.field], (state) => {
    const labels = state.field(highlights.field);
    return Decoration.set(
      labels.map(({ from, label }) => label.range(state.doc.lineAt(from).from)),
      true,
    );
  }),
];
