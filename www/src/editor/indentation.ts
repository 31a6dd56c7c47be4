// Automatic indentation. Blocks without braces get their meaning from indentation, so a new line
// keeps that of the line before unless the text clearly opens or closes a block.

import {
  type IndentContext,
  indentOnInput,
  indentService,
  indentUnit,
  matchBrackets,
} from "@codemirror/language";
import type { Extension } from "@codemirror/state";

const STRING_OR_COMMENT = /"(?:[^"\\]|\\.)*"|\/\*.*?\*\/|(?:\/\/|#).*/g;
// A colon opens a block only after a head: elsewhere it ends a label.
const OPENS_BLOCK =
  /(?:[{([]|\b(?:then|do|else)|\b(?:if|elif|else|while|for|do|def|proc)\b.*:)\s*$/i;

/** The indentation of the line that opened the bracket which the line at `offset` starts with. */
function closingIndentation(context: IndentContext, offset: number): number | undefined {
  const bracket = context.textAfterPos(offset).search(/(?<=^\s*)[})\]]/);
  if (bracket < 0) return undefined;
  const opening = matchBrackets(context.state, offset + bracket + 1, -1)?.end;
  return opening && context.lineIndent(opening.from, -1);
}

/** The last line before `offset`, as if the line break being typed were already there. */
function lineBefore(context: IndentContext, offset: number): { text: string; from: number } {
  if (context.simulatedBreak === offset) {
    const { text, from } = context.state.doc.lineAt(offset);
    return { text: text.slice(0, offset - from), from };
  }
  return context.lineAt(Math.max(offset - 1, 0), -1);
}

function indentationAt(context: IndentContext, offset: number): number {
  if (offset === 0) return 0;
  const closing = closingIndentation(context, offset);
  if (closing !== undefined) return closing;
  const { text, from } = lineBefore(context, offset);
  const opensBlock = OPENS_BLOCK.test(text.replace(STRING_OR_COMMENT, ""));
  return context.lineIndent(from) + (opensBlock ? context.unit : 0);
}

export const indentation: Extension = [
  indentUnit.of("    "),
  indentService.of(indentationAt),
  indentOnInput(),
];
