import { compilerScript } from 'embedded:scripts';
import { element } from '../dom.js';
import type { Built, Request } from '../workers/build.js';
import { addressOf } from './script-address.js';

/** How long a build that nobody wants any more may hold up the next. A new worker is slow until it has warmed up. */
const PATIENCE_MILLISECONDS = 1500;

interface Order {
  readonly request: Request;
  readonly deliver: (built: Built) => void;
}

/** Has the compiler's worker build one request at a time. Only the latest is ever answered. */
export class Builder {
  private worker = this.start();
  private current: Order | undefined;
  private waiting: Order | undefined;
  private impatience: ReturnType<typeof setTimeout> | undefined;
  private loadedInPage: Promise<unknown> | undefined;

  order(request: Request, deliver: (built: Built) => void): void {
    this.waiting = { request, deliver };
    if (!this.current) this.next();
    else this.impatience ??= setTimeout(() => this.restart(), PATIENCE_MILLISECONDS);
  }

  private start(): Worker {
    const worker = new Worker(addressOf(compilerScript));
    worker.onmessage = ({ data }: MessageEvent<Built>) => this.finish(data);
    worker.onerror = (event) => {
      event.preventDefault();
      const message = `the compiler has stopped: ${event.message ?? 'this browser cannot run it'}`;
      this.finish({ problems: [{ severity: 'error', message, details: [] }] });
    };
    return worker;
  }

  private finish(built: Built): void {
    const wanted = this.waiting ? undefined : this.current;
    this.next();
    if (wanted && built.hasCrashed) void this.retryInPage(wanted, built);
    else wanted?.deliver(built);
  }

  /** A worker has about half the stack of a page, which the most deeply nested programs need. */
  private async retryInPage({ request, deliver }: Order, failure: Built): Promise<void> {
    await (this.loadedInPage ??= new Promise((resolve) => {
      document.head.append(element('script', { src: addressOf(compilerScript), onload: resolve, onerror: resolve }));
    }));
    if (!this.current) deliver(globalThis.buildInPage?.(request) ?? failure);
  }

  private restart(): void {
    this.worker.terminate();
    this.worker = this.start();
    this.next();
  }

  private next(): void {
    clearTimeout(this.impatience);
    [this.current, this.waiting, this.impatience] = [this.waiting, undefined, undefined];
    if (this.current) this.worker.postMessage(this.current.request);
  }
}
