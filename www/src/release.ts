// Finds and loads the files of the release that this script belongs to.

// Only set while the script first runs.
const scriptAddress: string = (document.currentScript as HTMLScriptElement).src;

export function releaseFile(name: string): URL {
  return new URL(name, scriptAddress);
}

export async function compileWasm(name: string): Promise<WebAssembly.Module> {
  const response = await fetch(releaseFile(name));
  if (!response.ok) {
    throw new Error(`the server answered ${response.status} for ${name}`);
  }
  // Compiling during the download needs the right MIME type, which not every host sends.
  return response.headers.get("Content-Type") === "application/wasm"
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer());
}
