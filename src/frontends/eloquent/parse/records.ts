/** The definitions that a `define-record` stands for. */
import type { Span } from '../../../source/source-file.js';
import type { Define, DefineRecord, Name, RecordProcedure, RecordType } from '../ast.js';

export function procedureName(record: string, { type, operation, field = 0 }: RecordProcedure): string {
  const accessor = `${record}-${type.fields[field]}`;
  return { make: `make-${record}`, test: `${record}?`, get: accessor, set: `set-${accessor}!` }[operation];
}

/** The new names have the marks of the record's, as if they were written where that was. */
export function recordDefinition(record: Name, fields: readonly Name[], span: Span): DefineRecord<RecordProcedure> {
  const type: RecordType = { name: record.text, fields: fields.map(({ text }) => text) };
  const define = (origin: Name, operation: RecordProcedure['operation'], field?: number): Define<RecordProcedure> => {
    const value: RecordProcedure = { kind: 'record-procedure', type, operation, field, span };
    return {
      kind: 'define',
      name: { ...record, text: procedureName(record.text, value), span: origin.span },
      value,
      span,
    };
  };
  const accessors = fields.flatMap((field, index) => [define(field, 'get', index), define(field, 'set', index)]);
  return { kind: 'define-record', type, forms: [define(record, 'make'), define(record, 'test'), ...accessors], span };
}
