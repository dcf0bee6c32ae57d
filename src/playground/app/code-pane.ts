import { CODE_CAPACITY, INSTRUCTION_BYTES } from '../../machine/instructions.js';
import type { Form } from '../../pipeline/compile.js';
import { byId } from '../dom.js';
import { CodeView } from '../editor/code-view.js';
import type { SourceEditor } from '../editor/source-editor.js';
import { FlameGraph } from '../profile/flame-graph.js';
import { counted } from '../words.js';
import type { Built } from '../workers/build.js';
import type { Outcome } from '../workers/machine.js';

const forms: readonly Form[] = ['asm', 'flow', 'core', 'ast'];

/** An instruction's row in the listing, and its lines in the file that the editor shows. */
interface Origin {
  readonly row: number;
  readonly lines: readonly number[];
}

/** The pane of generated code, and its links to the source. */
export class CodePane {
  private readonly view = new CodeView(byId('code', HTMLElement), (row) => this.followRow(row));
  private readonly flameGraph = new FlameGraph(byId('flame', HTMLElement));
  private readonly choice = byId('form', HTMLSelectElement);
  private built: Built | undefined;
  private outcome: Outcome | undefined;
  /** Whether the source has changed since, so that the lines may no longer match. */
  private isStale = false;
  private fileName = '';
  /** By address. */
  private origins: readonly Origin[] = [];

  constructor(private readonly source: SourceEditor) {}

  /** What to ask the compiler for. */
  get form(): Form {
    return forms.find((form) => form === this.choice.value) ?? 'asm';
  }

  get showsProfile(): boolean {
    return this.choice.value === 'profile';
  }

  /** Assembly has none of the compiler's forms. */
  offerForms(isCompiled: boolean): void {
    for (const option of this.choice.options)
      option.disabled = !isCompiled && !['asm', 'profile'].includes(option.value);
    if (this.choice.selectedOptions[0].disabled) this.choice.value = 'asm';
  }

  /** Says that the program is another than the one shown. */
  expire(): void {
    if (this.isStale) return;
    this.isStale = true;
    this.outcome = undefined;
    for (const editor of [this.source, this.view]) {
      editor.showSteps(new Map());
      editor.highlight([]);
    }
  }

  clear(): void {
    this.built = undefined;
    this.expire();
    this.render();
  }

  /** After a mistake the last good code stays, dimmed. */
  show(built: Built): void {
    if (built.listing) [this.built, this.isStale] = [built, false];
    this.render();
  }

  /** Says which file the editor shows. */
  followFile(name: string): void {
    this.fileName = name;
    this.render();
  }

  showOutcome(outcome: Outcome): void {
    this.outcome = outcome;
    this.render();
  }

  followLine(line: number): void {
    const rows = this.linked().flatMap(({ row, lines }) => (row > 0 && lines.includes(line) ? [row] : []));
    this.source.highlight(rows.length > 0 ? [line] : []);
    this.view.highlight(rows, true);
  }

  private followRow(row: number): void {
    const origins = this.linked();
    const line = origins.find((origin) => origin.row === row)?.lines[0];
    const fellows = line === undefined ? [] : origins.filter((origin) => origin.row > 0 && origin.lines[0] === line);
    this.source.highlight(line === undefined ? [] : [line], true);
    this.view.highlight(fellows.map((origin) => origin.row));
  }

  private linked(): readonly Origin[] {
    return this.isStale || this.choice.value !== 'asm' ? [] : this.origins;
  }

  private render(): void {
    const { built, outcome, view } = this;
    this.origins = (built?.listing?.origins ?? []).map(({ row, places }) => ({
      row,
      lines: places.flatMap(({ file, line }) => (file === this.fileName ? [line] : [])),
    }));
    const isAssembly = this.choice.value === 'asm';
    const profile = outcome?.profile ?? 'Run the program, and stop it if it goes on, to see where its steps go.';
    const text = isAssembly ? built?.listing?.text : this.showsProfile ? profile : built?.form;
    this.flameGraph.show(this.showsProfile ? outcome?.flame : undefined);
    view.show(text ?? '', isAssembly, this.isStale);

    const stepsBy = (
      origins: readonly Origin[],
      place: (origin: Origin) => number | undefined,
    ): Map<number, number> => {
      const steps = new Map<number, number>();
      origins.forEach((origin, address) => {
        const [line, count] = [place(origin), outcome?.tally[address]];
        if (line && count) steps.set(line, (steps.get(line) ?? 0) + count);
      });
      return steps;
    };
    view.showSteps(stepsBy(this.linked(), ({ row }) => row));
    this.source.showSteps(stepsBy(this.origins, ({ lines }) => lines[0]));
    this.followLine(this.source.cursorLine);
    this.showSize();
  }

  private showSize(): void {
    const size = byId('size', HTMLElement);
    const { image, drive = [], graphics = [] } = (!this.isStale && this.built?.program) || {};
    const instructions = (image?.length ?? 0) / INSTRUCTION_BYTES;
    const data = Object.entries({ 'drive cell': drive, 'graphics cell': graphics })
      .map(([noun, { length }]) => (length > 0 ? `\n${counted(length, noun)}` : ''))
      .join('');
    size.textContent = image ? counted(instructions, 'instruction') + data : '';
    const percentage = Math.ceil((100 * instructions) / CODE_CAPACITY);
    size.title = `${counted(image?.length ?? 0, 'byte')}, ${percentage}% of the code space`;
  }
}
