// The engine's errors and warnings, in CodeMirror's terms.

import type { Diagnostic } from "@codemirror/lint";
import type { Text } from "@codemirror/state";
import { textElement } from "./dom";
import { offsetOf } from "./places";

export interface Problem {
  line: number;
  column: number;
  endLine: number;
  /** The first column after the problem. */
  endColumn: number;
  message: string;
  hint?: string | null;
  severity: "error" | "warning";
}

export function toDiagnostic(doc: Text, problem: Problem): Diagnostic {
  const { message, hint, severity } = problem;
  const from = offsetOf(doc, problem.line, problem.column);
  const to = Math.max(from, offsetOf(doc, problem.endLine, problem.endColumn));
  const renderMessage = (): Node => {
    const element = textElement("span", "cm-problem", message);
    if (hint) element.append(textElement("div", "cm-problem-hint", hint));
    return element;
  };
  return { from, to, severity, message, renderMessage };
}
