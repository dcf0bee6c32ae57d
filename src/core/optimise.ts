/** The passes over Core, in order. */
import type { Diagnostics } from '../source/diagnostics.js';
import { spareDriveCells } from './analyses/drive.js';
import { analyseValues, factsAbout } from './analyses/values.js';
import { warnOfMistakes } from './analyses/warn.js';
import type { Program } from './core.js';
import { forSize, forSpeed, withoutCopies } from './passes/inline.js';
import { peelBaseCases } from './passes/peel-base-cases.js';
import { abandonPreparations, settleQuestions } from './passes/precompute.js';
import { removeChecks } from './passes/remove-checks.js';
import { removeDeadCode } from './passes/remove-dead-code.js';
import { simplify } from './passes/simplify.js';
import { specialise } from './passes/specialise.js';
import { splitRecords } from './passes/split-records.js';

/** `s` is for size. */
export type Level = 0 | 1 | 2 | 's';

/** Is shown the program after each pass. */
export type Observer<Form> = (pass: string, form: Form) => void;

/** A procedure passed through this many helpers in a row is still inlined where it is called. */
const MOST_ROUNDS = 3;

/** What every level starts with: the warnings, and no check that cannot fail. */
export function prepareCore(
  program: Program,
  level: Level,
  diagnostics: Diagnostics,
  observe?: Observer<Program>,
): Program {
  observe?.('translate', program);
  program = settleQuestions(program, level === 2);
  const facts = analyseValues(program);
  warnOfMistakes(facts, diagnostics);
  const prepared = removeChecks(program, facts);
  observe?.('remove-checks', prepared);
  return prepared;
}

/** Just the warnings, for an editor. */
export function checkForMistakes(program: Program, diagnostics: Diagnostics): void {
  warnOfMistakes(analyseValues(settleQuestions(program, false)), diagnostics);
}

export function optimiseCore(
  program: Program,
  level: Level,
  observe?: Observer<Program>,
  limits = level === 2 ? forSpeed : level === 1 ? withoutCopies : forSize,
): Program {
  if (level === 0) return program;
  let revealed = true;
  const drive = { spareCells: spareDriveCells(program) };
  const run = (name: string, pass: (program: Program) => Program): void => {
    program = pass(program);
    observe?.(name, program);
  };
  const simplified = (input: Program): Program => {
    const result = simplify(input, limits, drive);
    revealed = result.revealed;
    return result.program;
  };

  // A copy of a procedure has fewer callers than the original, so each round shows the next more of what is called.
  run('remove-dead-code', removeDeadCode);
  for (let round = 1; revealed && round <= MOST_ROUNDS; round++) {
    run('specialise', (input) => specialise(input, level !== 1));
    run('simplify', simplified);
    run('remove-dead-code', removeDeadCode);
  }
  const settled = program.body;
  run('abandon-preparations', abandonPreparations);
  run('split-records', splitRecords);
  run('remove-checks', (input) => removeChecks(input, factsAbout(input)));
  if (level === 2) run('peel-base-cases', peelBaseCases);
  if (program.body === settled && !revealed) return program;
  run('simplify', simplified);
  run('remove-dead-code', removeDeadCode);
  return program;
}
