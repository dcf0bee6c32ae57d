/** Reads the files of `#image`, `#tiles` and `#map` as constants, and counts the room that they take in the ROM. */
import { entryOf } from '../../../algorithms/maps.js';
import { GRAPHICS_ROM } from '../../../machine/targets.js';
import { imageCells, LARGEST_IMAGE_SIDE } from '../../../runtime/images.js';
import type { Diagnostics } from '../../../source/diagnostics.js';
import { decodeSource, findInclude, type FoundFile, includeCandidates, includedName } from '../../../source/load.js';
import { isAbsolute } from '../../../source/paths.js';
import type { Span } from '../../../source/source-file.js';
import type { FrontEndOptions } from '../../front-end.js';
import type { Datum, Literal, PictureForm } from '../ast.js';
import { type Bitmap, decodePng, type Size, sizeOfPng } from './png.js';
import { type MapCell, readTileMap } from './tile-map.js';

/** One cell is for the number by which a program knows its own ROM. */
const ROM_CELLS = GRAPHICS_ROM.last - GRAPHICS_ROM.first;
/** A sheet may be larger than the ROM, since empty and repeated tiles take no room. */
const LARGEST_SHEET_SIDE = 1024;
/** Each tile, and each row of a map, takes three instructions at the start of the program. */
const MOST_PARTS = 1024;
const LARGEST_USERS = 3;

export class Pictures {
  /** The rows of each map, with the places of their numbers. */
  readonly maps = new Map<Datum, readonly (readonly MapCell[])[]>();
  /** By form and file, so that a second use takes no room. */
  private readonly known = new Map<string, Datum | undefined>();
  private readonly bitmaps = new Map<string, Bitmap | undefined>();
  private readonly images = new Map<string, Datum>();
  private readonly cellsByFile = new Map<string, number>();

  constructor(
    private readonly options: Pick<FrontEndOptions, 'host' | 'includePaths' | 'target'>,
    private readonly diagnostics: Diagnostics,
  ) {}

  /** `place` is that of the file's name. Gives nothing once an error has been reported. */
  load(form: PictureForm, place: Span, span: Span): Literal | undefined {
    const { head, path, width, height } = form;
    const found = this.find(form, place, span);
    if (!found) return undefined;
    const datum = entryOf(this.known, [head, width, height, found.identity].join(' '), () => {
      const hadRoom = this.cellsUsed <= ROM_CELLS;
      const read = head === '#map' ? this.map(found, place) : this.picture(form, found, place);
      return read && (!hadRoom || this.checkRoom(found, place)) ? read : undefined;
    });
    const fromMain = isAbsolute(path) ? path : includedName(path, place.file, found);
    return datum && { kind: 'literal', datum, picture: { ...form, path: fromMain }, span };
  }

  private find({ head, path }: PictureForm, place: Span, span: Span): FoundFile | undefined {
    const { host, includePaths, target } = this.options;
    if (target !== 'gear') {
      const message = `${head} works only with --target gear`;
      return void this.diagnostics.error('wrong-target', span, message, { fix: 'compile with --target gear' });
    }
    if (path === '' || path.includes('\0')) {
      return void this.diagnostics.error('missing-file', place, 'this is not the name of a file');
    }
    return findInclude(host, includeCandidates(path, place.file.name, includePaths), place, this.diagnostics);
  }

  private map(found: FoundFile, place: Span): Datum | undefined {
    const file = decodeSource(found, place, this.diagnostics);
    const rows = file && readTileMap(file, [{ message: 'the map is read here', place }], this.diagnostics);
    if (!rows) return undefined;
    if (rows.length > MOST_PARTS)
      return this.refuse(found, place, `it has ${rows.length} rows, over the limit of ${MOST_PARTS}`);
    this.charge(found, rows.length * rows[0].length);
    const datum: Datum = {
      kind: 'vector',
      items: rows.map((row) => ({ kind: 'row', cells: Uint16Array.from(row, ({ tile }) => tile) })),
    };
    this.maps.set(datum, rows);
    return datum;
  }

  private picture(form: PictureForm, found: FoundFile, place: Span): Datum | undefined {
    const { value: size, problem } = sizeOfPng(found.bytes);
    if (!size) return this.refuse(found, place, problem);
    const tile = { width: form.width ?? size.width, height: form.height ?? size.height };
    const objection = form.head === '#image' ? objectionToImage(size) : objectionToSheet(size, tile);
    if (objection)
      return this.refuse(found, place, `it is ${size.width} by ${size.height} pixels, ${objection[0]}`, objection[1]);
    const bitmap = entryOf(this.bitmaps, found.identity, () => this.decode(found, place));
    const items = bitmap && cutUp(bitmap, tile).map((each) => this.image(each, found));
    return items && (form.head === '#image' ? items[0] : { kind: 'vector', items });
  }

  private decode(found: FoundFile, place: Span): Bitmap | undefined {
    const { value, problem } = decodePng(found.bytes);
    if (!value) return this.refuse(found, place, problem);
    if (value.strays) {
      const { x, y, found: colour, nearest, count } = value.strays;
      const others = count > 1 ? `; ${count - 1} more ${count === 2 ? 'changes' : 'change'} too` : '';
      const first = `the pixel at ${x}, ${y} is #${colour} and becomes #${nearest}`;
      const message = `${found.path} has colours outside the palette: ${first}${others}`;
      this.diagnostics.warning('stray-colour', place, message, { fix: "paint with the Gear's palette, gear.gpl" });
    }
    return value.bitmap;
  }

  /** Images with the same pixels are one. */
  private image(bitmap: Bitmap, found: FoundFile): Datum {
    const cells = imageCells(bitmap);
    return entryOf(this.images, cells.join(), () => {
      this.charge(found, cells.length);
      return { kind: 'image', cells };
    });
  }

  private get cellsUsed(): number {
    return [...this.cellsByFile.values()].reduce((sum, cells) => sum + cells, 0);
  }

  private charge({ path }: FoundFile, cells: number): void {
    this.cellsByFile.set(path, (this.cellsByFile.get(path) ?? 0) + cells);
  }

  private checkRoom({ path }: FoundFile, place: Span): boolean {
    if (this.cellsUsed <= ROM_CELLS) return true;
    const need = `${this.cellsUsed} cells, which is ${this.cellsUsed - ROM_CELLS} over the limit of ${ROM_CELLS}`;
    const message = `${path} does not fit in the graphics ROM: with it the pictures and maps need ${need}`;
    const largest = [...this.cellsByFile].sort(([, a], [, b]) => b - a).slice(0, LARGEST_USERS);
    this.diagnostics.error('graphics-overflow', place, message, {
      notes: largest.map(([name, cells]) => ({ message: `${cells} cells for ${name}` })),
      fix: 'a pixel takes a cell, so build large pictures from tiles that repeat',
    });
    return false;
  }

  private refuse({ path }: FoundFile, place: Span, problem: string, fix?: string): undefined {
    this.diagnostics.error('bad-picture', place, `cannot use ${path}: ${problem}`, { fix });
    return undefined;
  }
}

type Objection = readonly [problem: string, fix: string] | undefined;

function objectionToImage({ width, height }: Size): Objection {
  const fix = 'make it smaller, or cut it up with #tiles; the screen is 64 by 64';
  if (Math.max(width, height) > LARGEST_IMAGE_SIDE)
    return [`which is too large: a side has at most ${LARGEST_IMAGE_SIDE}`, fix];
  return width * height > ROM_CELLS ? [`which is too large: the graphics ROM holds ${ROM_CELLS}`, fix] : undefined;
}

function objectionToSheet(sheet: Size, tile: Size): Objection {
  if (Math.max(sheet.width, sheet.height) > LARGEST_SHEET_SIDE) {
    return [`which is too large: a side of a sheet has at most ${LARGEST_SHEET_SIDE}`, 'make it smaller'];
  }
  const tiles = `tiles of ${tile.width} by ${tile.height}`;
  if (sheet.width % tile.width !== 0 || sheet.height % tile.height !== 0) {
    return [
      `which is no multiple of ${tiles}`,
      'leave no margin or spacing in the sheet; without (#decimal), the sizes are hexadecimal',
    ];
  }
  const count = (sheet.width / tile.width) * (sheet.height / tile.height);
  return count > MOST_PARTS
    ? [`which is ${count} ${tiles}, over the limit of ${MOST_PARTS}`, 'make it smaller']
    : undefined;
}

/** Row by row. */
function cutUp(sheet: Bitmap, { width, height }: Size): Bitmap[] {
  const tiles: Bitmap[] = [];
  for (let top = 0; top < sheet.height; top += height) {
    for (let left = 0; left < sheet.width; left += width) {
      const starts = Array.from({ length: height }, (_, row) => (top + row) * sheet.width + left);
      tiles.push({ width, height, pixels: starts.flatMap((start) => sheet.pixels.slice(start, start + width)) });
    }
  }
  return tiles;
}
