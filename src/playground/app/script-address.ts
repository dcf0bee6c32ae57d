const addresses = new Map<string, string>();

/**
 * The workers' scripts are texts inside the page's. So the playground opens from a file, where a browser would refuse
 * to load them, and goes on working when its server has gone.
 */
export function addressOf(script: string): string {
  const address = addresses.get(script) ?? URL.createObjectURL(new Blob([script], { type: 'text/javascript' }));
  addresses.set(script, address);
  return address;
}
