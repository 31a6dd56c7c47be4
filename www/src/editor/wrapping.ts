// Long lines wrap, and what wraps hangs under its own line's indentation.

import { type Extension, RangeSetBuilder } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";

/** The deepest indentation of wrapped text. More would leave a narrow editor no room. */
const DEEPEST_COLUMN = 16;

function indents({ state, viewport }: EditorView): DecorationSet {
  const builder = new RangeSetBuilder<Decoration>();
  for (let at = viewport.from; at <= viewport.to;) {
    const line = state.doc.lineAt(at);
    const column = line.text.search(/[^ ]|$/);
    if (column > 0) {
      const style = `--indent: ${String(Math.min(column, DEEPEST_COLUMN))}ch`;
      builder.add(line.from, line.from, Decoration.line({ attributes: { style } }));
    }
    at = line.to + 1;
  }
  return builder.finish();
}

export const wrapping: Extension = [EditorView.lineWrapping, EditorView.decorations.of(indents)];
