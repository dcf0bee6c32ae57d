/** Writes the pages that play a program. */
import { liveScript, loaderScript, playerScript, playerStyle } from 'embedded:player';
import { zlibSync } from 'fflate';
import { encodeDebugFile } from '../../machine/formats/debug-file.js';
import { encodeDrive } from '../../machine/formats/image.js';
import type { Linked } from '../../pipeline/assembly.js';
import { toBase64 } from '../base64.js';
import type { PackedProgram } from './player.js';

type Program = Pick<Linked, 'image' | 'drive' | 'graphics' | 'debug'>;

const POLICY =
  "default-src 'none'; script-src 'unsafe-inline' 'wasm-unsafe-eval'; style-src 'unsafe-inline'; img-src data:";

/** Base 64 adds a third, which compression more than wins back. */
const pack = (bytes: Uint8Array): string => toBase64(zlibSync(bytes));

function packProgram({ image, drive, graphics, debug: { target, io } }: Program): PackedProgram {
  return { target, io, image: pack(image), drive: pack(encodeDrive(drive)), graphics: pack(encodeDrive(graphics)) };
}

/** One file that holds the program. */
export function playerPage(program: Program, title: string): string {
  const packed = { ...packProgram(program), player: pack(new TextEncoder().encode(playerScript)) };
  const data = Object.entries(packed).map(([name, value]) => `\n data-${name}="${value}"`);
  return page(title, POLICY, `<main id="stage"${data.join('')}></main>`, loaderScript);
}

/** The page of `--serve`, which gets each version from its server. */
export function livePage(title: string): string {
  const main = '<main id="stage"></main>\n<pre id="problems" role="alert"></pre>';
  return page(title, `${POLICY}; connect-src 'self'`, main, liveScript);
}

/** A version for that page, as JSON. It has the debug file too, so that a trap is shown at its line. */
export function liveProgram(program: Program): string {
  return JSON.stringify({ ...packProgram(program), debug: pack(encodeDebugFile(program.debug)) });
}

function page(title: string, policy: string, main: string, script: string): string {
  const name = title.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="generator" content="h5elq">
<title>${name}</title>
<link rel="icon" href="data:,">
<style>${playerStyle}</style>
<header><h1 id="name">${name}</h1><button id="restart">Restart</button></header>
<noscript>This page needs JavaScript.</noscript>
${main}
<footer id="status" role="status"></footer>
<script>${script}</script>
</html>
`;
}
