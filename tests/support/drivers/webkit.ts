// WebKitGTK's MiniBrowser, through plain WebDriver. It has no headless mode, so it gets a virtual
// display.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect } from "@playwright/test";
import { StaticHost } from "../static-host";
import { type Driver, WINDOW } from "./driver";

/** The key under which WebDriver gives an element's id. */
const ELEMENT = "element-6066-11e4-a52e-4f735466cecf";

async function freeOrigin(): Promise<URL> {
  const host = await StaticHost.start({});
  await host.stop();
  return new URL(host.origin);
}

async function send<Value>(url: string, method: string, parameters?: object): Promise<Value> {
  const response = await fetch(url, { method, body: parameters && JSON.stringify(parameters) });
  const { value } = (await response.json()) as { value: Value };
  if (!response.ok) throw new Error(`${method} ${url}: ${JSON.stringify(value)}`);
  return value;
}

/** Starts a browser with the WebDriver server at `origin`. `stop` ends that server. */
async function startSession(origin: string, stop: () => void): Promise<Driver> {
  await expect(() => send(`${origin}/status`, "GET")).toPass();
  const { sessionId } = await send<{ sessionId: string }>(`${origin}/session`, "POST", {
    capabilities: {},
  });
  const session = `${origin}/session/${sessionId}`;
  const post = <Value = undefined>(path: string, parameters: object = {}): Promise<Value> =>
    send(`${session}/${path}`, "POST", parameters);
  const evaluate = <Result>(script: () => Result): Promise<Result> =>
    post("execute/sync", { script: `return (${String(script)})()`, args: [] });

  await post("window/rect", WINDOW);
  return {
    open: (url) => post("url", { url }),
    async enterFrame(script) {
      const id = await evaluate(script);
      if (!id) throw new Error("There is no such frame.");
      await post("frame", { id });
    },
    evaluate,
    async click(selector) {
      const query = { using: "css selector", value: selector };
      const found = await post<{ [ELEMENT]: string }>("element", query);
      await post(`element/${found[ELEMENT]}/click`);
    },
    async type(text) {
      const actions = Array.from(text).flatMap((value) => [
        { type: "keyDown", value },
        { type: "keyUp", value },
      ]);
      await post("actions", { actions: [{ type: "key", id: "keyboard", actions }] });
    },
    screenshot: async () =>
      Buffer.from(await send<string>(`${session}/screenshot`, "GET"), "base64"),
    close: () => send<undefined>(session, "DELETE").finally(stop),
  };
}

export async function startWebKit(driverPath: string): Promise<Driver> {
  // Xvfb picks a free display, and prints its number.
  const screen = `${WINDOW.width}x${WINDOW.height}x24`;
  const display = spawn("Xvfb", ["-displayfd", "1", "-screen", "0", screen], {
    stdio: ["ignore", "pipe", "ignore"],
  });
  const [number] = (await once(display.stdout, "data")) as [Buffer];
  const { origin, hostname, port } = await freeOrigin();
  const server = spawn(driverPath, [`--host=${hostname}`, `--port=${port}`], {
    env: { ...process.env, DISPLAY: `:${String(number).trim()}`, GDK_BACKEND: "x11" },
    stdio: "ignore",
  });
  const stop = (): void => {
    server.kill();
    display.kill();
  };
  return startSession(origin, stop).catch((error: unknown) => {
    stop();
    throw error;
  });
}
