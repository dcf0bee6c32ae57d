/** Turns diagnostics into plain data. */
import type { Decoded } from '../machine/formats/container.js';
import type { Diagnostics, Place } from '../source/diagnostics.js';
import { locate, renderDiagnostic } from '../source/render.js';
import type { Diagnostic } from './types.js';

export function published(diagnostics: Diagnostics): Diagnostic[] {
  return diagnostics.all.map((diagnostic) => {
    const { id, message, place } = diagnostic;
    const severity = diagnostic.severity === 'error' ? 'error' : 'warning';
    return { severity, id, message, ...positionOf(place), text: renderDiagnostic(diagnostic) };
  });
}

function positionOf(place: Place | undefined): Pick<Diagnostic, 'file' | 'line' | 'column'> {
  if (place === undefined) return {};
  if (typeof place === 'string') return { file: place };
  const { file, line, column } = 'start' in place ? locate(place) : place;
  return { file, line, column };
}

/** The contents of a stored file, or nothing once it has reported what is wrong with it. */
export function contentsOf<Value>(decoded: Decoded<Value>, name: string, diagnostics: Diagnostics): Value | undefined {
  if (decoded.problem) diagnostics.error('bad-file', undefined, `cannot use ${name}: ${decoded.problem}`);
  return decoded.value;
}
