// The language's built-in words. The engine lists the standard ones; the papers' spellings of them
// are added here. Letter case never matters.

export interface Entry {
  name: string;
  kind: "distribution" | "function" | "keyword";
  signature: string;
  doc: string;
}

/** What a word is at one place in a program. */
export type Role = "keyword" | "literal" | "builtin" | "variable";

function words(list: string): ReadonlySet<string> {
  return new Set(list.split(" "));
}

const KEYWORDS = words(
  "and bool break continue do elif else for goto if in input int new not observe or proc return " +
    "skip then while",
);
const LITERALS = words("true false null");
/** Words of the grammar that are free to name a variable where they are not called. */
const CALLED_KEYWORDS = words("random read sample write");
/** Words that start a procedure where its name follows, and are free to name a variable elsewhere. */
const PROCEDURE_WORDS = words("def function");
const STANDARD_SPELLINGS: ReadonlyMap<string, string> = new Map([
  ["flip", "bernoulli"],
  ["discreteuniform", "uniformint"],
  ["unif", "uniformint"],
]);
/** Amtoft and Banerjee's uniform distributions, such as ψ₄. */
const PSI = /^(?:ψ|psi)[0-9₀-₉]+$/;

export class Vocabulary {
  readonly #byName: ReadonlyMap<string, Entry>;

  constructor(readonly entries: readonly Entry[]) {
    this.#byName = new Map(entries.map((entry) => [entry.name.toLowerCase(), entry]));
  }

  entry(word: string): Entry | undefined {
    const name = word.toLowerCase();
    return this.#byName.get(name) ?? this.#byName.get(STANDARD_SPELLINGS.get(name) ?? name);
  }

  /**
   * Classifies a word, given the `rest` of its line: `beta(1, 2)` is a distribution, but `beta = 2`
   * is not.
   */
  role(word: string, rest: string): Role {
    const name = word.toLowerCase();
    const isCalled = /^\s*\(/.test(rest);
    if (LITERALS.has(name)) return "literal";
    if (KEYWORDS.has(name)) return "keyword";
    if (CALLED_KEYWORDS.has(name)) return isCalled ? "keyword" : "variable";
    if (PROCEDURE_WORDS.has(name) && /^\s+[\p{L}_][\p{L}\p{N}_]*\s*\(/u.test(rest))
      return "keyword";
    if (PSI.test(name)) return "builtin";
    const entry = this.entry(name);
    if (entry?.kind === "keyword") return "keyword";
    return isCalled && (entry || STANDARD_SPELLINGS.has(name)) ? "builtin" : "variable";
  }
}
