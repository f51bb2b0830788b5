/** Splits TypeScript for colouring. The pieces, joined, are the code again. */
export function tokenize(code: string): Token[] {
  return [...code.matchAll(pattern)].map(({ 0: text, groups = {} }) => ({
    text,
    kind: Object.keys(groups).find((kind) => groups[kind] !== undefined),
  }));
}

export interface Token {
  readonly text: string;
  readonly kind: string | undefined;
}

const pattern = new RegExp(
  [
    /(?<comment>\/\/.*|\/\*[^]*?\*\/)/,
    /(?<literal>'[^'\n]*'|`[^`]*`|\b(?:\d[\d_]*|true|false|null)\b)/,
    /(?<keyword>\b(?:const|if|new|private|protected|readonly|return|super|this|void)\b)/,
    /(?<call>[\w$]+(?=\())/,
    /[\w$]+|\s+|[^]/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'g',
);
