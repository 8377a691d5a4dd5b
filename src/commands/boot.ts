/** `%deck`, which punches a program as binary cards, and `%boot`, which presses a load button. */
import { objectDeck } from '../object-deck/object-deck.js';
import { cardFace } from '../display/cards.js';
import { duration } from '../display/console.js';
import { display, paragraph } from '../display/display.js';
import { table } from '../display/table.js';
import { SECONDS } from '../io/devices/devices.js';
import { CARD_BYTES, cbnFile } from '../io/media/card-file.js';
import { P7B, readsAsText } from '../io/media/images.js';
import { Resident } from '../loader/resident.js';
import { LOAD_BUTTONS, type LoadButton } from '../runtime/boot/boot.js';
import type { Files } from '../runtime/events.js';
import { fail } from '../text/diagnostic.js';
import { pluralize } from '../text/words.js';
import { parseChoice, pathOf, writeBytes, type Command, type Context } from './command.js';

const CARDS_SHOWN = 2;

/** Fails if a file exists and is not a deck. A user may well write `%deck prog.f` to mean "punch this source file". */
async function checkMayOverwrite(files: Files, path: string): Promise<void> {
  const old = await files.read(path).catch(() => undefined);
  if (!old?.length || (P7B.fits(old) && old.length % CARD_BYTES === 0)) return;
  const isText = readsAsText(old);
  // A damaged deck may be replaced. It can be recognised only by its name.
  if (!isText && /\.cbn$/i.test(path)) return;
  fail(`${path} is ${isText ? 'a text file' : 'not a deck'}, and %deck would write over it`, {
    help: 'name a file for the cards, such as deck.cbn; %load FILE compiles a source file',
  });
}

async function punchDeck({ computer, files, output }: Context, path: string): Promise<void> {
  const { title, cards, parts } = objectDeck(computer.loader, computer.startState);
  if (path !== '') await checkMayOverwrite(files, path).then(() => writeBytes(files, path, cbnFile(cards)));
  computer.devices.punched = cards;
  let next = 1;
  const rows = parts.map((part) => {
    const first = next;
    const last = (next += part.cards) - 1;
    return [first === last ? String(first) : `${first}-${last}`, part.title];
  });
  const time = duration(cards.length * SECONDS.cardPunched);
  const views = [
    paragraph(
      `Punched ${title} on ${pluralize(cards.length, 'card')}${path && `, in ${path}`}. That is ${time} of punching.`,
    ),
    ...cards.slice(0, CARDS_SHOWN).map(cardFace),
    table([{ title: 'cards', holds: 'numbers' }, { title: 'hold' }], rows),
  ];
  output.show(display('deck', views, { cards: cards.length }));
}

export const DECK: Command = {
  name: 'deck',
  operands: '[FILE]',
  meaning:
    'Punches the latest program, with all that it calls, as a binary deck that loads itself. The file is a CBN image. %cards FILE or %cards punch puts it in the hopper.',
  role: () => 'after-compile',
  prepare:
    ({ text }) =>
    (context) =>
      punchDeck(context, pathOf(text)),
};

const BUTTON_NAMES = Object.keys(LOAD_BUTTONS) as LoadButton[];

export const BOOT: Command = {
  name: 'boot',
  operands: BUTTON_NAMES.join(' | '),
  meaning:
    'Clears core and presses that load button, for the hopper, tape 1 or drum 1. What was resident goes, and the devices stay.',
  words: BUTTON_NAMES,
  role: () => 'boot',
  prepare(request, preview) {
    const button = parseChoice(request, Object.fromEntries(BUTTON_NAMES.map((word) => [word, word])));
    preview.resident = new Resident();
    return ({ operator, stepping }) => operator.boot(button, stepping);
  },
};
