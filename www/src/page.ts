// Starts the playground.

import startApp from "pslice-wasm/app.js";
import { engineModule } from "./engine";
import { compileWasm, progressBar, reasonOf, releaseFile } from "./release";

async function boot(): Promise<void> {
  const app = compileWasm("app.wasm").then((module) => startApp({ module_or_path: module }));
  await Promise.all([app, engineModule]).finally(() => progressBar?.remove());
}

async function keepForOffline(): Promise<void> {
  // A frame stores nothing in the browser of another site's reader.
  if (window.parent !== window) return;
  try {
    await navigator.serviceWorker.register(releaseFile("../service-worker.js"));
  } catch {
    // Plain HTTP and blocked storage allow no service worker. Only offline use is lost.
  }
}

function advice(error: unknown): string {
  if (location.protocol === "file:") {
    return "Browsers do not run it from a folder on disk: put the folder on any web server.";
  }
  if (!("WebAssembly" in window)) {
    return "It needs WebAssembly, which this browser lacks or has switched off.";
  }
  if (/content.security.policy|CSP/i.test(reasonOf(error))) {
    return "The site's content security policy must allow 'wasm-unsafe-eval'.";
  }
  return `${reasonOf(error)}. Check your connection and reload the page.`;
}

/** Shows a message above the app, in place of any earlier one. */
function showFailure(text: string): void {
  const message = document.createElement("p");
  message.className = "boot-message";
  message.setAttribute("role", "alert");
  message.textContent = text;
  for (const earlier of document.querySelectorAll(".boot-message")) earlier.remove();
  document.body.prepend(message);
}

/** After a trap in the app's own module the page stays on show, but no longer reacts. */
function reportTrap(error: unknown): void {
  if (!("WebAssembly" in window && error instanceof WebAssembly.RuntimeError)) return;
  showFailure(`The page crashed (${error.message}), which is a bug in pslice. Reload it to go on.`);
}

addEventListener("error", ({ error }) => {
  reportTrap(error);
});
addEventListener("unhandledrejection", ({ reason }) => {
  reportTrap(reason);
});

boot().then(keepForOffline, (error: unknown) => {
  console.error(error);
  showFailure(`pslice could not start. ${advice(error)}`);
});
