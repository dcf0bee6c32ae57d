const KEPT_CHARACTERS = 200_000;
const OMISSION = '[earlier output is not kept]\n';

/** The end of a text that may grow for ever. */
export class Tail {
  text = '';

  add(more: string): void {
    this.text += more;
    if (this.text.length > 2 * KEPT_CHARACTERS) this.text = OMISSION + this.last(KEPT_CHARACTERS);
  }

  /** At most `length` characters, in whole lines if there are several. */
  last(length: number): string {
    if (this.text.length <= length) return this.text;
    return this.text.slice(-length).replace(/^[^\n]*\n(?=[^])|^[\uDC00-\uDFFF]/, '');
  }

  take(): string {
    const { text } = this;
    this.text = '';
    return text;
  }
}
