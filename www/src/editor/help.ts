// Completion and hover help for the built-in words.

import {
  acceptCompletion,
  autocompletion,
  type Completion,
  type CompletionSource,
} from "@codemirror/autocomplete";
import type { Extension } from "@codemirror/state";
import { type EditorView, hoverTooltip, keymap, type Tooltip } from "@codemirror/view";
import { textElement } from "./dom";
import { isInProse, NAME } from "./language";
import type { Entry, Vocabulary } from "./vocabulary";

const NAME_AT_END = new RegExp(`${NAME}$`, "u");
const WHOLE_NAME = new RegExp(`^${NAME}$`, "u");
/** Most variables have one-letter names, and typing one should not open a list. */
const LETTERS_BEFORE_OFFERING = 2;

function describe({ signature, doc }: Entry): HTMLElement {
  const element = textElement("div", "cm-help");
  element.append(textElement("div", "cm-help-signature", signature), doc);
  return element;
}

function completions(vocabulary: Vocabulary): CompletionSource {
  const options = vocabulary.entries.map((entry): Completion => ({
    label: entry.name,
    info: () => describe(entry),
  }));
  return ({ state, pos, explicit }) => {
    if (state.readOnly || isInProse(state, pos)) return null;
    const line = state.doc.lineAt(pos);
    const typed = NAME_AT_END.exec(line.text.slice(0, pos - line.from))?.[0] ?? "";
    if (!explicit && typed.length < LETTERS_BEFORE_OFFERING) return null;
    return { from: pos - typed.length, options, validFor: WHOLE_NAME };
  };
}

function helpAt(vocabulary: Vocabulary, { state }: EditorView, offset: number): Tooltip | null {
  const range = state.wordAt(offset);
  if (!range || isInProse(state, range.to)) return null;
  const word = state.sliceDoc(range.from, range.to);
  const rest = state.sliceDoc(range.to, state.doc.lineAt(range.to).to);
  const entry = vocabulary.entry(word);
  if (!entry || vocabulary.role(word, rest) === "variable") return null;
  return { pos: range.from, end: range.to, above: true, create: () => ({ dom: describe(entry) }) };
}

export function help(vocabulary: Vocabulary): Extension {
  return [
    // Nothing is selected until an arrow key is pressed, so Enter and Tab keep their usual jobs.
    autocompletion({ override: [completions(vocabulary)], selectOnOpen: false, icons: false }),
    keymap.of([{ key: "Tab", run: acceptCompletion }]),
    hoverTooltip((view, offset) => helpAt(vocabulary, view, offset), { hideOnChange: true }),
  ];
}
