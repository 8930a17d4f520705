// Container images made of this machine's own files, since a sealed node can pull none.
import { createHash } from 'node:crypto';
import { cpSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import execa from 'execa';
import { folderWith, writeFiles } from '../files';
import { findTool } from '../jest/tools';

/** For each path in an image, the file or folder here that goes there. */
export type ImageLayer = Readonly<Record<string, string>>;

export interface Image {
  readonly name: string;
  readonly layers: readonly ImageLayer[];
  readonly entrypoint: readonly string[];
  readonly env?: Readonly<Record<string, string>>;
}

/** Each of some files or folders, at the path that it has here. */
export const inPlace = (paths: readonly string[]): ImageLayer => Object.fromEntries(paths.map((path) => [path, path]));

/** The libraries that some programs or other libraries load. */
export function librariesOf(files: readonly string[]): ImageLayer {
  return inPlace(execa.sync('ldd', files, { reject: false }).stdout.match(/(?<=[\t ])\/\S+/g) ?? []);
}

/** A program as `/bin/<name>`, with the libraries that it loads. */
export const programLayer = (name: string, file = findTool(name)!): ImageLayer => ({
  [`/bin/${name}`]: file,
  ...librariesOf([file]),
});

export const PAUSE_IMAGE = 'localhost/pause:1';

export const pauseImage = (): Image => ({
  name: PAUSE_IMAGE,
  layers: [programLayer('sleep')],
  entrypoint: ['sleep', 'infinity'],
});

function writeLayer(layer: ImageLayer, file: string): string {
  const root = folderWith();
  for (const [path, source] of Object.entries(layer)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    cpSync(source, join(root, path), { recursive: true, dereference: true, filter: (each) => existsSync(each) });
  }
  execa.sync('tar', ['--create', '--file', file, '--mode=a+rX', '--directory', root, '.']);
  return `sha256:${createHash('sha256').update(readFileSync(file)).digest('hex')}`;
}

/** Writes the images as `docker save` would, and returns the archive's path. A layer that they share is in it once. */
export function imageArchive(images: readonly Image[]): string {
  const folder = folderWith();
  const layers = [...new Set(images.flatMap((image) => image.layers))];
  const fileOf = (layer: ImageLayer) => `layer-${layers.indexOf(layer)}.tar`;
  const digests = new Map(layers.map((layer) => [layer, writeLayer(layer, join(folder, fileOf(layer)))]));
  const manifest = images.map((image, index) => {
    const variables = Object.entries({ PATH: '/bin', ...image.env }).map((pair) => pair.join('='));
    const config = {
      architecture: process.arch === 'x64' ? 'amd64' : process.arch,
      os: 'linux',
      config: { Entrypoint: image.entrypoint, Env: variables },
      rootfs: { type: 'layers', diff_ids: image.layers.map((layer) => digests.get(layer)) },
    };
    writeFiles(folder, { [`config-${index}.json`]: config });
    return { Config: `config-${index}.json`, RepoTags: [image.name], Layers: image.layers.map(fileOf) };
  });
  writeFiles(folder, { 'manifest.json': manifest });
  const archive = join(folderWith(), 'images.tar');
  execa.sync('tar', ['--create', '--file', archive, '--directory', folder, '.']);
  return archive;
}
