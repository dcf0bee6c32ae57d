/** Reads a directive's operands, and says what is wrong with those that are not what it takes. */
import { signedHex } from '../../machine/arithmetic.js';
import { checkName, type Formula } from '../encode/symbol-table.js';
import { type Line, type Site, siteOf } from '../expand/lines.js';
import { Mistake } from '../mistakes.js';
import type { Expression, Operand, Statement } from '../parse/ast.js';
import { stringText } from '../parse/literals.js';
import { SPACED_EXPRESSION } from '../parse/parse.js';
import type { Unit } from '../unit.js';

const DECIMAL = /^\d{1,9}$/;

export class Operands {
  readonly all: readonly Operand[];

  constructor(
    private readonly unit: Unit,
    readonly line: Line,
    readonly statement: Statement,
  ) {
    this.all = statement.operands;
  }

  /** Where the statement's name is written. */
  get head(): Site {
    return siteOf(this.line, this.statement);
  }

  site(index: number): Site {
    const { start, end } = this.all[index];
    return { line: this.line, start, end };
  }

  expect(least: number, most = least): this {
    const { length } = this.all;
    if (least <= length && length <= most) return this;
    const range = least === most ? `${least || 'no'}` : most === Infinity ? `at least ${least}` : `${least} to ${most}`;
    const noun = (most === Infinity ? least : most) === 1 ? 'operand' : 'operands';
    const isSpaced =
      length > most && this.all.some(({ start }) => /^[-+*]\s/.test(this.line.text.slice(start, start + 2)));
    const message = `${this.statement.name} takes ${range} ${noun}, not ${length}`;
    throw new Mistake('operand-count', length > most ? this.site(most) : this.head, message, {
      fix: isSpaced ? SPACED_EXPRESSION : undefined,
    });
  }

  wrong(index: number, expected: string, fix?: string): Mistake {
    return new Mistake('bad-operand', this.site(index), `${this.statement.name} takes ${expected} here`, { fix });
  }

  word(index: number, expected: string): string {
    const operand = this.all[index];
    if (operand.kind === 'value' && operand.mode === 'cell' && operand.value.kind === 'word') return operand.value.text;
    throw this.wrong(index, expected);
  }

  /** The name of a symbol that is to be defined. */
  name(index: number): string {
    const name = this.word(index, 'a name');
    checkName(name, this.site(index));
    return name;
  }

  choice<Choice extends string>(index: number, choices: readonly Choice[]): Choice {
    const expected = choices.join(', ').replace(/, (?=[^,]*$)/, ' or ');
    const word = this.word(index, expected);
    const choice = choices.find((each) => each === word);
    if (choice === undefined) throw this.wrong(index, expected);
    return choice;
  }

  decimal(index: number): number {
    const word = this.word(index, 'a decimal number');
    if (DECIMAL.test(word)) return +word;
    throw this.wrong(index, 'a decimal number');
  }

  string(index: number): string {
    const operand = this.all[index];
    if (operand.kind === 'string') return stringText(operand.raw, this.site(index));
    throw this.wrong(index, 'a string in double quotation marks');
  }

  expression(index: number): Expression {
    const operand = this.all[index];
    if (operand.kind !== 'value') throw this.wrong(index, 'a number or an expression');
    if (operand.mode !== 'cell')
      throw this.wrong(index, 'a plain value', `leave out the ${this.line.text[operand.start]}`);
    return operand.value;
  }

  formula(index: number): Formula {
    return this.unit.evaluator.bind(this.expression(index), this.line);
  }

  /** A number that is needed at once, since it decides what comes next. */
  known(index: number): number {
    return this.number(index, this.formula(index));
  }

  /** The operand's `formula` as a number that the linker has no say in. */
  number(index: number, formula: Formula): number {
    const value = this.unit.evaluator.evaluate(formula);
    if (typeof value === 'number') return value;
    throw this.wrong(index, 'a constant', 'only the linker knows an address, or the value of an import');
  }

  within(index: number, value: number, least: number, most: number): number {
    if (least <= value && value <= most) return value;
    const range = `${signedHex(least)} to ${signedHex(most)}`;
    const message = `${this.statement.name} takes ${range} here, not ${signedHex(value)}`;
    throw new Mistake('out-of-range', this.site(index), message);
  }
}
