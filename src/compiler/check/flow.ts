/** Checks a unit's control flow: its statement numbers, its jumps, and the nesting of its DO ranges (loop bodies). */
import { error, note, warning, type Diagnostic } from '../../text/diagnostic.js';
import { describeSpan } from '../../text/source.js';
import type { Environment } from '../environment.js';
import { isFunctionStatement, type Label, type Statement, type Unit } from '../syntax.js';
import type { ControlFlow, DoRange } from '../tree.js';
import { checkJumps, type Jump } from './jumps.js';

/** The kinds of statement that only declare something. `passed` is a line with F in column 1. */
const SPECIFICATIONS = ['format', 'dimension', 'common', 'equivalence', 'frequency', 'passed'];
/** The kinds of statement that never simply go on to the next. `test` is an IF on an indicator, such as a switch. */
const TRANSFERS = ['go to', 'computed go to', 'assigned go to', 'if', 'test', 'stop', 'return'];

/**
 * Whether a statement compiles to code. END does only if it has a number, in which case a jump to it ends the program.
 */
export function isExecutable(statement: Statement): boolean {
  if (statement.kind === 'faulty') return statement.keyword !== 'FORMAT';
  return statement.kind === 'end'
    ? statement.label !== undefined
    : !SPECIFICATIONS.includes(statement.kind) && !isFunctionStatement(statement);
}

export const neverFallsThrough = (statement: { kind: string }): boolean => TRANSFERS.includes(statement.kind);

/** Maps statement numbers to statements, and reports numbers that are missing, out of range or repeated. */
function indexByNumber(unit: Unit, diagnostics: Diagnostic[]): Map<number, Statement> {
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

/**
 * Finds the range of each DO, and the innermost range around each statement. A DO is not inside its own range.
 * `positions` maps each statement number to an index into `body`.
 */
function findRanges(
  body: readonly Statement[],
  positions: ReadonlyMap<number, number>,
  diagnostics: Diagnostic[],
): { ranges: DoRange[]; innermost: (DoRange | undefined)[] } {
  const ranges: DoRange[] = [];
  // The innermost range that has started and not yet ended.
  let open: DoRange | undefined;
  const innermost = body.map((statement, at) => {
    while (open && open.last < at) open = open.outer;
    const outer = open;
    if (statement.kind !== 'do') return outer;
    const { number, span } = statement.last;
    const last = positions.get(number) ?? -1;
    const lastStatement = body.at(last);
    if (last <= at || !lastStatement) {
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
    } else if (lastStatement.kind === 'do' || lastStatement.kind === 'end' || neverFallsThrough(lastStatement)) {
      diagnostics.push(
        error(`the range of a DO cannot end with ${lastStatement.keyword}`, {
          span: lastStatement.span,
          help: `move the number ${number} to a CONTINUE after it`,
        }),
      );
    } else {
      open = { first: at, last, outer, hasJumpOut: false, hasJumpIn: false };
      ranges.push(open);
    }
    return outer;
  });
  return { ranges, innermost };
}

export function checkControlFlow(unit: Unit, environment: Environment, diagnostics: Diagnostic[]): ControlFlow {
  const statements = indexByNumber(unit, diagnostics);
  const body = unit.statements.filter(isExecutable);
  const positions = new Map(body.flatMap(({ label }, at) => (label ? [[label.number, at] as const] : [])));
  const { ranges, innermost } = findRanges(body, positions, diagnostics);
  const jumps: Jump[] = [];
  const reported = new Set<number>();

  /** Reports a target that is not an executable statement of this unit. A main program may jump to an earlier cell. */
  function reportMissing({ number, span }: Label): void {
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
    } else if (!reported.has(number)) {
      diagnostics.push(note(`this cell has no statement ${number}, so the jump goes to the one in ${cell}`));
    }
    reported.add(number);
  }

  function addJump(from: number, label: Label): void {
    const to = positions.get(label.number) ?? -1;
    if (to < 0) reportMissing(label);
    jumps.push({ from, to, label });
  }

  function checkFormat({ number, span }: Label): void {
    const target = statements.get(number);
    if (target && target.keyword !== 'FORMAT') {
      diagnostics.push(
        error(`statement ${number} is not a FORMAT`, {
          span,
          help: number <= 2 ? `renumber that statement to use the standard format ${number}` : undefined,
        }),
      );
    }
    if (!target && !environment.formats.has(number)) {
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
      // ASSIGN names a statement but does not jump to it.
      if (!positions.has(statement.targets[0].number)) reportMissing(statement.targets[0]);
    } else if ('targets' in statement) for (const label of statement.targets) addJump(at, label);
    else if (statement.kind === 'device' && statement.format) checkFormat(statement.format);
    if (at > 0 && neverFallsThrough(body[at - 1]) && !statement.label && statement.kind !== 'faulty') {
      diagnostics.push(
        warning('nothing can reach this statement', {
          span: statement.span,
          note: `it has no number, and the ${body[at - 1].keyword} before it never continues to the next statement`,
        }),
      );
    }
  });

  const redirected = checkJumps(jumps, body, ranges, innermost, diagnostics);
  return {
    ranges,
    statementNumbers: new Set(positions.keys()),
    exported: [...positions].filter(([, at]) => !innermost[at]).map(([number]) => number),
    redirected,
  };
}
