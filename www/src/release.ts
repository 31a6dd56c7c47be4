// Finds and loads the files of the release that this script belongs to.

// Only set while the script first runs.
const scriptAddress: string = (document.currentScript as HTMLScriptElement).src;

/** Counts the bytes of wasm that have arrived. xtask fills in its maximum. */
export const progressBar: HTMLProgressElement | null = document.querySelector(".boot-progress");

export function releaseFile(name: string): URL {
  return new URL(name, scriptAddress);
}

export function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

async function showProgress(response: Response): Promise<void> {
  const reader = response.body?.getReader();
  for (let chunk = await reader?.read(); chunk?.value; chunk = await reader?.read()) {
    if (progressBar) progressBar.value += chunk.value.length;
  }
}

/** Downloads and compiles a module. The error of a failure names the file. */
export async function compileWasm(name: string): Promise<WebAssembly.Module> {
  try {
    const response = await fetch(releaseFile(name));
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    // A download that breaks off also fails the compilation, which reports it.
    showProgress(response.clone()).catch(() => undefined);
    // Compiling during the download needs the right MIME type, which not every host sends.
    return await (response.headers.get("Content-Type") === "application/wasm"
      ? WebAssembly.compileStreaming(response)
      : WebAssembly.compile(await response.arrayBuffer()));
  } catch (cause) {
    throw new Error(`${name} could not be loaded (${reasonOf(cause)})`, { cause });
  }
}
