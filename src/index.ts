export { Machine, type MachineState } from './machine/machine.js';
