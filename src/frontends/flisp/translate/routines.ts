/** The routines of src/runtime/flisp. */
import type { Routine } from '../../../core/core.js';
import { Kind } from '../../../core/kinds.js';

const symbol = (name: string): string => `rt.fl.${name}`;

function routine(part: string, label: string, takes: string, gives: string, effect: Routine['effect']): Routine {
  const cells = (names: string): string[] => (names ? names.split(' ').map(symbol) : []);
  return {
    label: symbol(label),
    part: `flisp/${part}.h5asm`,
    link: symbol('link'),
    parameters: cells(takes),
    results: cells(gives).map((cell) => ({ cell, kinds: Kind.WORD })),
    effect,
  };
}

const binary = (part: string, label: string, gives = 'xl xh'): Routine =>
  routine(part, label, 'xl xh yl yh', gives, 'none');
const narrowing = (label: string): Routine => routine('float/convert', label, 'xl xh', 'xl xh valid', 'none');
const formatter = (part: string, label: string): Routine => routine(part, label, 'xl xh', 'start count', 'some');
const parser = (part: string, label: string): Routine => routine(part, label, 'xl xh count', 'xl xh valid', 'some');

const remainder = binary('divide', 'remainder');

export const routines = {
  '*': {
    int: binary('multiply', 'int.multiply', 'rl rh'),
    fix: binary('multiply', 'fix.multiply'),
    float: binary('float/multiply', 'float.multiply'),
  },
  '/': {
    int: binary('divide', 'int.divide'),
    fix: binary('divide', 'fix.divide'),
    float: binary('float/divide', 'float.divide'),
  },
  '%': { int: remainder, fix: remainder, float: binary('float/divide', 'float.remainder') },
  '+': { float: binary('float/add', 'float.add') },
  '-': { float: binary('float/add', 'float.subtract') },
  compareFloats: binary('float/compare', 'float.compare', 'valid'),
  toFloat: routine('float/convert', 'float.from', 'xl xh count', 'xl xh', 'none'),
  fromFloat: { int: narrowing('float.int'), fix: narrowing('float.fix') },
  format: {
    int: formatter('format', 'int.format'),
    fix: formatter('format', 'fix.format'),
    float: formatter('format_float', 'float.format'),
  },
  parse: {
    int: parser('parse', 'int.parse'),
    fix: parser('parse_real', 'fix.parse'),
    float: parser('parse_real', 'float.parse'),
  },
  copy: routine('cells', 'copy', 'xl xh count yl yh', '', 'some'),
  differ: routine('cells', 'differ', 'xl xh count yl yh', 'count', 'some'),
  print: routine('cells', 'print', 'xl xh count', '', 'some'),
  result: routine('result', 'result', 'value value+1 value+2', '', 'some'),
} as const;
