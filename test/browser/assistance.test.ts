import { expect } from 'chai';
import { built, enter, lines, press, SOURCE, source, usePlayground } from './playground.js';
import { describeInBrowser, eventually, shows } from './support.js';

describeInBrowser("The playground's assistance", () => {
  const { blank } = usePlayground();

  it('describes a name under the pointer, as text', async () => {
    const page = await blank();
    await enter(page, '; Gives <b>`x`</b> twice.\n(define (twice x) (add x x))\ntwice');
    await page
      .locator('#editor .cm-line')
      .last()
      .hover({ position: { x: 20, y: 8 } });
    await shows(page, '.cm-tooltip .reference', '(twice x)Gives <b>x</b> twice.');
  });

  it('completes just what is in scope, in a form that is still open', async () => {
    const page = await blank();
    await enter(page, '(define (one qq-hidden) 1)\n(define (two qq-seen)\n  (add 1 ');
    await page.keyboard.type('qq');
    await eventually(async () => expect(await lines(page, '.cm-completionLabel')).to.deep.equal(['qq-seen']));
  });

  it('goes to a definition in another file, and says where one of the library is', async () => {
    const page = await blank();
    await press(page, 'Add file');
    await page.getByLabel('Its path').fill('parts.h5elq');
    await press(page, 'OK');
    await enter(page, '1\n(define size 2)');
    await page.locator('#file-tabs button').first().click();
    await enter(page, 'map');
    await page.keyboard.press('F12');
    await shows(page, '#notice', /library/);
    await enter(page, '(#include "parts.h5elq") size');
    await page.keyboard.press('F12');
    await shows(page, '#file-tabs [aria-pressed=true]', 'parts.h5elq');
    await page.keyboard.insertText('|');
    expect(await source(page)).to.equal('1\n(define |size 2)');
  });

  it('formats in one step that can be undone, and says why it cannot', async () => {
    const page = await blank();
    await enter(page, '(add  1\n2)');
    await press(page, 'Format');
    await eventually(async () => expect(await source(page)).to.equal('(add 1\n     2)\n'));
    await built(page);
    await page.locator(SOURCE).press('ControlOrMeta+z');
    expect(await source(page)).to.equal('(add  1\n2)');
    await enter(page, '(add  1');
    await press(page, 'Format');
    await shows(page, '#notice', /unclosed/);
  });
});
