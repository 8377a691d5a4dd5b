/**
 * Builds the code for the CPU's part of the input and output instructions. The machine stops before each of these, and
 * the device does its work (see io/devices/channel.ts). The instruction then runs, and acts on the device's reply.
 */
import { when, type Code, type Expr } from './code/builder.js';
import type { InstructionContext } from './instruction-context.js';
import { MQ, REPLY_CODE } from './memory.js';
import { REPLIES, type Reply } from './state.js';

const replyIs = (reply: Reply): Expr => REPLY_CODE.is(REPLIES.indexOf(reply));

/** Skips one or two instructions, if the device's reply asks for that. */
export const skipIfRequested = ({ skip }: InstructionContext): Code => [
  when(replyIs('skip one'), skip(1)),
  when(replyIs('skip two'), skip(2)),
];

/**
 * Copies one word between core and the device, in either direction, by way of the MQ register. If the device asks for a
 * skip, nothing is copied.
 */
export const copyWord = (ctx: InstructionContext): Code => [
  skipIfRequested(ctx),
  when(replyIs('word in MQ'), ctx.store(MQ), MQ.set(ctx.word)),
];
