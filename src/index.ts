/** The package's API, which docs/development/api.md describes. All that is exported here is a promise. */
export { assemble, build, compile, link } from './api/build.js';
export { run } from './api/run.js';
export type * from './api/types.js';
