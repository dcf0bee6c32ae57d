import { compilerScript } from 'embedded:scripts';
import type { Answers, Question } from '../workers/answer.js';
import { addressOf } from './script-address.js';

/** Puts the editor's questions to a worker of their own, so that none waits for a build. It answers them in order. */
export class Adviser {
  private worker: Worker | undefined;
  private readonly waiting: ((answer: never) => void)[] = [];

  ask<Topic extends keyof Answers>(question: Question & { topic: Topic }): Promise<Answers[Topic] | undefined> {
    (this.worker ??= this.start()).postMessage(question);
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  private start(): Worker {
    const worker = new Worker(addressOf(compilerScript));
    worker.onmessage = ({ data }) => this.waiting.shift()?.(data as never);
    // A question that the worker fails on has no answer.
    worker.onerror = (event) => {
      event.preventDefault();
      this.waiting.shift()?.(undefined as never);
    };
    return worker;
  }
}
