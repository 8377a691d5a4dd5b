/** How the subcommands of `fortran704` report errors. */

/** The command line was wrong, or named something that cannot be used. The command exits with status 2. */
export class UsageError extends Error {}

/** Writes a line to stderr. Notes and progress go there too, which keeps stdout for a program's printed output. */
export const printError = (text: string): void => void process.stderr.write(`${text}\n`);
