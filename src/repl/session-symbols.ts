/** The symbols of Eloquent's REPL. Each entry may add some, so the host keeps their names, at the end of the drive. */
import { roomForSymbols } from '../codegen/h5vm/memory-map.js';
import { SymbolTable } from '../core/symbols.js';
import type { Engine } from '../emulator/engine.js';
import { Literals } from '../frontends/eloquent/translate/literals.js';
import type { CellRange } from '../machine/targets.js';
import { FIRST_SYMBOL } from '../runtime/layout.js';

/** The most cells of the heap that are set aside for symbols, if the program's own do not cover their addresses. */
const MOST_SET_ASIDE = 0x200;

export class SessionSymbols {
  readonly table: SymbolTable;
  private kept = 0;

  constructor(
    private readonly engine: Engine,
    userRam: CellRange | undefined,
  ) {
    this.table = new SymbolTable(roomForSymbols(engine.target, userRam, MOST_SET_ASIDE));
  }

  get limit(): number {
    return FIRST_SYMBOL + this.table.capacity;
  }

  /** Where the names start. The drive's last cell holds this. */
  get firstCell(): number {
    return this.engine.target.drive.last - this.table.nameTableCells;
  }

  /** For a new entry. It forgets the symbols of one that never ran. */
  literals(): Literals {
    this.table.truncate(this.kept);
    return new Literals(this.table, this.engine.target.drive.last);
  }

  /** For an entry that is about to run. */
  keep(): void {
    this.kept = this.table.symbolCount;
    this.engine.cells.set([...this.table.nameTable(), this.firstCell], this.firstCell);
  }
}
