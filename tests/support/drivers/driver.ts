// Playwright drives only its own builds of Firefox and WebKit. These tests use the system's, each
// through a small driver.

/** One window of a browser. */
export interface Driver {
  /** Loads a page, in which the later calls then act. */
  open(url: string): Promise<void>;
  /** Makes the later calls act in the frame that `script` finds. */
  enterFrame(script: () => Element | null | undefined): Promise<void>;
  /** Runs a function in the page. It can use nothing from around it. */
  evaluate<Result>(script: () => Result): Promise<Result>;
  click(selector: string): Promise<void>;
  /** Presses the keys of `text`, one by one. */
  type(text: string): Promise<void>;
  screenshot(): Promise<Uint8Array>;
  close(): Promise<void>;
}

export const WINDOW = { width: 1440, height: 900 } as const;
