/** The sliders and consoles that this kernel has shown, and what using one of them does. */
import type { Display, Session } from '../../src/index.js';
import { isMidway } from '../../src/runtime/events.js';
import {
  CONTROL_TYPE,
  OURS,
  type Control,
  type ControlsNow,
  type Gesture,
  type SliderControl,
} from './extension-messages.js';
import { isObject, type Message } from './messages.js';
import { Recent } from './recent.js';

const MOST_SLIDING_CELLS = 200;

/** A cell to run. */
export interface Order {
  readonly code: string;
  readonly name: string;
  /** Only when a slider has been moved. */
  readonly positions?: ReadonlyMap<string, number>;
  /** The id of its sliders. */
  readonly control?: string;
}

export function gestureIn({ metadata }: Message): Gesture | undefined {
  const ours = isObject(metadata) ? metadata[OURS] : undefined;
  if (!isObject(ours) || typeof ours.control !== 'string') return undefined;
  const { control, slider } = ours;
  return { control, slider: isObject(slider) ? { name: String(slider.name), value: Number(slider.value) } : undefined };
}

export class Controls {
  /** A front end sends no code for these, so an output that was tampered with can run nothing. */
  private readonly sliding = new Recent<string, Order & { positions: Map<string, number> }>(MOST_SLIDING_CELLS);
  private readonly halts = new WeakMap<object, string>();
  private running: string | undefined;
  /** The id of the sliders of the cell that is running. */
  runningSliders: string | undefined;

  constructor(private readonly newId: () => string) {}

  /** Gives what adds the controls to the displays of one cell. */
  dresser(session: Session, order: Order): (display: Display) => Display {
    let sliders = order.control;
    return (display) => {
      const { kind, reason, ...facts } = display.metadata.fortran704;
      const dressed = (id: string, control: Control): Display => ({
        data: { ...display.data, [CONTROL_TYPE]: control },
        metadata: { ...display.metadata, [OURS]: { ...display.metadata.fortran704, control: id } },
      });
      if (kind === 'slider') {
        const slider = { kind, ...facts } as SliderControl;
        const cell = this.sliding.get((sliders ??= this.newId())) ?? {
          ...order,
          control: sliders,
          positions: new Map<string, number>(),
        };
        if (!cell.positions.has(slider.name)) cell.positions.set(slider.name, slider.value);
        this.sliding.set((this.runningSliders = sliders), cell);
        return dressed(sliders, slider);
      }
      if (kind !== 'console') return display;
      const isHalted = reason !== 'running';
      if (isHalted && !isMidway(reason)) return ((this.running = undefined), display);
      const id = this.running ?? this.newId();
      this.running = isHalted ? undefined : id;
      if (isHalted && session.halt) this.halts.set(session.halt, id);
      return dressed(id, { kind, isHalted, switches: session.machine.getState().switches });
    };
  }

  /** Takes a slider's new value as soon as it arrives, so that it holds even if this move is never run. */
  note({ control, slider }: Gesture): void {
    const positions = this.sliding.get(control)?.positions;
    if (slider && positions?.has(slider.name)) positions.set(slider.name, slider.value);
  }

  /** Undefined if the control no longer works. */
  orderFor(session: Session, { control, slider }: Gesture): Order | undefined {
    const cell = this.sliding.get(control);
    if (slider) return cell && { ...cell, positions: new Map(cell.positions) };
    return session.halt && this.halts.get(session.halt) === control
      ? { code: '%continue', name: 'the Start key' }
      : undefined;
  }

  /** A cell may fail without ever showing its halt. */
  cellEnded(): void {
    this.running = this.runningSliders = undefined;
  }

  now(session: Session): ControlsNow {
    const console = this.running ?? (session.halt && this.halts.get(session.halt));
    return {
      live: [...this.sliding.keys(), ...(console ? [console] : [])],
      switches: session.machine.getState().switches,
    };
  }
}
