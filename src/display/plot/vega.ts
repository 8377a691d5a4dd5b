/** Loads the Vega libraries. That takes half a second and 25 MB, so it is put off until the first plot. */
export function loadVega(): Promise<[typeof import('vega'), typeof import('vega-lite')]> {
  return Promise.all([import('vega'), import('vega-lite')]);
}
