import type { Target } from '../machine/targets.js';
import type { Devices, Engine } from './engine.js';
import { Translator } from './fast/translator.js';
import { Interpreter } from './interpreter.js';

/** The fastest engine that this host can run. */
export function createEngine(target: Target, devices: Devices): Engine {
  try {
    // This fails where WebAssembly is missing, where a page's policy forbids it, and where address space is limited.
    new WebAssembly.Module(new Uint8Array([0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0]));
    return new Translator(target, devices);
  } catch {
    return new Interpreter(target, devices);
  }
}
