import { expect } from 'chai';
import { built, enter, lines, press, SOURCE, source, usePlayground } from './playground.js';
import { describeInBrowser, eventually, phone, shows } from './support.js';

const COUNTDOWN = `(define down (lambda (n)
  (if (zero? n)
      (begin (set (cons FF FC) n)
             (self (sub n 1)))
      %)))
(down 9)`;

describeInBrowser('Editing in the playground', ({ itInChromium }) => {
  const { open, blank, newProfile } = usePlayground();

  it('indents, colours and matches brackets as Eloquent is typed', async () => {
    const page = await blank();
    await page.keyboard.type(`; a ( in "prose"\n${COUNTDOWN.replace(/^ +/gm, '')}`);
    expect(await source(page)).to.equal(`; a ( in "prose"\n${COUNTDOWN}`);
    expect(await lines(page, '#editor .comment')).to.deep.equal(['; a ( in "prose"']);
    expect(await lines(page, '#editor .keyword')).to.deep.equal(['define', 'lambda', 'if', 'begin', 'self']);
    expect(await lines(page, '#editor .builtin')).to.deep.equal(['zero?', 'set', 'cons', 'sub']);
    expect(await lines(page, '#editor .number')).to.deep.equal(['FF', 'FC', '1', '9']);
    expect(await lines(page, '#editor .cm-matchingBracket')).to.deep.equal(['(', ')']);
  });

  it('completes a name of the library', async () => {
    const page = await blank();
    await page.keyboard.type('(write-lin');
    await shows(page, '.cm-completionLabel', 'write-line');
    await page.keyboard.press('Tab');
    expect(await source(page)).to.equal('(write-line');
  });

  it('marks and lists each error, leads to it, and forgets it once it is mended', async () => {
    const page = await blank();
    await enter(page, '; 🐍\n(define width 1)\n(add widht 100)');
    expect(await lines(page, '.cm-lintRange-error')).to.deep.equal(['widht', '100']);
    await shows(page, '#problems li', /^3:6: error: 'widht' is not defined.*width/);
    await press(page, 'Run');
    await shows(page, '#state', 'Not run: the program has errors');
    await page.locator('#problems button').last().click();
    await page.keyboard.press('Delete');
    await shows(page, '#problems', /^3:6: [^]*width'?\??$/);
    await enter(page, '1');
    expect(await lines(page, '#problems li, .cm-lintRange')).to.deep.equal([]);
  });

  it('does the same for assembly, beside its image', async () => {
    const page = await blank();
    await page.getByLabel('Language').selectOption('assembly');
    await page.locator(SOURCE).focus();
    await page.keyboard.type('start:\nset _OU =2A\nagain: jmp nowhere');
    expect(await source(page)).to.equal('start:\n        set _OU =2A\nagain: jmp nowhere');
    expect(await lines(page, '#editor .label')).to.deep.equal(['start:', 'again:']);
    await shows(page, '.cm-lintRange-error', 'nowhere');
    await enter(page, 'halt\n.rept 2\nadd 0 =1\n.endr\n');
    await page.locator('#editor .cm-line').nth(2).click();
    expect((await lines(page, '#code .linked')).map((line) => line.trim().replace(/ +/g, ' '))).to.deep.equal([
      'add 0 =1 ; 0001',
      'add 0 =1 ; 0002',
    ]);
  });

  it('links each line to its counterpart, both ways, and counts its steps', async () => {
    const page = await blank();
    await enter(page, COUNTDOWN);
    expect(await page.textContent('#code')).to.not.match(/\.loc|\.note/);
    await page.locator('#editor .cm-line').nth(3).click();
    expect((await lines(page, '#code .linked')).join()).to.match(/sub \S+ =1/);
    await page.locator('#code .cm-line', { hasText: 'set _OU' }).click();
    expect(await lines(page, '#editor .linked')).to.deep.equal([COUNTDOWN.split('\n')[2]]);

    await press(page, 'Run');
    await shows(page, '#state', 'Finished');
    const counts = (await lines(page, '#code .step-counts [title]')).map(Number);
    expect(counts).to.include(9);
    await shows(page, '#steps', `${counts.reduce((sum, count) => sum + count)} steps`);
    expect(await lines(page, '#editor .step-counts [title]')).to.include('9');
    await page.getByLabel('Form', { exact: true }).selectOption('profile');
    await shows(page, '#code', /own +share +total +share +procedure.*down/);
    expect(await lines(page, '#flame button')).to.deep.equal(['all', 'top level', 'down']);
    const widths = () => page.locator('#flame button').evaluateAll((bars) => bars.map((bar) => bar.offsetWidth));
    const [whole, , part] = await widths();
    expect(part).to.be.within(whole / 2, whole - 1);
    await page.getByRole('button', { name: /^down: \d+ steps/ }).click();
    expect(await widths()).to.deep.equal([whole, whole, whole]);
  });

  it('shows each form, and the size at each level', async () => {
    const page = await blank();
    await enter(page, '(define twice (lambda (n) (add n n)))\n(set (cons FF FC) (twice 15))');
    const size = async () => parseInt(await page.textContent('#size'));
    const optimised = await size();
    await shows(page, '#code', /set _OU =2A/);
    await page.getByLabel('Optimisation').selectOption('0');
    await built(page);
    expect(await size()).to.be.above(optimised);
    const seen = [await page.textContent('#code')];
    for (const form of ['flow', 'core', 'ast']) {
      await page.getByLabel('Form', { exact: true }).selectOption(form);
      await eventually(async () =>
        expect(await page.textContent('#code'))
          .to.include('twice')
          .and.not.be.oneOf(seen),
      );
      seen.push(await page.textContent('#code'));
    }
  });

  it('lets the keyboard reach every control, and leave each editor', async () => {
    const page = await open();
    await enter(page, '(read-line)');
    await press(page, 'Assembly');
    await page.getByLabel('Programs and examples').focus();
    const visited = [];
    while (visited.at(-1) !== 'Output' && visited.length < 30) {
      await page.keyboard.press('Tab');
      visited.push(
        await page.evaluate("document.activeElement.getAttribute('aria-label') ?? document.activeElement.textContent"),
      );
    }
    expect(visited.join()).to.equal(
      'New,Open,Delete,Run,Share,Download,Library,Manual,Syntax,Name,Language,Target,Optimisation,Assembly,' +
        'hello.h5elq,Add file,Format,Source,Form,Generated code,Output',
    );
    await page.keyboard.press('ControlOrMeta+Enter');
    await shows(page, '#state', 'Waiting for input');
    await page.keyboard.type('A\n');
    await shows(page, '#verdict', '=> (41)');
    await page.keyboard.press('Escape');
    await page.keyboard.type(' 7');
    expect(await source(page)).to.equal('(read-line) 7');
  });

  itInChromium('fits a phone, a pane at a time, and follows its dark setting', async () => {
    const page = await open(await newProfile({ ...phone, colorScheme: 'dark' }));
    const shown = async () => {
      const controls = await page.locator(':is(button, select, input, a):visible').all();
      for (const control of controls) {
        const { x, width } = await control.boundingBox();
        expect(x + width).to.be.within(width, phone.viewport.width);
      }
      return page.locator('.pane:visible').getAttribute('id');
    };
    expect(await shown()).to.equal('source-pane');
    await page.getByRole('button', { name: 'Assembly' }).tap();
    expect(await shown()).to.equal('code-pane');
    await page.getByRole('button', { name: 'Run' }).tap();
    await shows(page, '.log', 'Hello, world!\n');
    expect(await shown()).to.equal('run-pane');
    const brightness = async () =>
      Number(/\d+/.exec(await page.evaluate('getComputedStyle(document.body).backgroundColor')));
    expect(await brightness()).to.be.below(50);
    await page.emulateMedia({ colorScheme: 'light' });
    expect(await brightness()).to.be.above(200);
  });
});
