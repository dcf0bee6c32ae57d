/** What the library cannot say of images in Eloquent, since their tag is another in each program. */
import { primitive } from '../../../core/builder.js';
import { immediate } from '../../../core/constants.js';
import { type Failure, number, values } from '../../../core/core.js';
import { Kind } from '../../../core/kinds.js';
import { ObjectCell, RECORD_TAG } from '../../../runtime/layout.js';
import type { Builtin } from './builtins.js';

const NO_IMAGE: Failure = { trap: 'type', expected: 'an image' };

/** The call of `%image-tag` is replaced by the translator, which knows the tag. These take it first. */
export const IMAGE_TAG = '%image-tag';

function withTag(arity: number, expand: (tag: number) => Builtin['expand']): Builtin {
  return {
    arity,
    extension: false,
    expand: (out, site, [tag, ...operands]) => expand(immediate(tag)!)(out, site, operands),
  };
}

export const imageBuiltins: ReadonlyMap<string, Builtin> = new Map([
  [IMAGE_TAG, { arity: 0, extension: false, expand: (_, site) => values(site) }],
  ['%record-head', withTag(1, (tag) => (_, site) => values(site, number(RECORD_TAG | tag)))],
  // Checks an image, and gives the address of its cells in the graphics ROM.
  [
    '%image-address',
    withTag(2, (tag) => (out, site, [image]) => {
      out.perform({ kind: 'check', kinds: Kind.RECORD, tag, failure: NO_IMAGE, operands: [image], site });
      const address = out.primitive(site, 'word-add', out.primitive(site, 'as-word', image), number(ObjectCell.SPARE));
      return primitive(site, 'peek-table', address);
    }),
  ],
]);
