// Firefox, through WebDriver BiDi.

import { launch } from "puppeteer-core";
import { type Driver, WINDOW } from "./driver";

export async function startFirefox(executablePath: string): Promise<Driver> {
  const browser = await launch({
    browser: "firefox",
    executablePath,
    defaultViewport: WINDOW,
    extraPrefsFirefox: {
      "network.captive-portal-service.enabled": false,
      "network.connectivity-service.enabled": false,
    },
  });
  const page = await browser.newPage();
  let frame = page.mainFrame();
  return {
    async open(url) {
      await page.goto(url);
      frame = page.mainFrame();
    },
    async enterFrame(script) {
      const inner = await (await frame.evaluateHandle(script)).asElement()?.contentFrame();
      if (!inner) throw new Error("There is no such frame.");
      frame = inner;
    },
    evaluate: <Result>(script: () => Result) => frame.evaluate(script) as Promise<Result>,
    click: (selector) => frame.click(selector),
    type: (text) => page.keyboard.type(text),
    screenshot: () => page.screenshot(),
    close: () => browser.close(),
  };
}
