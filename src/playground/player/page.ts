/** Writes the page that plays a program. */
import { playerScript, playerStyle } from 'embedded:player';
import { zlibSync } from 'fflate';
import type { Linked } from '../../pipeline/assembly.js';
import { encodeDrive } from '../../machine/formats/image.js';
import { toBase64 } from '../base64.js';

const POLICY =
  "default-src 'none'; script-src 'unsafe-inline' 'wasm-unsafe-eval'; style-src 'unsafe-inline'; img-src data:";

/** Base 64 adds a third, which compression more than wins back. */
const pack = (bytes: Uint8Array): string => toBase64(zlibSync(bytes, { level: 9 }));

export function playerPage({ image, drive, debug }: Pick<Linked, 'image' | 'drive' | 'debug'>, title: string): string {
  const name = title.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="generator" content="h5elq">
<title>${name}</title>
<link rel="icon" href="data:,">
<style>${playerStyle}</style>
<header><h1>${name}</h1><button id="restart">Restart</button></header>
<noscript>This page needs JavaScript.</noscript>
<main id="stage" data-target="${debug.target}" data-io="${debug.io}"
 data-image="${pack(image)}"
 data-drive="${pack(encodeDrive(drive))}"></main>
<footer id="status" role="status"></footer>
<script>${playerScript}</script>
</html>
`;
}
