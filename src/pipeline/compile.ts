/** From a source in any of the languages to assembly, or to one of the forms on the way. */
import { entryOf } from '../algorithms/maps.js';
import { checkFlow } from '../codegen/flow/check.js';
import type { Unit } from '../codegen/flow/flow.js';
import { printFlow } from '../codegen/flow/print.js';
import { type Assembly, generate, type GenerateOptions } from '../codegen/generate.js';
import { roomForSymbols } from '../codegen/h5vm/memory-map.js';
import { surveyAssembly } from '../core/analyses/externs.js';
import { outlineOf } from '../core/analyses/outline.js';
import { checkCore } from '../core/check.js';
import type { Program } from '../core/core.js';
import { type Level, type Observer, optimiseCore, prepareCore } from '../core/optimise.js';
import { forSize, forSizeInLoops, type InliningLimits } from '../core/passes/inline.js';
import { printCore } from '../core/print.js';
import { walk } from '../core/walk.js';
import type { FrontEndOptions, Translation } from '../frontends/front-end.js';
import { compiledEvaluators } from '../frontends/symbolic/compiled-evaluators.js';
import { CODE_CAPACITY } from '../machine/instructions.js';
import { type CellRange, targets } from '../machine/targets.js';
import { DEFAULT_USER_RAM } from '../runtime/layout.js';
import { Diagnostics } from '../source/diagnostics.js';
import { memoryHost } from '../source/hosts.js';
import type { SourceFile } from '../source/source-file.js';
import { type LanguageName, languageOf, languages } from './languages.js';
import { printTree } from './print-tree.js';

export { objectionTo as objectionToUserRam } from '../codegen/h5vm/memory-map.js';
export type { Level };

export const forms = ['ast', 'expanded', 'core', 'flow', 'asm'] as const;
export type Form = (typeof forms)[number];

export interface CompileOptions extends Partial<FrontEndOptions> {
  /** By default that of the file's ending, or else Eloquent. */
  readonly language?: LanguageName;
  readonly level?: Level;
  readonly userRam?: CellRange | 'none';
  /** The files that follow the first, in a language that takes several as one program. */
  readonly laterFiles?: readonly SourceFile[];
  /** What to give, if not assembly. */
  readonly emit?: Form;
  /** For testing the compiler: collect before every allocation, and check each form after each pass. */
  readonly collectsAlways?: boolean;
  readonly verifies?: boolean;
}

/** How much of the code space `-O2` leaves for the user's assembly, if `-Os` would, and for what the linker adds. */
const RESERVE = 0x800;
const TRAILER = 0x20;
/** In instructions. */
const SHORT = 0x200;
/** In expressions of Core. */
const VERY_LONG = 2 * CODE_CAPACITY;

export function compile(file: SourceFile, options: CompileOptions, diagnostics: Diagnostics): string | undefined {
  const translation = translate(file, options, diagnostics);
  if (!translation) return undefined;
  if (options.emit === 'expanded') {
    if (!translation.expanded) diagnostics.error('no-expansion', file.name, 'only Eloquent has an expanded form');
    return translation.expanded?.();
  }
  return options.emit === 'ast' ? printTree(translation.tree) : compileTranslation(translation, options, diagnostics);
}

/** The front end of the file's language. */
export function translate(
  file: SourceFile,
  options: CompileOptions,
  diagnostics: Diagnostics,
): Translation | undefined {
  const frontEnd = languages[options.language ?? languageOf(file.name) ?? 'eloquent'];
  return frontEnd.translateAll
    ? frontEnd.translateAll([file, ...(options.laterFiles ?? [])], frontEndOptions(options), diagnostics)
    : frontEnd.translate(file, frontEndOptions(options), diagnostics);
}

/** All that comes after the front end. */
export function compileTranslation(
  translation: Translation,
  options: CompileOptions,
  diagnostics: Diagnostics,
): string {
  const { sharedAs, scriptData = '' } = translation;
  const { level = 2, target = 'h5vm', emit = 'asm', userRam, collectsAlways, verifies } = options;
  const run = (): string => compileProgram(translation, options, diagnostics);
  if (emit !== 'asm') return run();
  const isShared = sharedAs !== undefined && level === 2 && !userRam && !collectsAlways && !verifies;
  return (isShared ? entryOf(compiledEvaluators(), `${sharedAs} ${target}`, run) : run()) + scriptData;
}

function compileProgram(translation: Translation, options: CompileOptions, diagnostics: Diagnostics): string {
  const { level = 2 } = options;
  const program = prepareCore(translation.program, level, diagnostics, coreObserver(options));
  if (options.emit === 'core') return printCore(optimiseCore(program, level));

  const optimised = (prepared: Program, level: Level, limits?: InliningLimits): Program =>
    optimiseCore(prepared, level, coreObserver(options), limits);
  const attempt = (program: Program, level: Level, core = optimised(program, level)): Assembly => {
    let flow = '';
    const observe = (pass: string, unit: Unit): unknown => pass === 'remove-stack-checks' && (flow = printFlow(unit));
    const settings = { observe: options.emit === 'flow' ? observe : undefined, core };
    const assembly = compileCore({ ...translation, program }, { ...options, level }, settings);
    return flow ? { ...assembly, text: flow } : assembly;
  };
  // The warnings have been given, and are the same at every level.
  const preparedFor = (other: Level): Program =>
    other === level ? program : prepareCore(translation.program, other, new Diagnostics());
  const smallest = (): Assembly => {
    const prepared = preparedFor('s');
    const core = optimised(prepared, 's', forSize);
    let best = attempt(prepared, 's', core);
    // In the place of -O2 it is enough to fit.
    const isEnough = level === 2 && best.instructions <= CODE_CAPACITY - RESERVE;
    if (!isEnough && best.instructions <= CODE_CAPACITY + RESERVE) {
      const withCopies = optimised(prepared, 's', forSizeInLoops);
      if (printCore(withCopies) !== printCore(core)) best = smallerOf(attempt(prepared, 's', withCopies), best);
    }
    // In a short program there is little to share, and what -O2 folds away may count for more.
    return best.instructions < SHORT ? smallerOf(attempt(preparedFor(2), 2), best) : best;
  };
  if (level !== 2) return (level === 's' ? smallest() : attempt(program, level)).text;
  return fastestThatFits(program, () => attempt(program, 2), smallest).text;
}

function fastestThatFits(program: Program, fastest: () => Assembly, smallest: () => Assembly): Assembly {
  let expressions = 0;
  walk(program.body, () => expressions++);
  // A very long program is first tried for size, since if that is far too large there is nothing to choose.
  const small = expressions > VERY_LONG ? smallest() : undefined;
  if (small && small.instructions > CODE_CAPACITY + RESERVE) return small;
  const fast = fastest();
  const room = CODE_CAPACITY - (surveyAssembly(program).externs.size > 0 ? RESERVE : TRAILER);
  return fast.instructions <= room ? fast : smallerOf(fast, small ?? smallest());
}

function smallerOf(preferred: Assembly, other: Assembly): Assembly {
  return other.instructions < preferred.instructions ? other : preferred;
}

export function frontEndOptions(options: CompileOptions): FrontEndOptions {
  const { host = memoryHost(), includePaths = [], strict = false, target = 'h5vm' } = options;
  return { host, includePaths, strict, target, mostSymbols: roomForSymbols(targets[target], userRamOf(options)) };
}

export function userRamOf({ userRam }: CompileOptions, isNeeded = true): CellRange | undefined {
  return userRam === 'none' ? undefined : (userRam ?? (isNeeded ? DEFAULT_USER_RAM : undefined));
}

/** The rest of the way, from Core that `prepareCore` has seen. `core` is given if that has been optimised already. */
export function compileCore(
  translation: Omit<Translation, 'tree'>,
  options: CompileOptions,
  {
    role = 'whole',
    observe,
    firstVector,
    core,
  }: Partial<Pick<GenerateOptions, 'role' | 'observe' | 'firstVector'>> & { readonly core?: Program },
): Assembly {
  const { level = 2 } = options;
  const { target } = frontEndOptions(options);
  return generate(core ?? optimiseCore(translation.program, level, coreObserver(options)), {
    level,
    role,
    target: targets[target],
    userRam: userRamOf(options, !translation.needsNoUserRam),
    io: translation.io,
    firstVector,
    declaredArities: [...surveyAssembly(translation.program).externs.values()],
    notes: translation.notes ?? [],
    collectsAlways: options.collectsAlways ?? false,
    outline: role === 'whole' ? outlineOf(translation.program, translation.untranslated) : undefined,
    observe: options.verifies ? verifying(checkFlow) : observe,
  });
}

function coreObserver({ verifies }: CompileOptions): Observer<Program> | undefined {
  return verifies ? verifying(checkCore) : undefined;
}

function verifying<T>(check: (form: T) => void): Observer<T> {
  return (pass, form) => {
    try {
      check(form);
    } catch (cause) {
      throw new Error(`after ${pass}: ${cause instanceof Error ? cause.message : cause}`, { cause });
    }
  };
}
