/** Statement numbers, the ranges of DOs, and where control can go. */
import { error, note, warning, type Diagnostic } from '../../text/diagnostic.js';
import { describeSpan } from '../../text/source.js';
import type { Environment } from '../environment.js';
import { isDefinition, type Label, type Statement, type Unit } from '../syntax.js';
import type { Flow, Range } from '../tree.js';
import { followJumps, type Jump } from './jumps.js';

const SPECIFICATIONS = ['format', 'dimension', 'common', 'equivalence', 'frequency', 'passed'];
const TRANSFERS = ['go to', 'computed go to', 'assigned go to', 'if', 'test', 'stop', 'return'];

/** END counts only when it has a number: then a jump to it ends the program. */
export function isExecutable(statement: Statement): boolean {
  if (statement.kind === 'faulty') return statement.keyword !== 'FORMAT';
  return statement.kind === 'end'
    ? statement.label !== undefined
    : !SPECIFICATIONS.includes(statement.kind) && !isDefinition(statement);
}

export const neverGoesOn = (statement: { kind: string }): boolean => TRANSFERS.includes(statement.kind);

function numbered(unit: Unit, diagnostics: Diagnostic[]): Map<number, Statement> {
  const found = new Map<number, Statement>();
  for (const statement of unit.statements) {
    const { label } = statement;
    const earlier = label && found.get(label.number);
    if (!label) {
      if (statement.kind === 'format') {
        diagnostics.push(
          error('a FORMAT needs a statement number', {
            span: statement.span,
            help: 'that is how READ and PRINT refer to it',
          }),
        );
      }
    } else if (label.number < 1 || label.number > 99999) {
      diagnostics.push(error('a statement number must be from 1 to 99999', { span: label.span }));
    } else if (earlier) {
      diagnostics.push(
        error(`two statements are numbered ${label.number}`, {
          span: label.span,
          note: `the other is at ${describeSpan(earlier.span)}`,
        }),
      );
    } else found.set(label.number, statement);
  }
  return found;
}

/** The innermost range that holds each statement. A DO is not in its own range. */
function rangesOf(
  body: readonly Statement[],
  places: ReadonlyMap<number, number>,
  diagnostics: Diagnostic[],
): { ranges: Range[]; within: (Range | undefined)[] } {
  const ranges: Range[] = [];
  let open: Range | undefined;
  const within = body.map((statement, at) => {
    while (open && open.last < at) open = open.outer;
    const outer = open;
    if (statement.kind !== 'do') return outer;
    const { number, span } = statement.last;
    const last = places.get(number) ?? -1;
    const ending = body.at(last);
    if (last <= at || !ending) {
      diagnostics.push(
        error(`no executable statement numbered ${number} follows this DO`, {
          span,
          help: `end the range, in the same cell, with ${number} CONTINUE`,
          needsOtherStatement: true,
        }),
      );
    } else if (outer && last > outer.last) {
      diagnostics.push(
        error('the range of this DO runs past the end of the DO around it', {
          span,
          help: 'an inner range must end with the outer one, or before it',
        }),
      );
    } else if (ending.kind === 'do' || ending.kind === 'end' || neverGoesOn(ending)) {
      diagnostics.push(
        error(`the range of a DO cannot end with ${ending.keyword}`, {
          span: ending.span,
          help: `move the number ${number} to a CONTINUE after it`,
        }),
      );
    } else ranges.push((open = { first: at, last, outer, left: false, entered: false }));
    return outer;
  });
  return { ranges, within };
}

export function flowOf(unit: Unit, environment: Environment, diagnostics: Diagnostic[]): Flow {
  const statements = numbered(unit, diagnostics);
  const body = unit.statements.filter(isExecutable);
  const places = new Map(body.flatMap(({ label }, at) => (label ? [[label.number, at] as const] : [])));
  const { ranges, within } = rangesOf(body, places, diagnostics);
  const jumps: Jump[] = [];
  const noted = new Set<number>();

  function missing({ number, span }: Label): void {
    const cell = unit.heading ? undefined : environment.statements.get(number);
    if (statements.has(number)) {
      diagnostics.push(error(`statement ${number} is not executable, so nothing can go to it`, { span }));
    } else if (cell === undefined) {
      diagnostics.push(
        error(`no statement is numbered ${number}`, {
          span,
          help: `put ${number} before the statement that should come next`,
          needsOtherStatement: true,
        }),
      );
    } else if (!noted.has(number)) {
      diagnostics.push(note(`this cell has no statement ${number}, so the jump goes to the one in ${cell}`));
    }
    noted.add(number);
  }

  function jump(from: number, label: Label): void {
    const to = places.get(label.number) ?? -1;
    if (to < 0) missing(label);
    jumps.push({ from, to, label });
  }

  function checkFormat({ number, span }: Label): void {
    const own = statements.get(number);
    if (own && own.keyword !== 'FORMAT') {
      diagnostics.push(
        error(`statement ${number} is not a FORMAT`, {
          span,
          help: number <= 2 ? `renumber that statement to use the standard format ${number}` : undefined,
        }),
      );
    }
    if (!own && !environment.formats.has(number)) {
      diagnostics.push(
        error(`there is no FORMAT ${number}`, {
          span,
          help: 'write one, or use the standard format 1 or 2',
          needsOtherStatement: true,
        }),
      );
    }
  }

  body.forEach((statement, at) => {
    if (statement.kind === 'assign') {
      if (!places.has(statement.targets[0].number)) missing(statement.targets[0]);
    } else if ('targets' in statement) for (const label of statement.targets) jump(at, label);
    else if (statement.kind === 'device' && statement.format) checkFormat(statement.format);
    if (at > 0 && neverGoesOn(body[at - 1]) && !statement.label && statement.kind !== 'faulty') {
      diagnostics.push(
        warning('nothing can reach this statement', {
          span: statement.span,
          note: `it has no number, and the ${body[at - 1].keyword} before it never goes on to it`,
        }),
      );
    }
  });

  const redirected = followJumps(jumps, body, ranges, within, diagnostics);
  return {
    ranges,
    numbers: new Set(places.keys()),
    exported: [...places].filter(([, at]) => !within[at]).map(([number]) => number),
    redirected,
  };
}
