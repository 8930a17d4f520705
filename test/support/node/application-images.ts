// Images of real applications, from the programs on this machine. Each has a list of what the machine lacks for it.
import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import execa from 'execa';
import { GCLOUD_IMAGE } from '../../../constructs/workloads/gke/secret-fetchers';
import { folderWith } from '../files';
import { findTool, lacking } from '../jest/tools';
import { type Image, inPlace, librariesOf, programLayer } from './images';

export const applicationImage = (name: string, tag = '1'): string => `localhost:5999/${name}:${tag}`;

const program = (name: string) => join(__dirname, 'programs', name);

const sharedObjectsIn = (folder: string): string[] =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.so'))
    .map((file) => join(folder, file));

const shell = () => ({ ...programLayer('sh'), ...programLayer('sleep') });

/** Stands in for Google's image, of which the writer of a pod's files needs only a shell. */
export const fileWriterImage = (): Image => ({ name: GCLOUD_IMAGE, layers: [shell()], entrypoint: ['sh'] });

/** The system's own, which is the one that has Debian's packages. */
const PYTHON = '/usr/bin/python3';
const PYTHON_MODULES = ['django', 'gunicorn', 'celery', 'redis', 'psycopg2'];

export const lackingForDjango = (): string[] => [
  ...PYTHON_MODULES.filter((name) => execa.sync(PYTHON, ['-c', `import ${name}`], { reject: false }).failed).map(
    (name) => `${name} for ${PYTHON}`,
  ),
  ...lacking(['redis-server']),
];

/** Versions 1 and 2 of programs/django. */
export function djangoImages(): Image[] {
  const { stdout } = execa.sync(PYTHON, ['-I', '-c', 'import sys; print(*sys.path, sep="\\n")']);
  const folders = stdout.split('\n').filter((folder) => existsSync(folder));
  const python = {
    ...inPlace([PYTHON, '/usr/share/zoneinfo', ...folders]),
    ...librariesOf([PYTHON, ...folders.flatMap(sharedObjectsIn)]),
  };
  const layers = [python, shell(), { '/app/shop': program('django') }];
  return ['1', '2'].map((VERSION) => ({
    name: applicationImage('django', VERSION),
    layers,
    entrypoint: [PYTHON, '-m'],
    env: { VERSION, PYTHONPATH: '/app', PYTHONUNBUFFERED: '1', DJANGO_SETTINGS_MODULE: 'shop.settings' },
  }));
}

const JDBC_DRIVER = '/usr/share/java/postgresql.jar';

export const lackingForJava = (): string[] => [
  ...lacking(['javac']),
  ...(existsSync(JDBC_DRIVER) ? [] : [JDBC_DRIVER]),
];

/** programs/Ledger.java. */
export function javaImage(): Image {
  const home = dirname(dirname(realpathSync(findTool('javac')!)));
  const classes = folderWith();
  execa.sync('javac', ['-d', classes, program('Ledger.java')]);
  const java = {
    ...inPlace(['bin', 'conf', 'lib'].map((folder) => join(home, folder))),
    ...librariesOf(sharedObjectsIn(join(home, 'lib'))),
  };
  return {
    name: applicationImage('ledger'),
    layers: [java, shell(), { '/app': classes, '/postgresql.jar': JDBC_DRIVER }],
    entrypoint: [join(home, 'bin/java'), '-cp', '/app:/postgresql.jar', 'Ledger'],
  };
}

const TEMPORAL_PROGRAMS = ['temporal-server', 'temporal-sql-tool'];

export const lackingForTemporal = (): string[] => lacking(TEMPORAL_PROGRAMS);

export const temporalImage = (): Image => ({
  name: applicationImage('temporal'),
  layers: [...TEMPORAL_PROGRAMS.map((name) => programLayer(name)), shell()],
  entrypoint: ['temporal-server'],
  // The image has no /etc/passwd.
  env: { USER: 'temporal' },
});
