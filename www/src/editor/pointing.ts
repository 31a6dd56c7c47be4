// Reports which line the pointer is over, in the text or in the gutter.

import type { Extension } from "@codemirror/state";
import { type EditorView, ViewPlugin } from "@codemirror/view";

function lineAtHeight(view: EditorView, clientY: number): number | undefined {
  const height = clientY - view.documentTop;
  const block = view.lineBlockAtHeight(height);
  // Above or below the text, CodeMirror gives the nearest line.
  if (height < block.top || height > block.bottom) return undefined;
  return view.state.doc.lineAt(block.from).number;
}

export function pointing(onPoint: (line: number | undefined) => void): Extension {
  return ViewPlugin.define((view) => {
    let pointed: number | undefined;
    const report = (event: PointerEvent): void => {
      const line = event.type === "pointerleave" ? undefined : lineAtHeight(view, event.clientY);
      if (line === pointed) return;
      pointed = line;
      onPoint(line);
    };
    // CodeMirror's own handlers cover the text but not the gutters.
    const listening = new AbortController();
    view.scrollDOM.addEventListener("pointermove", report, { signal: listening.signal });
    view.scrollDOM.addEventListener("pointerleave", report, { signal: listening.signal });
    return {
      destroy: (): void => {
        listening.abort();
      },
    };
  });
}
