// Each line's place in the slice: a badge in the gutter, and muted text where the line is dropped.

import {
  type EditorState,
  type Extension,
  Facet,
  RangeSet,
  type StateEffect,
} from "@codemirror/state";
import { Decoration, EditorView, gutter, GutterMarker } from "@codemirror/view";
import { textElement } from "./dom";
import { LineLabels } from "./line-labels";

type NodeSet = "q" | "q0" | "out";

export interface Mark {
  line: number;
  set: NodeSet;
}

class Badge extends GutterMarker {
  constructor(
    readonly set: NodeSet,
    readonly text: string,
    readonly title: string,
  ) {
    super();
  }

  override toDOM(): HTMLElement {
    const badge = textElement("span", `cm-badge cm-badge-${this.set}`, this.text);
    badge.title = this.title;
    return badge;
  }
}

const BADGES: Record<NodeSet, Badge> = {
  q: new Badge("q", "Q", "In Q: the slice keeps this"),
  q0: new Badge("q0", "Q₀", "In Q₀: independent of the result"),
  out: new Badge("out", "–", "In neither set: dropped"),
};

/** The sets by priority: a line with several nodes shows the first of these that it has. */
const PRECEDENCE: readonly NodeSet[] = ["q", "q0", "out"];

const labels = new LineLabels<NodeSet>();
const droppedLine = Decoration.line({ class: "cm-line-dropped" });

/** The set of each marked line, by the offset at which the line starts. */
function setsByLine(state: EditorState): [number, NodeSet][] {
  const sets = new Map<number, NodeSet>();
  for (const { from, label } of state.field(labels.field)) {
    const start = state.doc.lineAt(from).from;
    const other = sets.get(start) ?? "out";
    sets.set(start, PRECEDENCE.indexOf(label) < PRECEDENCE.indexOf(other) ? label : other);
  }
  return [...sets].sort(([a], [b]) => a - b);
}

const badges = Facet.define<RangeSet<GutterMarker>>();

export function replaceMarks(marks: Mark[]): StateEffect<unknown> {
  return labels.replace.of(marks.map(({ line, set }) => ({ line, label: set })));
}

export function marks(onPick: (line: number) => void): Extension {
  return [
    labels.field,
    badges.compute([labels.field], (state) =>
      RangeSet.of(setsByLine(state).map(([start, set]) => BADGES[set].range(start))),
    ),
    EditorView.decorations.compute([labels.field], (state) => {
      const dropped = setsByLine(state).filter(([, set]) => set === "out");
      return Decoration.set(dropped.map(([start]) => droppedLine.range(start)));
    }),
    gutter({
      class: "cm-badges",
      markers: (view) => view.state.facet(badges),
      domEventHandlers: {
        click: (view, line, { target }): boolean => {
          if (!(target instanceof Element && target.closest(".cm-badge"))) return false;
          onPick(view.state.doc.lineAt(line.from).number);
          return true;
        },
      },
    }),
  ];
}
