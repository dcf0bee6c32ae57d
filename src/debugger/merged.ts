/**
 * A procedure that always returns to the same place becomes a loop in its caller. It keeps a scope of its own, with no
 * record of a call, so the caller is found from the code: it is what leads into that scope.
 */
import { endsBlock } from '../emulator/opcodes.js';
import type { DebugLocation } from '../machine/debug-info.js';
import { branchTarget } from '../machine/disassemble.js';
import { CODE_CAPACITY, decodeInstruction } from '../machine/instructions.js';
import type { Owner } from './program-map.js';
import type { Subject } from './values.js';

/** The location at `address`, and then each call that it was inlined or merged at, from the innermost. */
export function callChainAt(subject: Subject, address: number): DebugLocation[] {
  const { map } = subject;
  const chain = map.withCallers(map.locationAt(address));
  const owner = map.ownerAt(address);
  if (!owner || owner.kind === 'label') return chain;
  for (let scope = chain.at(-1)?.scope; scope !== undefined; scope = chain.at(-1)?.scope) {
    const callers = map.debug.scopes[scope].name === owner.name ? [] : wayInto(subject, owner, chain);
    if (callers.length === 0) break;
    chain.push(...callers);
  }
  return chain;
}

/** The first code of `owner` that leads into the outermost scope of `chain`, from one that is not in the chain. */
function wayInto({ engine, map }: Subject, owner: Owner, chain: readonly DebugLocation[]): DebugLocation[] {
  const chainAt = (address: number): DebugLocation[] => map.withCallers(map.locationAt(address));
  const isInside = (address: number | undefined): boolean =>
    address !== undefined && chainAt(address).at(-1)?.scope === chain.at(-1)?.scope;
  for (let address = owner.address; address < CODE_CAPACITY && map.ownerAt(address) === owner; address++) {
    const instruction = decodeInstruction(engine.code, address);
    const runsOn = !endsBlock(instruction.mnemonic) || ['skpz', 'skmz', 'call'].includes(instruction.mnemonic);
    if (!isInside(branchTarget(instruction, address)) && !(runsOn && isInside(address + 1))) continue;
    const callers = chainAt(address);
    if (callers.length > 0 && chain.every(({ scope }) => scope !== callers.at(-1)?.scope)) return callers;
  }
  return [];
}
