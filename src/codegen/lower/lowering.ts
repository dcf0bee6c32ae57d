import { entryOf } from '../../algorithms/maps.js';
import { type Census, censusOf } from '../../core/analyses/census.js';
import { type Facts, factsAbout } from '../../core/analyses/values.js';
import type { Atom, Lambda, Program, Variable } from '../../core/core.js';
import { TRACED } from '../../core/kinds.js';
import type { Label, Procedure } from '../flow/flow.js';
import type { Global, Statics } from '../flow/statics.js';
import type { Region } from './contify.js';
import { limitOfKinds } from './decisions.js';
import { Plan } from './plan.js';
import { findStaticObjects } from './static-objects.js';

/** What the procedures of a program share while they are lowered. */
export class Lowering {
  readonly facts: Facts;
  readonly plan: Plan;
  readonly census: Census;
  readonly staticObjects: ReadonlyMap<Atom, Label>;
  /** Grows as procedures are mentioned. */
  readonly procedures = new Map<Region, Procedure>();
  private readonly globals = new Map<Variable, Global>();

  constructor(
    readonly program: Program,
    readonly statics: Statics,
    readonly keepsVariables: boolean,
    staticRoom: number,
  ) {
    this.facts = factsAbout(program);
    this.plan = new Plan(program, this.facts, keepsVariables);
    this.staticObjects = findStaticObjects(
      program,
      this.facts,
      statics,
      keepsVariables || program.open ? 0 : staticRoom,
    );
    this.census = censusOf(program.body);
  }

  procedureOf(region: Region): Procedure {
    return entryOf(this.procedures, region, () => this.declare(region.lambda!, region.escapes));
  }

  globalOf(variable: Variable): Global {
    const kinds = this.facts.kinds(variable);
    const { name, origin } = variable;
    return entryOf(this.globals, variable, () =>
      this.statics.global(name, limitOfKinds(kinds), (kinds & TRACED) !== 0, origin === 'top-level'),
    );
  }

  private declare(lambda: Lambda, escapes: boolean): Procedure {
    const { labels } = this.statics;
    const label = labels.fresh(lambda.variable.name);
    const plain = { name: lambda.site.scope.name, label, site: lambda.site, blocks: [] };
    if (!escapes) return plain;
    const code: Label = { kind: 'label', name: labels.within(label, 'entry') };
    const untracked = this.facts.untracked(lambda);
    return (code.procedure = {
      ...plain,
      escape: { arity: lambda.parameters.length, variadic: !!lambda.rest, untracked, code },
    });
  }
}
