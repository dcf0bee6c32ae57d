/** The `.h5save` format. See docs/low-level/formats.md. */
import * as v from 'valibot';
import { SLOTS } from '../devices.js';
import { type ContainerFormat, type Decoded, integerSchema, seal, unseal } from './container.js';

export const saveFormat: ContainerFormat = { magic: 'h5save', version: 1, description: 'a save file' };

export function encodeSaveFile(slots: Uint16Array): Uint8Array {
  return seal(saveFormat, { slots: [...slots.entries()].filter(([, value]) => value !== 0) });
}

/** Gives the number in every slot. */
export function decodeSaveFile(bytes: Uint8Array): Decoded<Uint16Array> {
  const entry = v.strictTuple([integerSchema(0, SLOTS - 1), integerSchema(0, 0xffff)]);
  const { value: contents, problem } = unseal(saveFormat, bytes, v.object({ slots: v.array(entry) }));
  if (!contents) return { problem };
  const slots = new Uint16Array(SLOTS);
  for (const [slot, value] of contents.slots) slots[slot] = value;
  return { value: slots };
}
