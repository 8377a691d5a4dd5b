/** `%deck`, which punches a program as binary cards, and `%boot`, which presses a load button. */
import { cardView } from '../display/cards.js';
import { formatDuration } from '../display/console.js';
import { display, paragraph } from '../display/display.js';
import { table } from '../display/table.js';
import { DEVICE_SECONDS } from '../io/devices/devices.js';
import { CARD_BYTES, encodeCbn } from '../io/media/card-file.js';
import { P7B, looksLikeText } from '../io/media/tape-image.js';
import { Resident } from '../loader/resident.js';
import { buildObjectDeck } from '../object-deck/object-deck.js';
import { LOAD_BUTTONS, type LoadButton } from '../runtime/boot/boot.js';
import type { Files } from '../runtime/events.js';
import { fail, warning } from '../text/diagnostic.js';
import { joinWords, pluralize, truncate } from '../text/words.js';
import { pagedList } from '../util/paged-list.js';
import { parseChoice, type Command, type CommandContext } from './command.js';
import { parsePath, writeBytes } from './files.js';

const CARDS_SHOWN = 2;

/** Fails if a file exists and is not a deck. A user may well write `%deck prog.f` to mean "punch this source file". */
async function checkMayOverwrite(files: Files, path: string): Promise<void> {
  const existing = await files.read(path).catch(() => undefined);
  // A deck is stored in the same P7B format as a tape, but is a whole number of cards long.
  if (!existing?.length || (P7B.recognises(existing) && existing.length % CARD_BYTES === 0)) return;
  const isText = looksLikeText(existing);
  // A damaged deck may be replaced. It can be recognised only by its name.
  if (!isText && /\.cbn$/i.test(path)) return;
  fail(`${path} is ${isText ? 'a text file' : 'not a deck'}, and %deck would write over it`, {
    help: 'name a file for the cards, such as deck.cbn; %load FILE compiles a source file',
  });
}

async function punchDeck({ computer, files, output }: CommandContext, path: string): Promise<void> {
  const main =
    computer.loader.resident.modules.findLast(({ kind }) => kind === 'main') ??
    fail('there is no program to punch', { help: 'run its cell first, or put %deck in that cell' });
  const start = computer.starts.find(({ cell }) => cell === main.cell);
  const { title, cards, parts, altered } = buildObjectDeck(computer.loader, main, start?.values);
  const help = 'run its cell again, and then punch the deck';
  if (!start) {
    output.report(
      warning(`the values that ${title} started with are no longer kept, so the deck starts from zeros`, { help }),
    );
  } else if (altered.length > 0) {
    const names = truncate(joinWords(altered), 80);
    output.report(
      warning(`a later cell has declared ${names} differently, so the deck does not start as ${title} did`, { help }),
    );
  }
  if (path !== '') {
    await checkMayOverwrite(files, path);
    await writeBytes(files, path, encodeCbn(cards));
  }
  computer.devices.setPunched(pagedList(cards));
  let nextCard = 1;
  const rows = parts.map((part) => {
    const first = nextCard;
    nextCard += part.cards;
    const last = nextCard - 1;
    return [first === last ? String(first) : `${first}-${last}`, part.title];
  });
  const time = formatDuration(cards.length * DEVICE_SECONDS.cardPunched);
  const views = [
    paragraph(
      `Punched ${title} on ${pluralize(cards.length, 'card')}${path && `, in ${path}`}. That is ${time} of punching.`,
    ),
    ...cards.slice(0, CARDS_SHOWN).map(cardView),
    table([{ title: 'cards', holds: 'numbers' }, { title: 'hold' }], rows),
  ];
  output.show(display('deck', views, { cards: cards.length }));
}

export const DECK: Command = {
  name: 'deck',
  operands: '[FILE]',
  help: {
    summary: 'Punches the latest program as a deck of binary cards.',
    details: [
      'The deck holds the program and all that it calls, so it can run on its own. To run it, put it in the hopper with %cards punch, and then use %boot cards.',
    ],
    options: [
      [
        'FILE',
        'Also writes the deck to a file, in the CBN format for binary cards, for %cards FILE or for another simulator.',
      ],
    ],
    example: ['X = 1.5\nPRINT 1, X\n%deck first.cbn'],
  },
  role: () => 'after-compile',
  prepare:
    ({ text }) =>
    (context) =>
      punchDeck(context, parsePath(text)),
};

const BUTTON_NAMES = Object.keys(LOAD_BUTTONS) as LoadButton[];

export const BOOT: Command = {
  name: 'boot',
  operands: BUTTON_NAMES.join(' | '),
  help: {
    summary: 'Clears core, and starts a program from cards, a tape or a drum.',
    details: [
      "Presses one of the console's load buttons, which read from the hopper, from tape 1 or from drum 1. The variables and programs in core are lost, but the devices keep what they hold. %undo brings everything back.",
    ],
    example: ['X = 1.5\nPRINT 1, X\n%deck', '%cards punch\n%boot cards'],
  },
  words: BUTTON_NAMES,
  role: () => 'boot',
  prepare(commandLine, preview) {
    const button = parseChoice(commandLine, Object.fromEntries(BUTTON_NAMES.map((word) => [word, word])));
    preview.resident = new Resident();
    return ({ operator, stepping }) => operator.boot(button, stepping);
  },
};
