import { availableParallelism } from 'node:os';

export default {
  import: 'tsx',
  recursive: true,
  extension: ['test.ts'],
  parallel: true,
  // Mocha's own default keeps a core free, which on two cores means no parallelism.
  jobs: Math.min(availableParallelism(), 8),
  reporter: './test/support/reporter.ts',
  timeout: 120_000,
};
