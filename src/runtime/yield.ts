/** Gives the event loop a turn, so that output and interrupts get through. */
export function yieldToEventLoop(): Promise<unknown> {
  return new Promise((resolve) => {
    if (typeof setImmediate === 'function') return void setImmediate(resolve);
    // A message is used because a browser delays a timer by 4 ms, or by a second in a hidden tab.
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(0);
  });
}
