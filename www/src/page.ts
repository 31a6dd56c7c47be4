// Starts the playground.

import startApp from "pslice-wasm/app.js";
import { engineModule } from "./engine";
import { editorModule } from "./lazy-editor";
import { compileWasm, releaseFile } from "./release";

async function boot(): Promise<void> {
  const app = compileWasm("app.wasm").then((module) => startApp({ module_or_path: module }));
  await Promise.all([app, engineModule, editorModule]);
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

function advice(): string {
  if (location.protocol === "file:") {
    return "Browsers do not run it from a folder on disk: put the folder on any web server.";
  }
  if (!("WebAssembly" in window)) {
    return "It needs WebAssembly, which this browser lacks or has switched off.";
  }
  return (
    "Check your connection and reload the page. If the site has a content security policy, " +
    "that must allow 'wasm-unsafe-eval'."
  );
}

function showFailure(error: unknown): void {
  console.error(error);
  const message = document.createElement("p");
  message.className = "boot-message";
  message.setAttribute("role", "alert");
  message.textContent = `pslice could not start. ${advice()}`;
  document.querySelector(".boot-loading")?.remove();
  document.body.prepend(message);
}

boot().then(keepForOffline, showFailure);
