import { Command, InvalidArgumentError, Option } from 'commander';
import { printable } from '../model/finding';
import { LAYERS } from '../model/names';
import { COMMANDS, type Run } from './command-table';
import { completionScript } from './completion';
import { wrongUsage } from './errors';
import { print } from './terminal/output';
import { packageVersion } from './package-root';
import { enterProject } from './project-folder';

const wholeNumber = (least: number, most: number) => (text: string) => {
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
};

const SECONDS_IN: Record<string, number> = { s: 1, m: 60, h: 3600, d: 86_400 };

function seconds(text: string): number {
  const [, amount, unit = ''] = /^([1-9]\d{0,3})([smhd])$/.exec(text) ?? [];
  if (amount) return Number(amount) * (SECONDS_IN[unit] ?? 0);
  throw new InvalidArgumentError('Give a number and a unit, such as 90s, 15m, 2h or 7d.');
}

const repeated = (value: string, earlier: string[] = []) => [...earlier, value];

const choice = (flags: string, description: string, choices: string[], fallback?: string) =>
  new Option(flags, description).choices(choices).default(fallback);

// The cdktf CLI names the output folder in this variable when it runs the app.
const out = () =>
  new Option('--out <dir>', 'where the stacks are written').default(process.env.CDKTF_OUTDIR ?? 'cdktf.out');
const layers = (choices: readonly string[]) => new Option('--layer <layer...>', 'only these layers').choices(choices);
const allow = () =>
  new Option('--allow <address>', 'let a guarded change to this resource go ahead (repeatable)').argParser(repeated);
const changed = () =>
  new Option(
    '--changed',
    'only the layers that differ from their last successful deploy, and those that depend on them',
  );
const retryWait = () =>
  new Option('--retry-wait <seconds>', 'the first wait for IAM or an API to catch up')
    .argParser(wholeNumber(0, 3600))
    .default(20);

const asDeployer = () => choice('--as <who>', 'impersonate the deployer instead of acting as yourself', ['deployer']);

/** The commands that read no environment. */
const ANYWHERE = ['init', 'policy'];

/** The commands that take another after `--`. */
const WITH_COMMAND = ['sandbox', 'connect', 'run'];

/** The command line. `trailing` is whatever came after `--`; `finish` receives the exit code of the command that ran. */
export function buildProgram(trailing: string[], finish: (exitCode: number | void) => void): Command {
  const program = new Command('gkesql')
    .description('Private GKE and Cloud SQL on Google Cloud from one file per environment, with no password or key.')
    .version(packageVersion())
    .option('--environments <dir>', 'the folder of environment files', 'environments')
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: (text, write) => write(printable(text)) })
    .addHelpText(
      'after',
      '\nExit codes: 0 success, 1 findings or failure, 2 wrong usage.\nEach command has an example: gkesql <command> --help',
    )
    .exitOverride();

  function command(usage: string, description: string, example: string): Command {
    const declared = program
      .command(usage)
      .description(description)
      .addHelpText('after', `\nExample:\n  gkesql ${example}`);
    const name = declared.name() as keyof typeof COMMANDS;
    const runsCommand = WITH_COMMAND.includes(name);
    if (runsCommand) declared.usage(`${declared.usage()} [-- command...]`);
    return declared.action(async () => {
      if (trailing.length > 0 && !runsCommand)
        throw wrongUsage(`${name} runs no command.`, 'Remove the -- and what follows it.');
      if (!ANYWHERE.includes(name)) enterProject(declared, { stay: runsCommand });
      const run = (await COMMANDS[name]()) as Run;
      finish(await run(...declared.processedArgs, ...(runsCommand ? [trailing] : []), declared.optsWithGlobals()));
    });
  }

  program.commandsGroup('Offline:');
  command('init', 'write a starter project; never overwrites a file', 'init');
  command('check [environment...]', 'report every mistake in these environments, or in all', 'check dev --json').option(
    '--json',
    'print the findings as JSON',
  );
  command(
    'synth [environment...]',
    'check, then write the Terraform JSON of every environment',
    'synth --out cdktf.out',
  ).addOption(out());
  command('list', 'list the environments in the order that CI deploys them', 'list --json')
    .option('--json', 'print them as JSON')
    .option('--skip-broken', 'leave out the environments that have errors, and name them');
  command(
    'explain <environment>',
    'show who can do what, the address plan and the connection budget',
    'explain prod --format markdown',
  )
    .addOption(choice('--format <format>', 'how to print it', ['text', 'markdown', 'json'], 'text'))
    .option('--json', 'the same as --format json');
  command(
    'images <environment> [workload=image...]',
    "print or update the environment's images file",
    'images dev api=ghcr.io/acme/api:1.4.2',
  ).option('--from <environment>', "promote that environment's images; name workloads to take only theirs");
  command(
    'manifest <environment> <workload>',
    "print a workload's account, settings and pod as YAML, for Helm or Argo CD",
    'manifest prod api',
  );
  command('sql <environment> [database]', 'print the access model as SQL', 'sql prod orders');
  command(
    'policy <path...>',
    'check the policy rules on any synthesized stacks',
    "policy cdktf.out --waive 'public-address:google_compute_address.web=the web front end'",
  )
    .addOption(
      choice('--profile <profile>', 'whether the production rules apply', ['production', 'development'], 'production'),
    )
    .option('--waive <rule[:address]=reason>', 'set a rule aside, for one resource or for all (repeatable)', repeated)
    .option('--json', 'print the findings as JSON');
  command(
    'sandbox <environment>',
    "run a throw-away local PostgreSQL with the environment's roles and logins",
    'sandbox prod --as api -- npm start',
  )
    .option(
      '--as <identity>',
      'run the command as this workload or person, or as writer@<database> or admin@<instance>',
    )
    .option(
      '--before <identity=command>',
      'first run this shell command as that identity, to migrate or seed (repeatable)',
      repeated,
    )
    .option('--createdb', 'let every login create scratch databases, as some test runners do')
    .option('--database <name>', 'which of its databases the plain PG* variables lead to')
    .option('--port <port>', "the first instance's port (default: any free one)", wholeNumber(1024, 65000));
  program
    .command('completion')
    .description('print the script that completes commands, flags and environments in bash and zsh')
    .addHelpText('after', '\nExample:\n  gkesql completion > ~/.gkesql-completion.sh')
    .action(() => print(completionScript(program)));

  program.commandsGroup('With Google Cloud:');
  command(
    'import <environment>',
    "write an environment's file from what a project runs; changes nothing there",
    'import prod --project acme-prod --instance shop-db --cluster shop',
  )
    .requiredOption('--project <id>', 'the project to read; with nothing else, list what it has')
    .option('--instance <name...>', 'the Cloud SQL instances to adopt, with their replicas')
    .option('--cluster <name>', 'the GKE cluster to adopt');
  command(
    'bootstrap <environment>',
    'as a project owner, create the state bucket, the deployer and the planner',
    'bootstrap dev',
  )
    .addOption(allow())
    .addOption(retryWait())
    .addOption(out());
  command('diff <environment>', 'plan every stack as the planner, and print one report', 'diff prod --format markdown')
    .addOption(choice('--format <format>', 'how to print it', ['text', 'markdown', 'json'], 'text'))
    .option('--exit-code', 'exit with 3 if anything would change')
    .option('--save <file>', 'record the changes, with no values, for deploy --expect')
    .option('--plans <dir>', "keep each stack's plan as Terraform's JSON, which has every value in it")
    .addOption(layers(LAYERS))
    .addOption(changed())
    .addOption(out());
  command(
    'deploy <environment>',
    'deploy every layer as the deployer',
    'deploy prod --allow google_sql_database.main__old',
  )
    .option(
      '--expect <file>',
      'refuse what deletes, interrupts, or changes access or protection, unless diff --save recorded it',
    )
    .addOption(allow())
    .addOption(layers(LAYERS.slice(1)))
    .addOption(changed())
    .option('--no-logs', "do not show a failed workload's last lines")
    .addOption(retryWait())
    .addOption(out());
  command('output <environment>', 'print the names and addresses that are deployed', 'output prod --json').option(
    '--json',
    'print them as JSON, by layer',
  );
  command('verify <environment>', 'check that a deployed environment works', 'verify prod');
  command('logs <environment> <workload>', "print a workload's logs", 'logs prod api --since 15m --follow')
    .option('-f, --follow', 'go on printing new lines')
    .option('--since <duration>', 'only lines newer than this, such as 15m or 2h', seconds)
    .option('-n, --lines <number>', 'only the last lines (default: 100, or all with --since)', wholeNumber(1, 100_000))
    .addOption(asDeployer());
  command(
    'run <environment> <workload>',
    "run a job now, or a command with a workload's image, identity and settings",
    'run prod api -- python manage.py shell',
  )
    .addOption(asDeployer())
    .showHelpAfterError('A command goes after --, as in: gkesql run prod api -- python manage.py shell');
  command(
    'restart <environment> <workload>',
    "replace a service's running copies, and wait for the new ones",
    'restart prod api',
  ).addOption(asDeployer());
  command(
    'connect <environment> [database]',
    'run psql, or any command, through the tunnel',
    "connect prod orders --as writer -- psql -c 'SELECT 1'",
  )
    .addOption(
      choice('--as <role>', 'impersonate the account that holds this role', [
        'reader',
        'writer',
        'migrator',
        'monitor',
        'admin',
        'deployer',
        'planner',
      ]),
    )
    .option(
      '--port <port>',
      'listen on this port and, with no command, stay open for a desktop client',
      wholeNumber(1024, 65535),
    )
    .option('--replica <name>', "connect to this replica of the database's instance")
    .addOption(new Option('--copy <name>', 'connect to this copy, which restore has made').conflicts('replica'));
  command(
    'restore <environment> [instance]',
    'make a copy of an instance as it was, and leave the instance alone',
    "restore prod --at '20 minutes ago'",
  )
    .option('--at <time...>', "as it was then, such as '2027-03-01 09:29+01:00' or '20 minutes ago'")
    .option('--backup <id>', "as it is in this backup, or in the 'latest'; 'list' shows them")
    .option('--discard <name>', 'delete this copy, or the instance that the environment has switched away from')
    .option('--confirm <name>', 'confirm --discard without being asked');
  command(
    'audit <environment> [database]',
    'compare live PostgreSQL with the file; changes nothing',
    'audit prod orders --sql',
  )
    .option('--url <url>', 'connect to this PostgreSQL URL instead of opening the tunnel')
    .addOption(choice('--as <who>', 'who opens the tunnel', ['planner', 'self'], 'planner').conflicts('url'))
    .option('--json', 'print the drift as JSON')
    .addOption(new Option('--sql', 'print the SQL that mends it').conflicts('json'))
    .option('--widen', 'with --sql, also give readers and writers the rights that they lack');
  command('destroy <environment>', 'destroy every layer but bootstrap, last one first', 'destroy dev --confirm dev')
    .option('--confirm <environment>', 'confirm without being asked')
    .addOption(layers(LAYERS.slice(1)))
    .addOption(out());
  return program;
}
