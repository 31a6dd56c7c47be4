// Labels on whole lines, which stay with their lines while the user edits.

import { type ChangeDesc, StateEffect, StateField, type Text } from "@codemirror/state";

export interface LineLabel<Label> {
  line: number;
  label: Label;
}

/** A label with the stretch of text that it was put on. */
interface Anchored<Label> {
  from: number;
  to: number;
  label: Label;
}

function anchor<Label>(doc: Text, labels: LineLabel<Label>[]): Anchored<Label>[] {
  return labels
    .filter(({ line }) => line >= 1 && line <= doc.lines)
    .map(({ line, label }) => {
      const { from, to, text } = doc.line(line);
      // Past the indentation, so that a break typed before the statement moves the label too.
      return { from: from + Math.max(text.search(/\S/), 0), to, label };
    });
}

function follow<Label>(labels: Anchored<Label>[], changes: ChangeDesc): Anchored<Label>[] {
  return labels
    .map(({ from, to, label }) => ({
      from: changes.mapPos(from, 1),
      to: changes.mapPos(to, -1),
      label,
    }))
    .filter(({ from, to }) => from < to);
}

export class LineLabels<Label> {
  readonly replace = StateEffect.define<LineLabel<Label>[]>();

  readonly field: StateField<Anchored<Label>[]> = StateField.define<Anchored<Label>[]>({
    create: () => [],
    update: (labels, transaction) => {
      for (const effect of transaction.effects) {
        if (effect.is(this.replace)) return anchor(transaction.newDoc, effect.value);
      }
      return transaction.docChanged ? follow(labels, transaction.changes) : labels;
    },
  });
}
