/**
 * Keeps track of the controls that the kernel has shown, and works out what to run when one is used. A control is an
 * interactive part of a cell's output, and there are two kinds. Moving a slider runs its cell again. A picture of the
 * 704's console has sense switches, which a running program can test, and a Start key, which continues a halted
 * program.
 *
 * Each control has an id. The JupyterLab extension draws the control, and sends the id back when the user acts on it.
 */
import type { Display, Session } from '../../src/index.js';
import { isMidway } from '../../src/runtime/events.js';
import { BoundedMap } from './bounded-map.js';
import {
  CONTROL_MIME_TYPE,
  KERNEL_NAME,
  type Control,
  type ControlAction,
  type ControlsState,
  type SliderControl,
} from './extension-messages.js';
import { isObject, type Message } from './messages.js';

const MAX_SLIDER_CELLS = 200;

/** The code to run for one execute_request. */
export interface CellRun {
  readonly code: string;
  /** What diagnostics call the code, such as `cell 3`. */
  readonly name: string;
  /** The value of each slider, by the name of its variable. Present only if moving a slider caused this run. */
  readonly sliderValues?: ReadonlyMap<string, number>;
  /** The control id that all the cell's sliders share. Present only if moving a slider caused this run. */
  readonly slidersId?: string;
}

/** Reads the control action from the metadata of an execute_request. Undefined for an ordinary cell. */
export function controlActionOf({ metadata }: Message): ControlAction | undefined {
  const ourMetadata = isObject(metadata) ? metadata[KERNEL_NAME] : undefined;
  if (!isObject(ourMetadata) || typeof ourMetadata.control !== 'string') return undefined;
  const { control, slider } = ourMetadata;
  return { control, slider: isObject(slider) ? { name: String(slider.name), value: Number(slider.value) } : undefined };
}

/** The controls that still work, and the cell or the halted program that each one belongs to. */
export class Controls {
  /**
   * The cells that have sliders, by control id. The kernel keeps the code and the front end sends only the id, so an
   * output that has been tampered with cannot run code of its own.
   */
  private readonly sliderCells = new BoundedMap<string, CellRun & { sliderValues: Map<string, number> }>(
    MAX_SLIDER_CELLS,
  );
  /** The id of the console that was shown for each halted program. The key is `Session.halt`. */
  private readonly consoleIdByHalt = new WeakMap<object, string>();
  /** The id of the console of the program that is running, once that console has been shown. */
  private runningConsoleId: string | undefined;
  /** The id of the running cell's sliders, once one of them has been shown. */
  runningSlidersId: string | undefined;

  constructor(private readonly newId: () => string) {}

  /**
   * Returns a function to apply to each display of one cell. That function registers a slider or a console as a working
   * control, and adds the control's data and id to the display. Other displays pass through unchanged.
   */
  createDecorator(session: Session, run: CellRun): (display: Display) => Display {
    let slidersId = run.slidersId;
    return (display) => {
      const { kind, reason, ...sliderFields } = display.metadata.fortran704;
      const withControl = (id: string, control: Control): Display => ({
        data: { ...display.data, [CONTROL_MIME_TYPE]: control },
        metadata: { ...display.metadata, [KERNEL_NAME]: { ...display.metadata.fortran704, control: id } },
      });
      if (kind === 'slider') {
        const slider = { kind, ...sliderFields } as SliderControl;
        slidersId ??= this.newId();
        const cell = this.sliderCells.get(slidersId) ?? {
          ...run,
          slidersId,
          sliderValues: new Map<string, number>(),
        };
        // A value that is already there is kept, because it may come from a move that is later than this run.
        if (!cell.sliderValues.has(slider.name)) cell.sliderValues.set(slider.name, slider.value);
        this.sliderCells.set(slidersId, cell);
        this.runningSlidersId = slidersId;
        return withControl(slidersId, slider);
      }
      if (kind !== 'console') return display;
      const isHalted = reason !== 'running';
      // A program that Start alone cannot continue, such as one that has ended, gets no keys.
      if (isHalted && !isMidway(reason)) {
        this.runningConsoleId = undefined;
        return display;
      }
      // All the consoles of one run share an id. When the program halts, the id passes to the halted program.
      const id = this.runningConsoleId ?? this.newId();
      this.runningConsoleId = isHalted ? undefined : id;
      if (isHalted && session.halt) this.consoleIdByHalt.set(session.halt, id);
      return withControl(id, { kind, isHalted, switches: session.machine.getState().switches });
    };
  }

  /**
   * Records a slider's new value as soon as the request arrives, so that the value is kept even if a later move cancels
   * this request.
   */
  recordSliderValue({ control, slider }: ControlAction): void {
    const sliderValues = this.sliderCells.get(control)?.sliderValues;
    if (slider && sliderValues?.has(slider.name)) sliderValues.set(slider.name, slider.value);
  }

  /** Returns the code to run for a slider move or a press of Start, or undefined if the control no longer works. */
  runFor(session: Session, { control, slider }: ControlAction): CellRun | undefined {
    const cell = this.sliderCells.get(control);
    if (slider) return cell && { ...cell, sliderValues: new Map(cell.sliderValues) };
    return session.halt && this.consoleIdByHalt.get(session.halt) === control
      ? { code: '%continue', name: 'the Start key' }
      : undefined;
  }

  /** Call this after every cell. A cell that fails may never show the last console, which clears `runningConsoleId`. */
  cellEnded(): void {
    this.runningConsoleId = this.runningSlidersId = undefined;
  }

  /** Returns the ids of the controls that still work, and the settings of the sense switches. */
  currentState(session: Session): ControlsState {
    const consoleId = this.runningConsoleId ?? (session.halt && this.consoleIdByHalt.get(session.halt));
    return {
      live: [...this.sliderCells.keys(), ...(consoleId ? [consoleId] : [])],
      switches: session.machine.getState().switches,
    };
  }
}
