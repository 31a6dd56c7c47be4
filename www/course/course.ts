// The sample course page's own script: it sets one embed's program and listens to two.

import type { RunResult } from "../package/types";

type Playground = HTMLElement & { program: string };

function byId(id: string): HTMLElement {
  const element = document.getElementById(id);
  if (!element) throw new Error(`The page has no #${id}.`);
  return element;
}

const coin = byId("coin") as Playground;

for (const button of byId("evidence").querySelectorAll("button")) {
  button.addEventListener("click", (): void => {
    coin.program = coin.program.replace(/heads = \d+/, `heads = ${button.value}`);
  });
}

coin.addEventListener("pslice-result", (event): void => {
  const { result } = (event as CustomEvent<{ result: RunResult | null }>).detail;
  const biased =
    result?.exact && result.outcomes.find(({ value }) => ["true", "1"].includes(value));
  byId("belief").textContent = biased
    ? `The coin is biased with probability ${biased.probability}.`
    : "";
});

byId("exercise").addEventListener("pslice-solved", (event): void => {
  const { q } = (event as CustomEvent<{ q: number[] }>).detail;
  byId("verdict").textContent = `Solved: the slice keeps nodes ${q.join(", ")}.`;
});
