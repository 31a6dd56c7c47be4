// Shows the program as plain text until the editor has loaded, and then passes everything on to it.

import type { Editor as LoadedEditor } from "./editor/editor";
import { releaseFile } from "./release";
import { secondStage } from "./staging";

type Module = typeof import("./editor/editor");

export const editorModule: Promise<Module> = secondStage.then(
  () => import(releaseFile("editor.js").href) as Promise<Module>,
);

export class Editor implements Pick<LoadedEditor, keyof LoadedEditor> {
  readonly #standIn: HTMLPreElement = document.createElement("pre");
  /** The last call of each kind, until there is an editor to take it. */
  readonly #waiting = new Map<keyof LoadedEditor, (editor: LoadedEditor) => void>();
  #loaded: LoadedEditor | undefined;

  constructor(...parameters: ConstructorParameters<typeof LoadedEditor>) {
    const [parent, text, ...rest] = parameters;
    this.#standIn.className = "editor-stand-in";
    this.#standIn.textContent = text;
    parent.append(this.#standIn);
    const takeOver = (module: Module): void => {
      const editor = new module.Editor(parent, this.#standIn.textContent, ...rest);
      this.#standIn.remove();
      this.#loaded = editor;
      for (const call of this.#waiting.values()) call(editor);
    };
    // The page as a whole reports a failure to load.
    editorModule.then(takeOver, () => undefined);
  }

  setText(text: string): void {
    if (this.#loaded) this.#loaded.setText(text);
    else this.#standIn.textContent = text;
  }

  setReadOnly(readOnly: boolean): void {
    this.#call("setReadOnly", readOnly);
  }

  setMarks(json: string): void {
    this.#call("setMarks", json);
  }

  setDiagnostics(json: string): void {
    this.#call("setDiagnostics", json);
  }

  setLit(json: string): void {
    this.#call("setLit", json);
  }

  reveal(line: number, column: number): void {
    this.#call("reveal", line, column);
  }

  destroy(): void {
    this.#call("destroy");
  }

  #call<Name extends keyof LoadedEditor>(
    name: Name,
    ...values: Parameters<LoadedEditor[Name]>
  ): void {
    const call = (editor: LoadedEditor): void => {
      Reflect.apply(editor[name], editor, values);
    };
    if (this.#loaded) call(this.#loaded);
    else this.#waiting.set(name, call);
  }
}
