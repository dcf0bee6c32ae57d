/** The manual as pages beside the playground, made from the README and docs/. They need no network. */
import { Marked, type Tokens } from 'marked';
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';

const README = 'README.md';
/** Files that the manual links to, and that are copied beside it. */
const ATTACHMENTS = ['gear.gpl'];

const escaped = (text: string): string => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
const pageOf = (path: string): string => (path === README ? 'manual.html' : `manual-${posix.parse(path).name}.html`);

/** As GitHub names a heading, so that the links in docs/ hold. */
const anchorOf = (heading: string): string =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, '')
    .replaceAll(' ', '-');

/** By file name. */
export function manualFiles(style: string): Map<string, string> {
  const readme = readFileSync(README, 'utf8');
  const rank = (path: string): number => readme.lastIndexOf(path) >>> 0;
  const docs = readdirSync('docs', { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name.replaceAll('\\', '/')}`)
    .sort((a, b) => rank(a) - rank(b));
  const pages = [README, ...docs].map((path) => {
    const text = readFileSync(path, 'utf8');
    return { path, text, title: escaped(/^# (.*)/m.exec(text)?.[1].replaceAll('`', '') ?? path) };
  });
  const paths = pages.map(({ path }) => path);
  const files = new Map(ATTACHMENTS.map((path) => [path, readFileSync(path, 'utf8')]));
  for (const { path, text, title } of pages) {
    const links = pages.map(
      (page) => `<a href="${pageOf(page.path)}"${page.path === path ? ' aria-current="page"' : ''}>${page.title}</a>`,
    );
    files.set(
      pageOf(path),
      `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<title>${title} · h5elq manual</title>
<link rel="icon" href="data:,">
<style>${style}</style>
<nav aria-label="Manual">${links.join('\n')}\n<a href="syntax.html">Syntax diagrams</a></nav>
<main>${render(text, posix.dirname(path), paths)}</main>
</html>
`,
    );
  }
  return files;
}

/** A link to a file of the repository that is not beside the pages becomes its text. */
function render(markdown: string, folder: string, pages: readonly string[]): string {
  const uses = new Map<string, number>();
  const marked = new Marked({
    renderer: {
      heading({ tokens, text, depth }: Tokens.Heading) {
        const anchor = anchorOf(text);
        const earlier = uses.get(anchor) ?? 0;
        uses.set(anchor, earlier + 1);
        return `<h${depth} id="${anchor}${earlier ? `-${earlier}` : ''}">${this.parser.parseInline(tokens)}</h${depth}>\n`;
      },
      link({ href, tokens }: Tokens.Link) {
        const [, file, fragment] = /^([^#]*)(.*)$/.exec(href)!;
        const [path, label] = [posix.join(folder, file), this.parser.parseInline(tokens)];
        if (file === '' || /^https?:/.test(file)) return `<a href="${escaped(href)}">${label}</a>`;
        if (ATTACHMENTS.includes(path)) return `<a href="${path}" download>${label}</a>`;
        return pages.includes(path) ? `<a href="${pageOf(path)}${escaped(fragment)}">${label}</a>` : label;
      },
      image({ href, text }: Tokens.Image) {
        const type = posix.extname(href).slice(1).replace('svg', 'svg+xml');
        return `<img src="data:image/${type};base64,${readFileSync(posix.join(folder, href), 'base64')}" alt="${escaped(text)}">`;
      },
      code({ text, lang = '' }: Tokens.Code) {
        const name = /\bfile=(\S+)/.exec(lang)?.[1];
        return `<pre${name ? ` data-file="${escaped(name)}"` : ''}><code>${escaped(text)}</code></pre>\n`;
      },
    },
  });
  return marked.parse(markdown, { async: false });
}
