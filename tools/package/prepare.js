/** npm's `prepare` script. `npm install -g .` runs it without the build's own tools, so it installs those first. */
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import process from 'node:process';

// These would make the inner npm act globally too.
const settings = /^npm_config_(global|location|prefix|omit|dry_run)$/i;
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !settings.test(name)));

// `npm pack` prints its result on standard output, so the build has only standard error.
const npm = (...operands) => execFileSync(process.execPath, [env.npm_execpath, ...operands], { env, stdio: [0, 2, 2] });

if (!existsSync('node_modules/tsx')) npm('ci', '--ignore-scripts', '--include=dev');
npm('run', '--silent', 'build');
