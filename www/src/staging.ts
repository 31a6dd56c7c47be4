// The page loads in two stages: what the first picture needs, and then the editor and the engine.

let begin: () => void;

/** Settles when the second stage may start. */
export const secondStage: Promise<void> = new Promise((resolve) => {
  begin = resolve;
});

export function beginSecondStage(): void {
  begin();
}
