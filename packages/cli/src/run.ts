import { parseArgs } from 'node:util';
import { getOwn, JsonApiError, printable, refuse, toList } from '@jsonapi-live/document';
import { version } from '../../../package.json';
import { type ApiCommand, type Command, EXIT, type Flags, type Report } from './command';
import { parseHeaders } from './input/download';
import { readInputs, type Stdin } from './input/read';
import { inspectCommand } from './inspect/command';
import { probeCommand } from './probe/command';
import { schemaCommand } from './schema/command';
import { validateCommand } from './validate';

interface Outcome {
  stdout: string;
  stderr: string;
  exitCode: number;
}

const COMMANDS: Record<string, Command | ApiCommand> = {
  validate: validateCommand,
  inspect: inspectCommand,
  schema: schemaCommand,
  probe: probeCommand,
};

const SHARED_OPTIONS = {
  header: { type: 'string', short: 'H', multiple: true },
  json: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
} as const;

const SHARED_HELP = [
  '  -H, --header <header>  "Name: value" to send with each URL; may be repeated',
  '  --json                 Print the result, or the error, as JSON',
  '  -h, --help             Show this help',
  '',
  'An input is a file, an http(s) URL, or "-". With none, standard input is read.',
  'The probe command takes only URLs, each of a collection of one API.',
  'Exit codes: 0 done, 1 faults found, 2 wrong usage, 3 an input could not be read or used.',
];

/** Runs one command line. Every line of output passes through here, to be made printable. */
export async function run(args: readonly string[], stdin: Stdin): Promise<Outcome> {
  try {
    return await dispatch(args, stdin);
  } catch (error) {
    const { code, message } = toTypedError(error);
    const stdout = args.includes('--json') ? toJsonLines({ error: { code, message } }) : [];
    return outcome(stdout, [message], code === 'usage' ? EXIT.usage : EXIT.unreadable);
  }
}

/** Anything that is neither typed nor caused by the size of an input is a bug, and is rethrown. */
function toTypedError(error: unknown): JsonApiError {
  if (error instanceof JsonApiError) return error;
  if (!(error instanceof RangeError && /call stack|string length/.test(error.message))) throw error;
  return new JsonApiError('limit', 'An input is nested too deeply, or its report is too long.');
}

async function dispatch([name, ...args]: readonly string[], stdin: Stdin): Promise<Outcome> {
  if (name === '--help' || name === '-h' || name === 'help') return outcome(overview());
  if (name === '--version' || name === '-v') return outcome([version]);
  const command = getOwn(COMMANDS, name ?? '');
  if (!command) {
    const problem = name === undefined ? 'A command is missing' : `"${name}" is not a command`;
    refuse(`${problem}. Use one of ${Object.keys(COMMANDS).join(', ')}, or --help.`);
  }
  const { values: flags, positionals } = parseFlags(command, args);
  if (flags.help) {
    const usage = `Usage: jsonapi-live ${name} [options] ${'visit' in command ? 'url...' : '[input...]'}`;
    return outcome([usage, '', command.summary, '', ...command.help, ...SHARED_HELP]);
  }
  const headers = toList(flags.header).map(String);
  let report: Report;
  if ('visit' in command) report = await command.visit(positionals, parseHeaders(headers));
  else {
    const work = command.prepare(flags);
    report = work(await readInputs(positionals, { stdin, headers, yaml: command.readsYaml }));
  }
  const stdout = flags.json ? toJsonLines(report.json) : report.lines;
  return outcome(stdout, report.notes, report.hasFaults ? EXIT.faults : EXIT.ok);
}

function parseFlags(
  command: Command | ApiCommand,
  args: string[],
): { values: Flags; positionals: string[] } {
  const options = { ...command.options, ...SHARED_OPTIONS };
  try {
    return parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    return refuse(`${(error as Error).message.split(/\.\s/)[0]}. See --help.`);
  }
}

function overview(): string[] {
  return [
    'Usage: jsonapi-live <command> [options] [input...]',
    '',
    ...Object.entries(COMMANDS).map(([name, { summary }]) => `  ${name.padEnd(23)}${summary}`),
    '',
    '  -v, --version          Show the version',
    ...SHARED_HELP,
    'For the options of one command: jsonapi-live <command> --help',
  ];
}

function toJsonLines(value: unknown): string[] {
  return JSON.stringify(value, null, 2).split('\n');
}

function outcome(lines: string[], notes: string[] = [], exitCode: number = EXIT.ok): Outcome {
  return {
    stdout: lines.map((line) => `${printable(line)}\n`).join(''),
    stderr: notes.map((note) => `jsonapi-live: ${printable(note)}\n`).join(''),
    exitCode,
  };
}
