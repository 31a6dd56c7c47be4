// The source editor, as Rust sees it. Lines and columns count from 1.

import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { Annotation, Compartment, EditorState, type Extension } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import { type Problem, toDiagnostic } from "./diagnostics";
import { help } from "./help";
import { indentation } from "./indentation";
import { language } from "./language";
import { type Lit, litLines, replaceLit } from "./lit";
import { type Mark, marks, replaceMarks } from "./marks";
import { offsetOf } from "./places";
import { pointing } from "./pointing";
import { theme } from "./theme";
import { type Entry, Vocabulary } from "./vocabulary";
import { wrapping } from "./wrapping";

/** Tags a change that the app made, and so need not be told of. */
const fromApp = Annotation.define<true>();

/** Tells CodeMirror that a dropped file is dealt with. The event still reaches the window. */
const leaveFilesToApp: Extension = EditorView.domEventHandlers({
  drop: (event): boolean => (event.dataTransfer?.files.length ?? 0) > 0,
});

export class Editor {
  readonly #view: EditorView;
  readonly #readOnly = new Compartment();
  #currentLine: number | undefined;

  constructor(
    parent: Element,
    text: string,
    vocabularyJson: string,
    onChange: (text: string) => void,
    onPoint: (line: number | undefined) => void,
    onPick: (line: number) => void,
  ) {
    const vocabulary = new Vocabulary(JSON.parse(vocabularyJson) as Entry[]);
    this.#view = new EditorView({
      parent,
      doc: text,
      extensions: [
        marks(onPick),
        lineNumbers(),
        litLines,
        pointing(onPoint),
        language(vocabulary),
        indentation,
        help(vocabulary),
        bracketMatching(),
        highlightSpecialChars(),
        history(),
        // Tab has no binding, so it moves the focus as it does everywhere else.
        keymap.of([...defaultKeymap, ...historyKeymap]),
        leaveFilesToApp,
        theme,
        this.#readOnly.of(EditorState.readOnly.of(false)),
        wrapping,
        EditorView.contentAttributes.of({ "aria-label": "Program", tabindex: "0" }),
        EditorView.updateListener.of(({ transactions, state }): void => {
          if (transactions.some((change) => change.docChanged && !change.annotation(fromApp))) {
            onChange(state.doc.toString());
          }
        }),
      ],
    });
  }

  setText(text: string): void {
    const { state } = this.#view;
    const insert = state.toText(text);
    if (insert.eq(state.doc)) return;
    this.#view.dispatch({
      changes: { from: 0, to: state.doc.length, insert },
      selection: { anchor: 0 },
      annotations: [fromApp.of(true), isolateHistory.of("full")],
    });
    this.#currentLine = undefined;
    this.#view.scrollDOM.scrollTop = 0;
  }

  setReadOnly(readOnly: boolean): void {
    this.#view.dispatch({ effects: this.#readOnly.reconfigure(EditorState.readOnly.of(readOnly)) });
  }

  setMarks(json: string): void {
    this.#view.dispatch({ effects: replaceMarks(JSON.parse(json) as Mark[]) });
  }

  setDiagnostics(json: string): void {
    const { state } = this.#view;
    const problems = JSON.parse(json) as Problem[];
    const diagnostics = problems.map((problem) => toDiagnostic(state.doc, problem));
    this.#view.dispatch(setDiagnostics(state, diagnostics));
  }

  setLit(json: string): void {
    const lit = JSON.parse(json) as Lit;
    this.#view.dispatch({ effects: replaceLit(lit) });
    // Pointing also comes through here, and must not undo the user's own scrolling.
    const [line] = lit.current;
    if (line !== undefined && line !== this.#currentLine) this.#scrollPaneTo(line, 1);
    this.#currentLine = line;
  }

  reveal(line: number, column: number): void {
    this.#view.dispatch({ selection: { anchor: offsetOf(this.#view.state.doc, line, column) } });
    this.#view.focus();
    this.#scrollPaneTo(line, column);
  }

  destroy(): void {
    this.#view.destroy();
  }

  /** Scrolls only the editor to a line. CodeMirror's `scrollIntoView` would scroll the page too. */
  #scrollPaneTo(line: number, column: number): void {
    this.#view.requestMeasure({
      read: (view): number => {
        const { scrollTop, clientHeight } = view.scrollDOM;
        const block = view.lineBlockAt(offsetOf(view.state.doc, line, column));
        const top = block.top + view.documentPadding.top;
        const isInView = top >= scrollTop && top + block.height <= scrollTop + clientHeight;
        return isInView ? scrollTop : top - Math.max(0, clientHeight - block.height) / 2;
      },
      write: (scrollTop, view): void => {
        view.scrollDOM.scrollTop = scrollTop;
      },
    });
  }
}
