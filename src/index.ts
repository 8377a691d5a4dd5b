/** The package's public names. Nothing under src/ needs Node, so this is also the entry point for a browser. */
export type { Display } from './display/display.js';
export { Machine, type MachineHalt, type MachineState } from './machine/machine.js';
export type { Files, HaltReason, SessionEvent } from './runtime/events.js';
export { Session, type ExecuteOptions, type PrintedRun, type SessionOptions } from './session/session.js';
