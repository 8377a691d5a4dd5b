// The folders are all on the map in architecture.md, and ESLint enforces the rules about imports.
import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ESLint } from 'eslint';
import typescript from 'typescript-eslint';
import { read } from '../support/examples.js';
import { ROOT } from '../support/process.js';

describe('the layout', () => {
  it('has every folder in docs/architecture.md', () => {
    const folders = ['src', 'kernel']
      .flatMap((top) => readdirSync(join(ROOT, top), { recursive: true, withFileTypes: true }))
      .filter((entry) => entry.isDirectory());
    for (const { name } of folders) assert.match(read('docs/architecture.md'), new RegExp(`^ +${name}/ `, 'm'));
  });

  const BREACHES = [
    ['src/loader/layout.ts', "export type { Run } from '../runtime/runner.js';", /stands below src.runtime/],
    ['src/compiler/source/deck.ts', "export * from '../parse/cursor.js';", /stands below src.compiler.parse/],
    ['src/compiler/tree.ts', "await import('./check/flow.js');", /stands below src.compiler.check/],
    ['src/machine/state.ts', "export type { Cpu } from './cpu.js';", /cycle/],
    ['kernel/protocol/relay.ts', "export * from 'node:fs';", /browser/],
    ['kernel/protocol/relay.ts', 'process.exit();', /browser/],
    ['src/elsewhere/new.ts', 'export {};', /no place/],
  ];
  const eslint = new ESLint({ cwd: ROOT, overrideConfig: typescript.configs.disableTypeChecked });
  for (const [filePath, text, complaint] of BREACHES) {
    it(`is held by ESLint against ${text} in ${filePath}`, async () => {
      const [{ messages }] = await eslint.lintText(text, { filePath });
      assert.match(messages.map(({ message }) => message).join(), complaint);
    });
  }
});
