/**
 * The worker that compiles, or answers the editor's questions, so that typing never waits for it. The page may load this
 * script too: see `Builder`.
 */
import { files } from 'embedded:examples';
import { answer, type Question } from './answer.js';
import { build, type Built, type Request } from './build.js';

declare global {
  var buildInPage: ((request: Request) => Built) | undefined;
}

const reply = (message: Request | Question): unknown =>
  'topic' in message ? answer(message, files) : build(message, files);

if (typeof document === 'undefined') onmessage = ({ data }) => postMessage(reply(data));
else globalThis.buildInPage = (request) => build(request, files);
