/** The shifts. The count is the effective address modulo 256. */
import { valueOf, when, type Code, type Value } from './code/builder.js';
import { MAGNITUDE, WHOLE_AC, WORD, magnitudeOf, ones, overflow, signOf, signed, type Execution } from './execution.js';
import { AC, MQ, SIGN } from './memory.js';

const countOf = ({ y }: Execution): Value => y.and(0o377);
const less = (whole: number, part: Value): Value => valueOf(whole).minus(part);

/** Left if `places` is positive, and otherwise right. The caller cuts off what went too far left. */
const moved = (value: Value, places: Value): Value =>
  places.below(0).pick(value.right(less(0, places).atMost(63)), value.left(places.atMost(63)));

/** The AC goes left, and `width` bits of the MQ follow it. A one that enters P is an overflow. */
function shiftLeft(c: Execution, width: number): Code {
  const count = countOf(c);
  const following = width === 0 ? valueOf(0) : MQ.and(ones(width));
  const reachingP = (value: Value, distance: number): Value => value.right(less(distance, count).atLeast(0).atMost(63));
  return [
    when(reachingP(magnitudeOf(AC), 35).or(reachingP(following, 35 + width)), overflow(c)),
    AC.set(
      moved(AC, count)
        .or(moved(following, count.minus(width)))
        .and(WHOLE_AC),
    ),
    width === 0 ? [] : MQ.set(MQ.and(WORD - ones(width)).or(moved(following, count).and(ones(width)))),
  ];
}

export const accumulatorLeft = (c: Execution): Code => shiftLeft(c, 0);
export const longLeft = (c: Execution): Code => [shiftLeft(c, 35), SIGN.set(signOf(MQ))];
export const logicalLeft = (c: Execution): Code => shiftLeft(c, 36);
export const accumulatorRight = (c: Execution): Code => AC.set(AC.right(countOf(c).atMost(63)));

export function longRight(c: Execution): Code {
  const count = countOf(c);
  const magnitude = magnitudeOf(MQ)
    .right(count.atMost(63))
    .or(moved(AC, less(35, count)).and(MAGNITUDE));
  return [MQ.set(signed(SIGN, magnitude)), accumulatorRight(c)];
}

export function rotateMq(c: Execution): Code {
  const places = countOf(c).minus(countOf(c).over(36).times(36));
  return MQ.set(
    MQ.left(places)
      .or(MQ.right(less(36, places)))
      .and(WORD),
  );
}
