// Times WebPPL or our npm package on one program, and prints the seconds and the answer as JSON.

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type * as pslice from "../../www/package/node.js";

type Answer = Record<string, string>;

interface WebPpl {
  compile(source: string): unknown;
  prepare(compiled: unknown, done: (store: unknown, score: number) => void): { run(): void };
}

/** The same rule as in bench/src/timing.rs. */
async function best(work: () => Promise<Answer>): Promise<{ seconds: number; answer: Answer }> {
  const times: number[] = [];
  for (;;) {
    const [wall, processor] = [performance.now(), process.cpuUsage()];
    const answer = await work();
    const { user, system } = process.cpuUsage(processor);
    times.push(Math.min((performance.now() - wall) / 1e3, (user + system) / 1e6));
    const total = times.reduce((sum, time) => sum + time);
    if (times.length === 100 || total > (times.length >= 3 ? 1 : 3)) {
      return { seconds: Math.min(...times), answer };
    }
  }
}

/** Compiling is left out of WebPPL's time, though parsing is part of ours. */
function webppl(folder: string, source: string): () => Promise<Answer> {
  const peer = createRequire(import.meta.url)(resolve(folder)) as WebPpl;
  const compiled = peer.compile(source);
  return () =>
    new Promise((answer) => {
      peer
        .prepare(compiled, (_, score) => {
          answer({ true: String(Math.exp(score)) });
        })
        .run();
    });
}

async function ours(entry: string, source: string): Promise<() => Promise<Answer>> {
  const { run } = (await import(pathToFileURL(entry).href)) as typeof pslice;
  return async () => {
    const result = await run(source);
    const outcomes = result.exact ? result.outcomes : [];
    return Object.fromEntries(outcomes.map(({ value, probability }) => [value, probability]));
  };
}

const [tool, location = "", program = ""] = process.argv.slice(2);
const source = readFileSync(program, "utf8");
const work = tool === "webppl" ? webppl(location, source) : await ours(location, source);
console.log(JSON.stringify(await best(work)));
