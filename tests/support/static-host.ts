// A plain static web host on a loopback port, and so on an origin, of its own.

import { readFile } from "node:fs/promises";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";

export interface HostOptions {
  /** The folder to serve. */
  folder?: string;
  /** Where the folder appears, with a slash at each end. */
  base?: string;
  /** Files to serve besides the folder's or in their place, by path under `base`. `null` hides one. */
  files?: Record<string, string | Uint8Array | null>;
  /** Headers for every response. */
  headers?: Record<string, string>;
  /** MIME types in place of the right ones, by extension. */
  types?: Record<string, string>;
}

const TYPES: Record<string, string> = {
  ".css": "text/css",
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
  ".woff2": "font/woff2",
};

export class StaticHost {
  /** Every path that was asked for, in order. */
  readonly requests: string[] = [];
  readonly #server: Server = createServer((request, response) => {
    void this.#respond(request, response);
  });
  #origin = "";

  /** A test may change `options` while the host runs. */
  private constructor(public options: HostOptions) {}

  static async start(options: HostOptions): Promise<StaticHost> {
    const host = new StaticHost(options);
    await new Promise<void>((resolve) => host.#server.listen(0, "127.0.0.1", resolve));
    host.#origin = `http://127.0.0.1:${(host.#server.address() as AddressInfo).port}`;
    return host;
  }

  get origin(): string {
    return this.#origin;
  }

  /** The address of the served folder, with a final slash. */
  get url(): string {
    return this.#origin + (this.options.base ?? "/");
  }

  async stop(): Promise<void> {
    const closed = new Promise((resolve) => this.#server.close(resolve));
    this.#server.closeAllConnections();
    await closed;
  }

  async #read(name: string): Promise<string | Uint8Array | null> {
    const { files, folder } = this.options;
    const given = files?.[name];
    if (given !== undefined) return given;
    return folder === undefined ? null : readFile(join(folder, name)).catch(() => null);
  }

  async #respond(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { base = "/", headers, types } = this.options;
    const { pathname } = new URL(request.url ?? "/", this.#origin);
    this.requests.push(pathname);
    const name = pathname.slice(base.length) + (pathname.endsWith("/") ? "index.html" : "");
    const body = pathname.startsWith(base) ? await this.#read(name) : null;
    if (body === null) {
      response.writeHead(404).end();
      return;
    }
    const type = { ...TYPES, ...types }[extname(name)] ?? "application/octet-stream";
    response.writeHead(200, { "Content-Type": type, ...headers }).end(body);
  }
}
