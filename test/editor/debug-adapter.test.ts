import { DebugClient } from '@vscode/debugadapter-testsupport';
import { expect } from 'chai';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { useProject } from '../cli/support.js';

const SOURCE = `(define-record point x y)
(define table (vector (make-point 1 2) '(3 4)))
(define (step n)
  (define twice (add n n))

  (set (FF . FC) twice)
  twice)
(repeat 3 (lambda (i) (step i)))
(step 10)
(car (step 0))
`;

const thread = { threadId: 1 };

describe('h5run --dap', () => {
  const project = useProject();
  let child, client, output;

  beforeEach(() => {
    project.write({ 'my é/p.h5elq': SOURCE });
    // The client's own way of starting an adapter has no room for an option.
    child = spawn(process.execPath, ['dist/bin/h5run.cjs', '--dap']);
    client = new DebugClient('', '', 'h5elq');
    client.defaultTimeout = 60_000;
    client.connect(child.stdout, child.stdin);
    output = { stdout: '', stderr: '', console: '' };
    client.on('output', ({ body }) => (output[body.category] += body.output));
  });

  afterEach(async () => {
    const [[code]] = await Promise.all([once(child, 'exit'), client.disconnectRequest()]);
    expect(code).to.equal(0);
  });

  const source = () => ({ path: project.path('my é/p.h5elq') });
  const frames = async () => (await client.stackTraceRequest(thread)).body.stackFrames;
  const evaluate = async (expression) => (await client.evaluateRequest({ expression })).body.result;
  const open = async ({ variablesReference }) => (await client.variablesRequest({ variablesReference })).body.variables;
  const listed = (variables) => variables.map(({ name, value }) => `${name}=${value}`).join(' ');
  const until = async (event, request) => (await Promise.all([once(client, event), request]))[0][0].body;

  /** Makes the request, and gives why and where the program then stops. */
  async function stop(command, given = thread) {
    const { reason } = await until('stopped', client.send(command, given));
    return `${reason} ${(await frames())[0].line}`;
  }

  const launch = (given) => until('initialized', client.launch({ program: source().path, ...given }));

  it('moves a breakpoint from a record to the next code, and keeps a count of hits when others change', async () => {
    await launch();
    const set = async (...breakpoints) =>
      (await client.setBreakpointsRequest({ source: source(), breakpoints })).body.breakpoints;
    expect(await set({ line: 1 })).to.satisfy(([{ verified }]) => verified);
    const counted = { line: 6, hitCondition: '2' };
    await set(counted);
    expect([await stop('configurationDone'), await evaluate('n')]).to.deep.equal(['breakpoint 6', '01']);
    await set(counted, { line: 10 });
    expect([await stop('continue'), await evaluate('n')]).to.deep.equal(['breakpoint 6', '02']);
  });

  it('stops at a breakpoint whose condition holds, steps both ways, and shows the stack and values', async () => {
    await launch();
    const breakpoints = [{ line: 5, condition: '(same? n 2)' }, { line: 6, condition: 'nonsense' }, { line: 99 }];
    const placed = (await client.setBreakpointsRequest({ source: source(), breakpoints })).body.breakpoints;
    expect(placed.map(({ verified, line }) => verified && line)).to.deep.equal([6, false, false]);
    expect(await stop('configurationDone')).to.equal('breakpoint 6');
    expect(output.stdout).to.equal('00\n02\n');

    const stack = await frames();
    expect(stack[0]).to.deep.include({ name: 'step', source: { name: 'p.h5elq', ...source() } });
    expect(stack.find(({ presentationHint }) => presentationHint === 'subtle').source.path).to.match(
      /dist.library.*\.h5elq$/,
    );
    const [locals, globals] = (await client.scopesRequest({ frameId: stack[0].id })).body.scopes;
    expect(listed(await open(locals))).to.equal('n=02 twice=04');
    const [point, list] = await open((await open(globals)).find(({ name }) => name === 'table'));
    expect([listed(await open(point)), listed(await open(list))]).to.deep.equal(['x=01 y=02', '0=03 1=04']);
    expect(await evaluate('(add twice 1)')).to.equal('05');
    expect(await evaluate('lost').catch(({ message }) => message)).to.contain('lost');
    await client.setVariableRequest({ variablesReference: locals.variablesReference, name: 'twice', value: '2A' });

    await client.setBreakpointsRequest({ source: source(), breakpoints: [{ line: 9 }] });
    expect([await stop('continue'), await stop('stepIn'), await stop('next')]).to.deep.equal([
      'breakpoint 9',
      'step 4',
      'step 6',
    ]);
    expect([await stop('stepBack'), await stop('stepOut')]).to.deep.equal(['step 4', 'step 10']);
    expect(output.stdout).to.equal('00\n02\n2A\n20\n');
    expect(output.console).to.contain('Value returned is 20');
  });

  it('stops at a trap, from which it can go back, and exits on going on', async () => {
    await launch({ stopOnEntry: true });
    expect([await stop('configurationDone'), await stop('continue')]).to.deep.equal(['entry 2', 'exception 10']);
    expect((await client.exceptionInfoRequest(thread)).body.description).to.contain('pair');
    expect(output.stderr).to.contain('p.h5elq:10:1: error:');
    await client.setFunctionBreakpointsRequest({ breakpoints: [{ name: 'step' }] });
    expect(await stop('reverseContinue')).to.equal('breakpoint 4');
    expect([await evaluate('n'), await stop('continue')]).to.deep.equal(['00', 'exception 10']);
    expect(await until('exited', client.continueRequest(thread))).to.deep.equal({ exitCode: 3 });
  });

  it('runs an image, for a client that sets its breakpoints before it launches', async () => {
    project.output("h5elqc -O0 'my é/p.h5elq' 2>/dev/null");
    await until('initialized', client.send('initialize', { adapterID: 'h5elq' }));
    await client.setBreakpointsRequest({ source: source(), breakpoints: [{ line: 6, hitCondition: '2' }] });
    await client.configurationDoneRequest();
    const changed = once(client, 'breakpoint');
    expect(await stop('launch', { program: 'p.h5bin', cwd: project.path('my é') })).to.equal('breakpoint 6');
    expect([await evaluate('n'), (await changed)[0].body.breakpoint.verified]).to.deep.equal(['01', true]);
  });

  it('pauses a game, and takes a breakpoint while it runs', async () => {
    project.write({ 'my é/p.h5elq': '(while 1\n  (plot 1 1 red)\n  (next-frame))' });
    await launch();
    await client.configurationDoneRequest();
    expect(await stop('pause')).to.match(/^pause /);
    await client.continueRequest(thread);
    expect(await stop('setBreakpoints', { source: source(), breakpoints: [{ line: 3 }] })).to.equal('breakpoint 3');
  });

  it('takes input from the debug console, and links assembly', async () => {
    project.write({
      'my é/p.h5elq': '(#extern one 0) (write-line (read-line)) (one)',
      'one.h5asm': '.import elq_result, elq_return\n.export one\none: set elq_result =1\njmp elq_return',
    });
    await launch({ link: [project.path('one.h5asm')] });
    expect((await until('output', client.configurationDoneRequest())).output).to.contain('wants input');
    await until('terminated', client.evaluateRequest({ expression: 'é', context: 'repl' }));
    expect([output.stdout, output.console.split('\n').at(-2)]).to.deep.equal(['é\n', '=> 01']);
  });

  it('says why it cannot launch, and can then launch with its input given', async () => {
    project.write({ 'bad.h5elq': '(add 1 tow)', 'echo.fl': '(import console) (write (input))' });
    const refusal = (given) => client.launchRequest(given).catch(({ message }) => message);
    await client.initializeRequest();
    expect(await refusal({})).to.contain("'program' is missing");
    expect(await refusal({ program: project.path('bad.h5elq') })).to.contain("'tow' is not defined");
    expect(output.stderr).to.contain('bad.h5elq:1:8: error:');
    await client.launchRequest({ program: project.path('echo.fl'), input: 'hi' });
    expect(await until('exited', client.configurationDoneRequest())).to.deep.equal({ exitCode: 0 });
    expect(output.stdout).to.equal('hi');
  });
});
