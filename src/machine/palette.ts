/** The Gear's colours, as RRGGBB. The first is the background. */
export const PALETTE: readonly number[] = [
  0xffffff, 0xff0033, 0xffcc00, 0x76ec08, 0x2086fd, 0xb2194c, 0x000000, 0x505675, 0x21223d, 0x77001a, 0xffffb4,
  0xcaffff, 0xbd7100, 0xff3366, 0x8e5ee9, 0x33ccff,
];

/** The red, green and blue of a colour of the palette. */
export function channels(colour: number): [number, number, number] {
  const packed = PALETTE[colour];
  return [packed >> 16, (packed >> 8) & 0xff, packed & 0xff];
}
