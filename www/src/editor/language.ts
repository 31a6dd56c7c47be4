// Highlighting. It only splits the text into words: the grammar itself lives in Rust.

import {
  StreamLanguage,
  type StringStream,
  syntaxHighlighting,
  syntaxTree,
} from "@codemirror/language";
import type { EditorState, Extension } from "@codemirror/state";
import { tagHighlighter, tags } from "@lezer/highlight";
import type { Vocabulary } from "./vocabulary";

/** A name, as the source of a regular expression with the `u` flag. */
export const NAME = String.raw`[\p{L}_][\p{L}\p{M}\p{N}_]*`;

const WORD = new RegExp(`^${NAME}`, "u");
// A point needs a digit after it, so that `0..n` stays a range.
const NUMBER = /^(?:\d+(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?/i;
const STRING = /^"(?:[^"\\]|\\.)*"?/;
const LINE_COMMENT = /^(?:\/\/|#).*/;

interface LexerState {
  inBlockComment: boolean;
}

function nextToken(stream: StringStream, state: LexerState, vocabulary: Vocabulary): string | null {
  if (state.inBlockComment || stream.match("/*")) {
    state.inBlockComment = !stream.match(/^.*?\*\//);
    if (state.inBlockComment) stream.skipToEnd();
    return "comment";
  }
  if (stream.eatSpace() || stream.match("..")) return null;
  if (stream.match(LINE_COMMENT)) return "comment";
  // A type of their own keeps brackets inside strings from matching those outside.
  if (stream.match(STRING)) return "string";
  if (stream.match(NUMBER)) return "literal";
  if (stream.match(/^[∧∨¬]/)) return "keyword";
  if (stream.match(WORD)) return vocabulary.role(stream.current(), stream.string.slice(stream.pos));
  stream.next();
  return null;
}

/** Whether the character before `offset` is in a comment or a string. */
export function isInProse(state: EditorState, offset: number): boolean {
  return ["comment", "string"].includes(syntaxTree(state).resolveInner(offset, -1).name);
}

export function language(vocabulary: Vocabulary): Extension {
  return [
    StreamLanguage.define<LexerState>({
      name: "pslice",
      startState: () => ({ inBlockComment: false }),
      token: (stream, state) => nextToken(stream, state, vocabulary),
      languageData: {
        commentTokens: { line: "//", block: { open: "/*", close: "*/" } },
        indentOnInput: /^\s*\}$/,
      },
    }),
    syntaxHighlighting(
      tagHighlighter([
        { tag: tags.keyword, class: "cm-keyword" },
        { tag: tags.standard(tags.variableName), class: "cm-builtin" },
        { tag: tags.literal, class: "cm-literal" },
        { tag: tags.comment, class: "cm-comment" },
      ]),
    ),
  ];
}
