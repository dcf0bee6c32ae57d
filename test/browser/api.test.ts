import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { describeInBrowser, useProfiles } from './support.js';

describeInBrowser('The API in a browser', () => {
  const newProfile = useProfiles();

  it('builds and runs a list that is nested 1,000 deep', async () => {
    const page = await (await newProfile()).newPage();
    const source = `(write-decimal (length16 ${'(cons 1 '.repeat(1000)}%${')'.repeat(1000)})) 2A`;
    const result = await page.evaluate(`(async () => {
      const script = new Blob([${JSON.stringify(readFileSync('dist/index.js', 'utf8'))}], { type: 'text/javascript' });
      const { build, run } = await import(URL.createObjectURL(script));
      return run(build(${JSON.stringify(source)}).program);
    })()`);
    expect(result).to.include({ ending: 'halt', output: '1000', value: '2A' });
  });
});
