/** The values of numbers and characters. */
import type { IToken } from 'chevrotain';
import { Character } from '../../../../grammar/eloquent/tokens.js';
import { hex } from '../../../machine/hex.js';
import { type Diagnostics, replacing } from '../../../source/diagnostics.js';
import type { SourceFile } from '../../../source/source-file.js';
import { tokenSpan } from '../../lisp/tokens.js';

const namedCharacters = new Map(Object.entries({ space: 0x20, newline: 0x0a, tab: 0x09 }));
const bases = new Map(Object.entries({ '#d': 10, '#x': 16, '#b': 2 }));

/** Up to FFFF. A number that has been reported counts as 0. */
export function valueOf(word: IToken, file: SourceFile, isDecimal: boolean, diagnostics: Diagnostics): number {
  const { image } = word;
  if (word.tokenType === Character) return namedCharacters.get(image.slice(2)) ?? image.charCodeAt(2);
  const refuse = (id: string, message: string, fix: string, respelt?: string): number => {
    diagnostics.error(id, tokenSpan(file, word), message, replacing(tokenSpan(file, word), respelt, fix));
    return 0;
  };
  const stated = bases.get(image.slice(0, 2));
  const base = stated ?? (isDecimal ? 10 : 16);
  const value = parseInt(stated ? image.slice(2) : image, base);
  if (base === 10 && /[A-F]/.test(image)) {
    return refuse(
      'not-decimal',
      `${image} is not decimal, and this file is (#decimal)`,
      `write #x${image}`,
      `#x${image}`,
    );
  }
  if (value < -0x80) {
    const least = base === 10 ? '-128' : '-80 hexadecimal';
    return refuse('scalar-too-small', `${image} is below ${least}`, 'a negative number has to fit in 8 bits');
  }
  if (value <= 0xff) return value & 0xff;
  if (stated || isDecimal || file.bundled) {
    const largest = base === 10 ? '65535' : 'FFFF';
    const fix = 'a number has 16 bits at most, and above 8 it is the pair (high . low)';
    return value <= 0xffff ? value : refuse('scalar-too-large', `the number ${image} is above ${largest}`, fix);
  }
  const inDecimal = /^\d+$/.test(image) && Number(image) <= 0xffff ? `#d${image}` : undefined;
  return refuse('scalar-too-large', `the scalar ${image} is above FF`, adviceForLarge(image), inDecimal);
}

function adviceForLarge(image: string): string {
  if (!/^\d+$/.test(image) || Number(image) > 0xffff) return `a scalar has 8 bits; #x${image} would be (high . low)`;
  const asHexadecimal = Number(image) <= 0xff ? `${hex(Number(image), 1)} or ` : '';
  return `bare numbers are hexadecimal: write ${asHexadecimal}#d${image}, or start the file with (#decimal)`;
}
