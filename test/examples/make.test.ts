import { expect } from 'chai';
import { cpSync, readdirSync } from 'node:fs';
import { useProject } from '../cli/support.js';

describe("The examples' Makefile", () => {
  const project = useProject();

  it('builds every program in a copy of the folder, and cleans up', () => {
    cpSync('examples', project.path('my examples'), { recursive: true });
    const make = (goal) => project.output(`make -s -j2 -C 'my examples' H5FLAGS=-Werror ${goal}`);
    make('clean');
    const sources = project.list();

    make('all snake.html');
    const images = readdirSync('examples').flatMap((name) => name.match(/.*\.(?=(?:h5elq|hl|vsl|fl)$)/) ?? []);
    expect(new Set(images).size, 'programs with names of their own').to.equal(images.length);
    expect(project.list()).to.include.members(images.map((name) => `my examples/${name}h5bin`));
    expect(project.text('my examples/snake.html')).to.match(/^<!doctype html>/i);
    expect(project.output("h5run 'my examples/hello.h5bin'")).to.equal('Hello, world!\n');
    expect(project.output("h5run 'my examples/snake.h5bin' --frames 2")).to.equal('');

    make('clean');
    expect(project.list()).to.deep.equal(sources);
  });
});
