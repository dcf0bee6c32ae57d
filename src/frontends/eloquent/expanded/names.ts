/**
 * Names for a program that is printed without its marks. A name that no macro has touched stays as it is. Among the
 * variables of any other name, each gets a spelling of its own, so that none can capture another.
 */
import { entryOf } from '../../../algorithms/maps.js';
import type { DefineRecord } from '../ast.js';
import { procedureName } from '../parse/records.js';
import { predefinedSyntax } from '../scopes/predefined.js';
import type { Resolution, Variable } from '../scopes/resolution.js';

export class PrintedNames {
  private readonly spellings = new Map<Variable, string>();
  private readonly taken = new Set([...predefinedSyntax.keys(), 'self']);
  private readonly touched = new Set(this.taken);
  private readonly written = new Set<string>();
  private readonly lastNumbers = new Map<string, number>();

  constructor(
    private readonly resolution: Resolution,
    records: readonly DefineRecord[],
  ) {
    for (const [{ text, marks, span }, variable] of resolution.variables) {
      if (span.file.bundled) continue;
      this.written.add(text);
      if (marks) this.touched.add(text);
      if (variable.role === 'builtin' || variable.role === 'library') this.taken.add(this.spell(variable, text));
    }
    for (const record of records) this.nameRecord(record);
  }

  of(variable: Variable): string {
    return entryOf(this.spellings, variable, () => this.choose(variable.name, (name) => [name]));
  }

  private spell(variable: Variable, spelling: string): string {
    this.spellings.set(variable, spelling);
    return spelling;
  }

  /** A record's procedures are named after it, so they change together. */
  private nameRecord({ type, forms }: DefineRecord): void {
    const procedures = forms.flatMap(({ value }) => (value.kind === 'record-procedure' ? value : []));
    const namesFor = (record: string): string[] => procedures.map((each) => procedureName(record, each));
    const spellings = namesFor(this.choose(type.name, namesFor));
    forms.forEach(({ name }, at) => this.spell(this.resolution.variables.get(name)!, spellings[at]));
  }

  /** `base`, or that with a number, such that all the names which follow from it are free. */
  private choose(base: string, namesFor: (choice: string) => string[]): string {
    let choice = base;
    const clashes = (name: string): boolean =>
      choice === base ? this.touched.has(name) && this.taken.has(name) : this.written.has(name) || this.taken.has(name);
    while (namesFor(choice).some(clashes)) {
      this.lastNumbers.set(base, (this.lastNumbers.get(base) ?? 1) + 1);
      choice = `${base}-${this.lastNumbers.get(base)}`;
    }
    for (const name of namesFor(choice)) this.taken.add(name);
    return choice;
  }
}
