/** The processor's share of input and output. It acts on the reply of the equipment, which has had its turn already. */
import { when, type Code, type Value } from './code/builder.js';
import type { Execution } from './execution.js';
import { MQ, REPLY } from './memory.js';
import { REPLIES, type Reply } from './state.js';

const replied = (reply: Reply): Value => REPLY.is(REPLIES.indexOf(reply));

export const skipIfTold = ({ skip }: Execution): Code => [
  when(replied('skip one'), skip(1)),
  when(replied('skip two'), skip(2)),
];

/** A word goes through the MQ, in either direction. A copy that skips moves nothing. */
export const copy = (c: Execution): Code => [skipIfTold(c), when(replied('gives'), c.store(MQ), MQ.set(c.word))];
