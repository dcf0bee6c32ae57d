/** Paths as text, for code that also runs in a browser. Either slash separates, as on Windows. */

export function isAbsolute(path: string): boolean {
  return /^([A-Za-z]:)?[/\\]/.test(path);
}

/** The folder part with its last slash, or nothing for a bare name. */
export function folderOf(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
}

export function baseName(path: string): string {
  return path.slice(folderOf(path).length);
}

/** Keeps `..`: where a folder is a symbolic link, only the file system knows what lies above it. */
export function joinPath(folder: string, path: string): string {
  if (isAbsolute(path)) return path;
  const separator = folder === '' || /[/\\]$/.test(folder) ? '' : '/';
  return (folder + separator + path).replace(/(?<=^|\/)(\.\/+)+(?=.)/g, '');
}

/** The one spelling of a path among files that have no links, such as those in memory. */
export function normalisePath(path: string): string {
  const parts: string[] = [];
  for (const part of path.split(/[/\\]/)) {
    if (part === '..' && parts.length > 0 && parts.at(-1) !== '..') parts.pop();
    else if (part !== '' && part !== '.') parts.push(part);
  }
  return (/^[/\\]/.test(path) ? '/' : '') + parts.join('/');
}
