/** The worker that compiles, so that typing never waits for it. The page may load this script too: see `Builder`. */
import { files } from 'embedded:examples';
import { build, type Built, type Request } from './build.js';

declare global {
  var buildInPage: ((request: Request) => Built) | undefined;
}

if (typeof document === 'undefined') onmessage = ({ data }: MessageEvent<Request>) => postMessage(build(data, files));
else globalThis.buildInPage = (request) => build(request, files);
