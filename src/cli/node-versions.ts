/** The Nodes that have `process.getBuiltinModule` and all else that we use: the range of `engines` in package.json. */
export function refusalOf(version: string): string | undefined {
  const [major, minor] = version.split('.').map(Number);
  const isSupported = major > 22 || (major === 22 && minor >= 3) || (major === 20 && minor >= 19);
  return isSupported ? undefined : `this is Node ${version}, and h5elq needs 20.19 or a later 20, or 22.3 or later`;
}
