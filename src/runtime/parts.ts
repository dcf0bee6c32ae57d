/** The runtime's assembly, cut down to what one program needs. */
import { texts } from './texts.generated.js';

/** What a part may ask about with `.if rt.NAME`. Those lines are settled here, so that the assembler reads less. */
export type Feature = 'OBJECTS' | 'QUOTED' | 'STACK' | 'GATHER' | 'SWEEP' | 'SMALL' | 'COMPACT' | 'WIDE';

export interface Parts {
  readonly lines: readonly string[];
  /** At most, since the linker drops the sections that nothing uses. */
  readonly instructions: number;
  /** The runtime's symbols that they mention, and those that they define. */
  readonly mentioned: ReadonlySet<string>;
  readonly defined: ReadonlySet<string>;
}

/** With the parts that those ask for, each in a line such as `; needs memory/collect.h5asm`. */
export function withDependencies(names: Iterable<string>): Set<string> {
  const all = new Set(names);
  for (const name of all) for (const [, other] of textOf(name).matchAll(/^; needs (\S+)$/gm)) all.add(other);
  return all;
}

export function runtimeParts(names: Iterable<string>, features: Readonly<Record<Feature, boolean>>): Parts {
  const lines = [...names].sort(inImageOrder).flatMap((name) => ['', ...settled(textOf(name), features)]);
  const text = lines.map((line) => line.replace(/;.*/, '')).join('\n');
  return {
    lines,
    instructions: countInstructions(text),
    mentioned: new Set(text.match(/\brt\.[\w.]+/g)),
    defined: new Set(text.match(/^rt\.[\w.]+(?=:)/gm)),
  };
}

/** The library's parts and fLisp's stay together, and the others go by their file names. */
function inImageOrder(...names: [string, string]): number {
  const [a, b] = names.map((name) => name.replace(/^(?!library|flisp)\w+\//, ''));
  return a < b ? -1 : 1;
}

/** Counts through macros and repetitions. A repetition of instructions must have a plain number for its count. */
function countInstructions(text: string): number {
  const macros = new Map<string, number>();
  const open: { readonly operand: string; readonly before: number }[] = [];
  let count = 0;
  for (const [, name, operand] of text.matchAll(/^(?:\S+:)?[ \t]*([\w.\\]+)(?![\w.]*:)[ \t]*(\S*)/gm)) {
    if (name === '.macro' || name === '.rept') {
      open.push({ operand, before: count });
    } else if (name === '.endm' || name === '.endr') {
      const { operand, before } = open.pop()!;
      const inside = count - before;
      if (name === '.endm') macros.set(operand, inside);
      count = name === '.endr' && inside > 0 ? before + inside * parseInt(operand, 16) : before;
    } else if (!name.startsWith('.')) {
      count += macros.get(name) ?? 1;
    }
  }
  return count;
}

function textOf(name: string): string {
  const text = texts.get(name);
  if (text === undefined) throw new Error(`the runtime has no part ${name}`);
  return text;
}

function settled(text: string, features: Readonly<Record<string, boolean>>): string[] {
  /** For each open `.if`, whether its lines are kept, or nothing if it is the assembler's. */
  const open: (boolean | undefined)[] = [];
  return text
    .trimEnd()
    .split('\n')
    .filter((line) => {
      const [, directive, name] = /^\s*\.(if|else|endif)\b(?:\s+rt\.(\w+)\s*$)?/.exec(line) ?? [];
      if (directive === 'if') open.push(features[name]);
      const own = directive === 'endif' ? open.pop() : open.at(-1);
      if (directive === 'else' && own !== undefined) open[open.length - 1] = !own;
      return !(directive && own !== undefined) && !open.includes(false);
    });
}
