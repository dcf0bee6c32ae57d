/** Recursion that keeps its frames on the heap, for walks as deep as a program may be nested. */

export type Task<T> = Generator<Task<unknown>, T, unknown>;

/** `yield* deeper(task)` runs a task like `yield* task`, but from the bottom of JavaScript's stack. */
export function* deeper<T>(task: Task<T>): Task<T> {
  return (yield task) as T;
}

export function finish<T>(root: Task<T>): T {
  const waiting: Task<unknown>[] = [];
  let result: unknown;
  for (let current: Task<unknown> | undefined = root; current;) {
    const step: IteratorResult<Task<unknown>> = current.next(result);
    if (!step.done) waiting.push(current);
    current = step.done ? waiting.pop() : step.value;
    result = step.value;
  }
  return result as T;
}
