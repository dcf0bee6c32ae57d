/** What the source and the generated code have in common: lines that can be highlighted, and counts beside them. */
import { type Extension, RangeSet, type RangeValue, StateEffect, StateField } from '@codemirror/state';
import { Decoration, EditorView, gutter, GutterMarker } from '@codemirror/view';
import { element } from '../dom.js';
import { counted } from '../words.js';

/** A set of ranges that is replaced as a whole, and in between moves with the text. */
export function rangeField<Value extends RangeValue>(): {
  readonly field: StateField<RangeSet<Value>>;
  set(ranges: RangeSet<Value>): StateEffect<RangeSet<Value>>;
} {
  const replace = StateEffect.define<RangeSet<Value>>();
  const field = StateField.define<RangeSet<Value>>({
    create: () => RangeSet.empty,
    update: (ranges, { effects, changes }) => effects.find((each) => each.is(replace))?.value ?? ranges.map(changes),
  });
  return { field, set: (ranges) => replace.of(ranges) };
}

const compact = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });

class StepCount extends GutterMarker {
  constructor(
    private readonly steps: number,
    /** Of the busiest line's steps. */
    private readonly share: number,
  ) {
    super();
  }

  override toDOM(): Node {
    const text = this.steps < 10_000 ? String(this.steps) : compact.format(this.steps);
    const count = element('div', { title: counted(this.steps, 'step') }, text);
    count.style.setProperty('--share', `${100 * this.share}%`);
    return count;
  }
}

const highlighted = rangeField<Decoration>();
const counts = rangeField<GutterMarker>();
const linkedLine = Decoration.line({ class: 'linked' });

export abstract class LineView {
  protected readonly view: EditorView;

  constructor(parent: HTMLElement) {
    this.view = new EditorView({ parent });
  }

  get cursorLine(): number {
    const { doc, selection } = this.view.state;
    return doc.lineAt(selection.main.head).number;
  }

  highlight(lines: readonly number[], scrolls = false): void {
    const starts = lines.flatMap((line) => this.startOf(line));
    const ranges = [...new Set(starts)].map((start) => linkedLine.range(start));
    const scroll = scrolls && starts.length > 0 ? [EditorView.scrollIntoView(starts[0], { yMargin: 80 })] : [];
    this.view.dispatch({ effects: [highlighted.set(Decoration.set(ranges, true)), ...scroll] });
  }

  showSteps(stepsByLine: ReadonlyMap<number, number>): void {
    const most = Math.max(...stepsByLine.values());
    const ranges = [...stepsByLine].flatMap(([line, steps]) =>
      this.startOf(line).map((start) => new StepCount(steps, steps / most).range(start)),
    );
    this.view.dispatch({ effects: counts.set(RangeSet.of(ranges, true)) });
  }

  /** `label` names the view to a screen reader. */
  protected lineExtensions(label: string): Extension {
    return [
      highlighted.field,
      counts.field,
      EditorView.decorations.from(highlighted.field),
      gutter({ class: 'step-counts', markers: ({ state }) => state.field(counts.field) }),
      EditorView.contentAttributes.of({ 'aria-label': label, tabindex: '0' }),
    ];
  }

  private startOf(line: number): number[] {
    const { doc } = this.view.state;
    return line <= doc.lines ? [doc.line(line).from] : [];
  }
}
