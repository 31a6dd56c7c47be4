// Finds the features in CSS and in scripts that a browser of our `browserslist` lacks, by MDN's
// compatibility data. A feature is named by its path in that data, such as `css.selectors.has`.

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type { BrowserName, CompatData, Identifier } from "@mdn/browser-compat-data";
import { type CssNode, parse, walk } from "css-tree";
import ts from "typescript";
import { CHECKOUT } from "./tools";

const data = createRequire(import.meta.url)("@mdn/browser-compat-data") as CompatData;

const { browserslist } = JSON.parse(readFileSync(join(CHECKOUT, "package.json"), "utf8")) as {
  browserslist: string[];
};

function at(path: string): Identifier | undefined {
  return path
    .split(".")
    .reduce<Identifier | undefined>((parent, key) => parent?.[key], data as unknown as Identifier);
}

/** Whether an oldest browser lacks the feature. A path that the data does not have is no feature. */
export function isLacking(path: string): boolean {
  const support = at(path)?.__compat?.support;
  const supports = (target: string): boolean => {
    const [browser, oldest] = target.split(" >= ") as [BrowserName, string];
    const isLater = (version: string): boolean =>
      version.replace("≤", "").localeCompare(oldest, "en", { numeric: true }) > 0;
    return [support?.[browser] ?? []]
      .flat()
      .some(
        ({ version_added: added, version_removed: removed, flags, prefix, alternative_name }) =>
          !(flags ?? prefix ?? alternative_name) &&
          added !== false &&
          !isLater(added) &&
          (removed === undefined || isLater(removed)),
      );
  };
  return support !== undefined && !browserslist.every(supports);
}

function children(path: string): string[] {
  return Object.keys(at(path) ?? {}).map((key) => `${path}.${key}`);
}

/** The data files a CSS function or unit at the top of `css.types`, or under its type. */
const CSS_TYPES: readonly string[] = ["css.types", ...children("css.types")];

function cssPaths(node: CssNode, property: string | undefined): string[] {
  switch (node.type) {
    case "Atrule":
      return [`css.at-rules.${node.name}`];
    case "Feature":
      return [`css.at-rules.media.${node.name}`];
    case "NestingSelector":
      return ["css.selectors.nesting"];
    case "PseudoClassSelector":
    case "PseudoElementSelector":
      return [`css.selectors.${node.name}`];
    case "Declaration":
      return [`css.properties.${node.property}`];
    case "Identifier":
      return [`css.properties.${property ?? ""}.${node.name}`];
    case "Dimension":
      return [`css.types.length.${node.unit}`];
    case "Function": {
      // A function that several types have, such as `path()`, counts if any of them is supported.
      const paths = CSS_TYPES.map((type) => `${type}.${node.name}`).filter(at);
      return paths.every(isLacking) ? paths : [];
    }
    default:
      return [];
  }
}

/** The lacking features that a style sheet uses. Those with a vendor's prefix are left out. */
export function lackingInCss(css: string): string[] {
  const paths = new Set<string>();
  walk(parse(css, { parseCustomProperty: true }), function (node) {
    for (const path of cssPaths(node, this.declaration?.property)) paths.add(path);
  });
  return [...paths].filter((path) => !/\.-(webkit|moz)-/.test(path) && isLacking(path));
}

/** The paths under which the data may file something that TypeScript's own library declares. */
function scriptPaths(declaration: ts.Declaration, name: string, receiver: string): string[] {
  const { parent } = declaration;
  const owners = ts.isInterfaceDeclaration(parent) ? [parent.name.text, receiver] : [receiver];
  const names = owners.map((owner) => `${owner.replace(/^Readonly|Constructor$/, "")}.${name}`);
  if (receiver === "") names.push(name, `Window.${name}`);
  return names.flatMap((each) => [
    `api.${each}`,
    `api.${each}_static`,
    `javascript.builtins.${each}`,
  ]);
}

/** The lacking globals, methods and properties that the files of a TypeScript project use. */
export function lackingInScripts(configFile: string): string[] {
  const { config } = ts.readConfigFile(configFile, (path) => ts.sys.readFile(path)) as {
    config: unknown;
  };
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, dirname(configFile));
  const program = ts.createProgram(fileNames, options);
  const checker = program.getTypeChecker();
  const paths = new Set<string>();
  const visit = (node: ts.Node): void => {
    if (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node)) return;
    ts.forEachChild(node, visit);
    if (!ts.isIdentifier(node)) return;
    const { parent } = node;
    const object =
      ts.isPropertyAccessExpression(parent) && parent.name === node && parent.expression;
    // `URL.parse` is filed under the object's own name, and `url.href` under that of its type.
    const receivers = object
      ? [object.getText(), checker.getTypeAtLocation(object).getSymbol()?.name ?? "?"]
      : [""];
    for (const declaration of checker.getSymbolAtLocation(node)?.declarations ?? []) {
      if (!program.isSourceFileDefaultLibrary(declaration.getSourceFile())) continue;
      const found = receivers.flatMap((receiver) => scriptPaths(declaration, node.text, receiver));
      for (const path of found) paths.add(path);
    }
  };
  for (const name of fileNames) program.getSourceFile(name)?.forEachChild(visit);
  return [...paths].filter(isLacking);
}

/**
 * The lacking methods and properties that a wasm module imports through wasm-bindgen. An import
 * does not name its interface, so it counts only if every interface with such a member lacks it.
 */
export function lackingInImports(module: WebAssembly.Module): string[] {
  const owners = [...children("api"), ...children("javascript.builtins")];
  return WebAssembly.Module.imports(module).flatMap(({ name }) => {
    const member = /^__wbg_([a-zA-Z]+)_[0-9a-f]+$/.exec(name)?.[1] ?? "?";
    const paths = owners
      .flatMap((owner) => [`${owner}.${member}`, `${owner}.${member}_static`])
      .filter(at);
    return paths.every(isLacking) ? paths : [];
  });
}
