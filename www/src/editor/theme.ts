// The editor's look. Every colour is one of the page's CSS variables, so one theme serves for light
// and dark. The font size is inherited, and the editor fills a parent that has a height.

import type { Extension } from "@codemirror/state";
import { EditorView } from "@codemirror/view";

type Rules = Parameters<typeof EditorView.theme>[0];

const frame: Rules = {
  "&": { height: "100%", color: "var(--ink)", backgroundColor: "var(--surface)" },
  // The caret shows the focus.
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { overflow: "auto", fontFamily: "var(--mono)", lineHeight: "1.65" },
  ".cm-content": { padding: "0.6em 0", caretColor: "var(--ink)" },
  ".cm-content ::selection": { backgroundColor: "var(--selection)" },
  // The hanging indent tells a wrapped line from a new one.
  ".cm-line": {
    padding: "0 0.6em 0 calc(0.4em + 2ch + var(--indent, 0ch))",
    textIndent: "calc(-2ch - var(--indent, 0ch))",
  },
  ".cm-gutters": { border: "none", color: "var(--muted)", backgroundColor: "var(--surface)" },
  ".cm-lineNumbers .cm-gutterElement": { minWidth: "3ch", padding: "0 0.5ch" },
};

const text: Rules = {
  ".cm-keyword": { color: "var(--syntax-keyword)" },
  ".cm-builtin": { color: "var(--syntax-builtin)" },
  ".cm-literal": { color: "var(--syntax-literal)" },
  ".cm-comment": { color: "var(--syntax-comment)" },
  ".cm-specialChar": { color: "var(--danger)" },
  ".cm-line-dropped, .cm-line-dropped span": { color: "var(--muted)" },
  ".cm-line-pointed": { backgroundColor: "var(--lit)" },
  ".cm-line-current": { backgroundColor: "var(--current)" },
  "&.cm-focused .cm-matchingBracket": {
    backgroundColor: "transparent",
    outline: "1px solid var(--border)",
    borderRadius: "2px",
  },
  "&.cm-focused .cm-nonmatchingBracket": { backgroundColor: "transparent", color: "var(--danger)" },
};

const badges: Rules = {
  // A fixed width, so that the text stays put when badges come and go.
  ".cm-badges": { width: "2.5em" },
  ".cm-badges .cm-gutterElement": { textAlign: "right" },
  ".cm-badge": {
    display: "inline-block",
    boxSizing: "border-box",
    width: "2.4em",
    border: "1px solid",
    borderRadius: "0.35em",
    font: "600 0.8em / 1.45 var(--sans)",
    textAlign: "center",
    cursor: "pointer",
  },
  ".cm-badge-q": { color: "var(--q)", backgroundColor: "var(--q-soft)" },
  ".cm-badge-q0": { color: "var(--q0)", backgroundColor: "var(--q0-soft)", borderStyle: "dashed" },
  ".cm-badge-out": {
    color: "var(--out)",
    backgroundColor: "var(--out-soft)",
    borderStyle: "dotted",
  },
};

/**
 * An underline in longhand properties, as the Safari that we support takes only a line in the
 * `text-decoration` shorthand.
 */
function underline(style: string, colour: string, thickness: string): Rules[string] {
  return {
    textDecorationLine: "underline",
    textDecorationStyle: style,
    textDecorationColor: colour,
    textDecorationThickness: thickness,
  };
}

const problems: Rules = {
  ".cm-lintRange.cm-lintRange-error, .cm-lintRange.cm-lintRange-warning": {
    backgroundImage: "none",
    textDecorationSkipInk: "none",
    textUnderlineOffset: "0.25em",
  },
  ".cm-lintRange-warning": underline("dotted", "var(--q0)", "2px"),
  ".cm-lintRange-error": underline("wavy", "var(--danger)", "1px"),
  ".cm-lintPoint:after": { borderBottomColor: "var(--danger)" },
  ".cm-lintPoint-warning:after": { borderBottomColor: "var(--q0)" },
  ".cm-diagnostic": { padding: "0.4em 0.7em" },
  ".cm-diagnostic-error": { borderLeft: "3px solid var(--danger)" },
  ".cm-diagnostic-warning": { borderLeft: "3px solid var(--q0)" },
  ".cm-problem-hint": { color: "var(--muted)" },
};

const tooltips: Rules = {
  ".cm-tooltip": {
    maxWidth: "min(32em, 90vw)",
    border: "1px solid var(--border)",
    borderRadius: "6px",
    color: "var(--ink)",
    backgroundColor: "var(--raised)",
    fontFamily: "var(--sans)",
    lineHeight: "1.45",
  },
  ".cm-tooltip-section:not(:first-child)": { borderTop: "1px solid var(--line)" },
  ".cm-tooltip.cm-tooltip-autocomplete > ul": { borderRadius: "5px", fontFamily: "var(--mono)" },
  ".cm-tooltip.cm-tooltip-autocomplete > ul > li": { padding: "0.25em 0.7em" },
  ".cm-tooltip.cm-tooltip-autocomplete > ul > li[aria-selected]": {
    color: "var(--ink)",
    backgroundColor: "var(--selection)",
  },
  ".cm-completionMatchedText": { fontWeight: "700", textDecoration: "none" },
  ".cm-tooltip.cm-completionInfo": { padding: "0" },
  ".cm-help": { padding: "0.4em 0.7em" },
  ".cm-help-signature": { color: "var(--syntax-builtin)", fontFamily: "var(--mono)" },
};

export const theme: Extension = EditorView.theme({
  ...frame,
  ...text,
  ...badges,
  ...problems,
  ...tooltips,
});
