import { readFileSync } from 'node:fs';
import { build } from '../compiler/support.js';

export const Colour = {
  white: 0,
  red: 1,
  yellow: 2,
  green: 3,
  black: 6,
  grey: 7,
  navy: 8,
  ice: 11,
  brown: 12,
  pink: 13,
  sky: 15,
};

const built = new Map();

/** An example's image, which is built only once. */
export function example(name, target = 'h5vm', level = 2) {
  const key = `${name} ${level}`;
  if (!built.has(key)) built.set(key, build(readFileSync(`examples/${name}.h5elq`, 'utf8'), { target, level }));
  return built.get(key);
}
