/** The four voices behind the audio buffer. The device looks at its cells only when a frame ends. */
import { CELLS_PER_VOICE, FIRST_VOICE, LONGEST_TUNE, VoiceCell, VoiceCommand, VOICES } from '../../machine/devices.js';
import { hex } from '../../machine/hex.js';
import { FULL_VOLUME, HIGHEST_NOTE, parseTune, SAMPLE_RATE, waves } from '../../machine/tune.js';
import { FRAMES_PER_SECOND } from '../gear.js';
import { Voice } from './voice.js';

export const SAMPLES_PER_FRAME = SAMPLE_RATE / FRAMES_PER_SECOND;

export class SoundDevice {
  private readonly voices = Array.from({ length: VOICES }, (_, index) => ({
    voice: new Voice(),
    base: FIRST_VOICE + index * CELLS_PER_VOICE,
  }));

  constructor(private readonly cells: Uint16Array) {
    for (const { base } of this.voices) cells[base + VoiceCell.VOLUME] = FULL_VOLUME;
  }

  /** Carries out the commands of the frame that has ended, and clears them. Gives the reason if one is faulty. */
  takeCommands(): string | undefined {
    for (const [index, { voice, base }] of this.voices.entries()) {
      const fault = this.obey(voice, base);
      if (fault) return `voice ${index} ${fault}`;
      this.cells[base + VoiceCell.COMMAND] = 0;
    }
    return undefined;
  }

  /** Adds the sound of that frame to `mix`. */
  mixInto(mix: Int16Array): void {
    for (const { voice, base } of this.voices) {
      const wave = this.cells[base + VoiceCell.WAVE] % waves.length;
      voice.mixInto(mix, { wave, volume: this.cells[base + VoiceCell.VOLUME] & FULL_VOLUME });
    }
  }

  private obey(voice: Voice, base: number): string | void {
    const { cells } = this;
    const command = cells[base + VoiceCell.COMMAND];
    switch (command) {
      case 0:
        return;
      case VoiceCommand.SILENCE:
        return voice.play([]);
      case VoiceCommand.TONE: {
        const [note, length] = [cells[base + VoiceCell.NOTE], cells[base + VoiceCell.FRAMES] * SAMPLES_PER_FRAME];
        if (note > HIGHEST_NOTE) return `has no note ${hex(note)}: the highest is ${hex(HIGHEST_NOTE)}`;
        return voice.play([{ note, length, sounding: length, volume: FULL_VOLUME }]);
      }
      case VoiceCommand.TUNE:
      case VoiceCommand.REPEAT_TUNE:
        return this.startTune(voice, cells[base + VoiceCell.TUNE], command === VoiceCommand.REPEAT_TUNE);
      default:
        return `has no command ${hex(command)}`;
    }
  }

  private startTune(voice: Voice, address: number, repeats: boolean): string | void {
    const room = this.cells.subarray(address, address + LONGEST_TUNE + 1);
    const length = room.indexOf(0);
    if (length < 0) return `cannot play its tune: it has more than ${LONGEST_TUNE} characters`;
    const tune = parseTune(String.fromCharCode(...room.subarray(0, length)));
    if (tune.fault) return `cannot play its tune: at character ${tune.fault.offset + 1}, ${tune.fault.cause}`;
    voice.play(tune.events, repeats);
  }
}
