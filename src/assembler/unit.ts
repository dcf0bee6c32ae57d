import type { DeviceName } from '../machine/devices.js';
import type { CellRange, IoMode, TargetName } from '../machine/targets.js';
import type { Host } from '../source/host.js';
import { memoryHost } from '../source/hosts.js';
import { DebugRecord } from './encode/debug.js';
import { Evaluator } from './encode/evaluator.js';
import type { StatedLocation } from './encode/open-section.js';
import { Sections } from './encode/sections.js';
import { SymbolTable } from './encode/symbol-table.js';
import { Terms } from './encode/values.js';
import { Budget } from './expand/budget.js';
import { Files } from './expand/files.js';
import type { Site } from './expand/lines.js';
import type { Macro } from './expand/macros.js';
import { Reporter } from './mistakes.js';
import { LineParser } from './parse/parse.js';

export interface AssembleOptions {
  /** Finds the files that the source includes. */
  readonly host?: Host;
  readonly includePaths?: readonly string[];
  /** The constants of `-D`. */
  readonly defines?: ReadonlyMap<string, number>;
  /** As if the source began with `.target`. */
  readonly target?: TargetName;
  /** The target of a source that names none. By default such an object suits both targets. */
  readonly defaultTarget?: TargetName;
}

/** A setting of the whole object, and the directive that made it, if one did. */
export interface Setting<Value> {
  readonly value: Value;
  readonly site?: Site;
}

export interface Declaration {
  readonly site: Site;
  readonly stated: StatedLocation | undefined;
}

/** All that is known of the source that is being assembled. */
export class Unit {
  readonly reporter = new Reporter();
  readonly budget = new Budget();
  readonly parser = new LineParser(this.budget);
  readonly files: Files;
  readonly macros = new Map<string, Macro>();
  readonly symbols = new SymbolTable();
  readonly terms = new Terms();
  readonly evaluator: Evaluator = new Evaluator(this);
  readonly sections: Sections = new Sections(this);
  readonly debug = new DebugRecord();
  /** With `.global`, a name that stays undefined is imported instead. */
  readonly exports = new Map<string, { readonly site: Site; readonly mayImport: boolean }>();
  readonly imports = new Map<string, Site>();
  readonly assertions: (Declaration & { readonly term: number; readonly message: string })[] = [];
  readonly reserved: CellRange[] = [];
  readonly devices = new Set<DeviceName>();
  readonly settings: { target?: Setting<TargetName | 'any'>; io?: Setting<IoMode> } = {};
  private readonly waiting: (() => void)[] = [];

  constructor(private readonly options: AssembleOptions) {
    this.files = new Files(options.host ?? memoryHost(), options.includePaths ?? []);
    if (options.target) this.settings.target = { value: options.target };
    for (const [name, formula] of options.defines ?? []) this.symbols.define(name, { kind: 'constant', formula });
  }

  get target(): TargetName | undefined {
    const target = this.settings.target?.value ?? this.options.defaultTarget;
    return target === 'any' ? undefined : target;
  }

  /** Puts `task` off until the whole source has been read. */
  later(task: () => void): void {
    this.waiting.push(task);
  }

  catchUp(): void {
    this.evaluator.isFinal = true;
    for (const task of this.waiting.splice(0)) this.reporter.attempt(task);
  }
}
