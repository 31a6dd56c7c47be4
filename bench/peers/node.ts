// Times WebPPL or our npm package on one program, and prints the seconds and the answer as JSON.

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type * as pslice from "../../www/package/node.js";

type Work = () => Promise<unknown>;

interface WebPpl {
  compile(source: string): unknown;
  prepare(compiled: unknown, done: (store: unknown, result: unknown) => void): { run(): void };
}

/** The same rule as in bench/src/timing.rs. */
async function best(work: Work): Promise<{ seconds: number; answer: unknown }> {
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
function webppl(folder: string, source: string, read: (result: unknown) => unknown): Work {
  const load = createRequire(import.meta.url);
  const peer = load(resolve(folder)) as WebPpl;
  const util = load(resolve(folder, "src/util")) as { seedRNG(seed: number): void };
  const compiled = peer.compile(source);
  return () =>
    new Promise((answer) => {
      util.seedRNG(1);
      peer
        .prepare(compiled, (_, result) => {
          answer(read(result));
        })
        .run();
    });
}

async function work([tool, location = "", program = "", samples]: string[]): Promise<Work> {
  const source = readFileSync(program, "utf8");
  if (tool === "webppl-chains") return webppl(location, source, (chains) => chains);
  if (tool === "webppl") {
    return webppl(location, source, (score) => ({ true: String(Math.exp(Number(score))) }));
  }
  const { run, sample } = (await import(pathToFileURL(location).href)) as typeof pslice;
  if (tool === "pslice-sample") return () => sample(source, { samples: Number(samples) });
  return async () => {
    const result = await run(source);
    const outcomes = result.exact ? result.outcomes : [];
    return Object.fromEntries(outcomes.map(({ value, probability }) => [value, probability]));
  };
}

console.log(JSON.stringify(await best(await work(process.argv.slice(2)))));
