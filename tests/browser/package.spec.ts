// The packed npm package, installed outside the checkout as a user would install it.

import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type * as pslice from "../../www/package/browser";
import { expect, test } from "../support/fixtures";
import { expectOutcome, linkTo, P1, returning } from "../support/playground";
import { CHECKOUT, packed } from "../support/tools";

type Api = typeof pslice;

let project: string;

test.beforeAll(() => {
  project = mkdtempSync(join(tmpdir(), "pslice-package-"));
  writeFileSync(join(project, "package.json"), '{ "private": true, "type": "module" }');
  execFileSync("npm", ["install", "--offline", "--no-audit", packed(".tgz")], { cwd: project });
});

test.afterAll(() => {
  rmSync(project, { recursive: true, force: true });
});

/** Runs `task` in a Node process of its own, so it can use nothing but its arguments. */
function inNode(task: (api: Api, source: string) => unknown, source = ""): unknown {
  const script = `import * as api from "pslice";
    console.log(JSON.stringify(await (${task.toString()})(api, ${JSON.stringify(source)})));`;
  const printed = execFileSync(process.execPath, ["--input-type=module", "--eval", script], {
    cwd: project,
    encoding: "utf8",
  });
  return JSON.parse(printed);
}

test("the package exports what it promises and no more", () => {
  expect(inNode((api) => Object.keys(api))).toEqual([
    "ProgramError",
    "factor",
    "run",
    "sample",
    "slice",
  ]);
});

test("slice finds the pair of P₁, and its program runs", () => {
  const answer = inNode(async ({ slice, run }, source) => {
    const { nodes, program } = await slice(source);
    return { sets: nodes.map(({ set }) => set), returned: (await run(program)).mass.returned };
  }, P1);
  expect(answer).toEqual({ sets: ["q", "q0", "q0", "q"], returned: "1" });
});

test("slice takes options", () => {
  const pinned = "x ~ UniformInt(0, 3); observe(x == 2); return x;";
  expect(inNode(({ slice }, source) => slice(source, { simplify: true }), pinned)).toMatchObject({
    program: "return 2;\n",
  });
  expect(inNode(({ slice }, source) => slice(source, { method: "weak" }), P1)).toMatchObject({
    method: "weak",
    nodes: [{ set: "q" }, { set: "out" }, { set: "out" }, { set: "q" }],
  });
});

test("slice takes properties and assumptions", () => {
  expect(
    inNode(
      ({ slice }, source) =>
        slice(source, { method: "abstract", properties: ["x:sign"], assume: ["y > 0"] }),
      "input y; x = y; x = x + 1; return x;",
    ),
  ).toMatchObject({ program: "input y;\nx = y;\nreturn x;\n" });
});

test("factor takes a trace, and sample a seed", () => {
  const source = "input m; x ~ Normal(m, 1); y ~ Bernoulli(1/4); return x;";
  const answer = inNode(async ({ factor, sample }, text) => {
    const { network, density } = await factor(text, { inputs: { m: 2 }, trace: { x: 2, y: true } });
    const { mean = 0, samples } = await sample(text, { inputs: { m: 2 }, samples: 9000, seed: 5 });
    return { network, density, mean: mean.toFixed(0), samples };
  }, source);
  expect(answer).toEqual({ network: "bayesian", density: "0.09974", mean: "2", samples: 9000 });
});

test("run takes inputs", () => {
  const source = "input n = 1;\ninput p = 1/2;\nc ~ Bernoulli(p);\nobserve(c);\nreturn n;";
  expect(
    inNode(({ run }, source) => run(source, { inputs: { n: 7, p: "1/3" } }), source),
  ).toMatchObject({
    exact: true,
    outcomes: [{ value: "7", mass: "1/3", probability: "1" }],
  });
});

test("a faulty program throws a ProgramError, and the next call works", () => {
  const answer = inNode(async ({ run, ProgramError }, source) => {
    const error = await run("x = 1;\nreturn x +* 2;").catch((thrown: unknown) => thrown);
    return {
      errors: error instanceof ProgramError && error.errors,
      next: (await run(source)).exact,
    };
  }, P1);
  expect(answer).toMatchObject({ errors: [{ line: 2 }], next: true });
});

test("the grading script in the instructors' guide grades", () => {
  const guide = readFileSync(join(CHECKOUT, "docs/teaching/instructors.md"), "utf8");
  const script = /```js\n(\/\/ grade\.mjs.*?)```/s.exec(guide)?.[1] ?? "";
  const files = {
    "grade.mjs": script,
    "ada.pslice": "x ~ UniformInt(1, 8);\nobserve(x <= 6);\nreturn x;",
    "bob.pslice": "x ~ UniformInt(0, 5);\nreturn x;",
    "cyd.pslice": "return x +* 2;",
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(project, name), text);
  const printed = execFileSync(process.execPath, Object.keys(files), {
    cwd: project,
    encoding: "utf8",
  });
  expect(printed).toMatch(/^ada.pslice: pass\nbob.pslice: fail\ncyd.pslice: 1:\d+: /);
});

test("the types accept a right call and refuse a wrong one", () => {
  writeFileSync(
    join(project, "typed.ts"),
    `import { run, slice, type SliceNode } from "pslice";
     export const nodes: SliceNode[] = (await slice("", { loops: "keep" })).nodes;
     // @ts-expect-error
     await slice("", { method: "best" });
     // @ts-expect-error: only an exact result has probabilities.
     (await run("")).outcomes[0].probability;`,
  );
  const compiler = join(CHECKOUT, "node_modules/typescript/bin/tsc");
  const flags = ["--strict", "--noEmit", "--module", "nodenext", "typed.ts"];
  const { status, stdout } = spawnSync(process.execPath, [compiler, ...flags], {
    cwd: project,
    encoding: "utf8",
  });
  expect({ status, stdout }).toEqual({ status: 0, stdout: "" });
});

test("the API and the site work in a browser", async ({ page, serve }) => {
  const host = await serve({ folder: join(project, "node_modules/pslice") });
  await page.goto(`${host.url}site/index.html${linkTo(returning(5))}`);
  await expectOutcome(page, 5);
  const sliced = await page.evaluate(
    async ({ address, source }) => ((await import(address)) as Api).slice(source),
    { address: `${host.url}api/browser.js`, source: P1 },
  );
  expect(sliced.nodes.map(({ set }) => set)).toEqual(["q", "q0", "q0", "q"]);
});
