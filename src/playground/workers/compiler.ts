/** The worker that compiles, so that typing never waits for it. */
import { files } from 'embedded:examples';
import { build, type Request } from './build.js';

onmessage = ({ data }: MessageEvent<Request>) => postMessage(build(data, files));
