/** What all parts of a translation share. */
import { type Atom, variable } from '../../../core/core.js';
import { Code, type Operand, supportSite } from './code.js';
import { Inference } from './inference.js';
import { Numbers } from './numbers.js';
import { Values } from './values.js';

export class Context {
  readonly code = new Code();
  readonly inference = new Inference();
  readonly values = new Values(this.code);
  readonly numbers = new Numbers(this.code);

  /** Calls a procedure of support code, which is built once for each name. It may trap only for want of memory. */
  support(name: string, operands: readonly Operand[], yields: number, build: Builder): Atom[] {
    const { code } = this;
    const callee = this.inference.procedure(`support ${name}`, name, (own) => {
      const site = (code.site = supportSite(name));
      const parameters = operands.map(() => variable('t'));
      return { variable: own, parameters, yields, body: code.body(() => build(...parameters)), site };
    });
    return code.callSupport(callee, operands, yields);
  }
}

type Builder = (...parameters: Atom[]) => readonly Atom[] | void;
