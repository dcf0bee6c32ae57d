/** Keeps a program's output, the trace and our own messages in order and on lines of their own. */
import {
  ClosedPipe,
  Descriptor,
  isTerminal,
  StreamError,
  writeAll,
  writeStandardError,
  writeStandardOutput,
} from '../streams.js';
import { describeError, errorCode } from '../system-errors.js';

const TRACE_CHUNK = 0x8000;

export class Printer {
  private isMidLine = false;
  private pendingTrace = '';

  programOutput(bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    this.flushTrace();
    writeStandardOutput(bytes);
    this.isMidLine = bytes[bytes.length - 1] !== 0x0a;
  }

  /** On standard output. */
  line(text: string): void {
    this.endLine();
    writeStandardOutput(`${text}\n`);
  }

  endLine(): void {
    this.flushTrace();
    if (this.isMidLine) writeStandardOutput('\n');
    this.isMidLine = false;
  }

  /** On standard error. The program's output is left exactly as it is, unless both go to a terminal. */
  message(text: string): void {
    this.flushTrace();
    const breaksLine = this.isMidLine && isTerminal(Descriptor.OUTPUT) && isTerminal(Descriptor.ERROR);
    if (breaksLine) this.isMidLine = false;
    writeStandardError(breaksLine ? `\n${text}` : text);
  }

  trace(line: string): void {
    this.pendingTrace += `${line}\n`;
    if (this.pendingTrace.length > TRACE_CHUNK) this.flushTrace();
  }

  /** Unlike a message, a trace that nobody reads must end the run, which may be endless. */
  flushTrace(): void {
    const text = this.pendingTrace;
    this.pendingTrace = '';
    try {
      writeAll(Descriptor.ERROR, text);
    } catch (error) {
      if (errorCode(error) === 'EPIPE') throw new ClosedPipe();
      throw new StreamError(`cannot write the trace: ${describeError(error)}`);
    }
  }
}
