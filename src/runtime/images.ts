/**
 * How an image lies in the graphics ROM: its shape, its kind, and then a cell for each pixel, row by row. The shape has
 * the last row in its high byte and the last column in its low one. gear/blit.h5asm draws this.
 */

export const LARGEST_IMAGE_SIDE = 0xff;

/** An opaque image is drawn without a test for each pixel, and a blank one has no pixels stored. */
const ImageKind = { OPAQUE: 0, MASKED: 1, BLANK: 2 } as const;
/** In a masked image a pixel that is left undrawn is 0, so the others have this bit besides their colour. */
const DRAWN = 0x100;

export function imageCells(image: {
  width: number;
  height: number;
  pixels: readonly (number | undefined)[];
}): Uint16Array {
  const { width, height, pixels } = image;
  const shape = ((height - 1) << 8) | (width - 1);
  const colours = pixels.filter((colour) => colour !== undefined);
  if (colours.length === 0) return Uint16Array.of(shape, ImageKind.BLANK);
  if (colours.length === pixels.length) return Uint16Array.from([shape, ImageKind.OPAQUE, ...colours]);
  return Uint16Array.from([
    shape,
    ImageKind.MASKED,
    ...pixels.map((colour) => (colour === undefined ? 0 : DRAWN | colour)),
  ]);
}
