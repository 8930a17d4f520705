// An argument that a new version of the provider brings would be reset on an adopted resource, until it is in these tables.
import { KEPT_ARGUMENTS, NEVER_READ, WHOLE_BLOCKS } from '../../../constructs/terraform/adopted-arguments';
import { PROVIDERS } from '../../../constructs/terraform/pins';
import { FIXTURES } from '../../support/environments/settings';
import { synthesizeStacks } from '../../../stacks/synthesize';
import { folderWith } from '../../support/files';
import { terraformIn } from '../../support/terraform/terraform';

const TYPES = Object.keys(KEPT_ARGUMENTS);

let schemas;
beforeAll(async () => {
  const required_providers = { google: PROVIDERS.google };
  const terraform = terraformIn(folderWith({ 'main.tf.json': { terraform: { required_providers } } }));
  await terraform.init();
  const { provider_schemas } = JSON.parse(await terraform.run(['providers', 'schema', '-json']));
  [{ resource_schemas: schemas }] = Object.values(provider_schemas);
});

const blockAt = (type, path) =>
  path
    .split('.')
    .filter(Boolean)
    .reduce((block, name) => block?.block_types?.[name]?.block, schemas[type].block);

/** The names that a configuration can set in a block. */
function argumentsAt(type, path) {
  const { attributes = {}, block_types = {} } = blockAt(type, path);
  const settable = Object.keys(attributes).filter((name) => attributes[name].optional || attributes[name].required);
  return [...settable, ...Object.keys(block_types)].filter((name) => path !== '' || !NEVER_READ.includes(name)).sort();
}

test.each(TYPES)('the tables hold every argument of %s, and no other', (type) => {
  const listed = { ...KEPT_ARGUMENTS[type], ...WHOLE_BLOCKS[type] };
  const actual = Object.keys(listed).map((path) => [path, argumentsAt(type, path)]);
  expect(listed).toEqual(Object.fromEntries(actual));
});

test.each(TYPES)('each block that we write into an adopted %s is in them', (type) => {
  /** The paths of the blocks in a body, whether they are written plainly or as dynamic ones. */
  function blocksIn({ dynamic = {}, ...body }, at = '') {
    const contents = Object.entries(dynamic).map(([name, { content }]) => [name, content]);
    return [...Object.entries(body), ...contents].flatMap(([name, value]) => {
      const path = at ? `${at}.${name}` : name;
      return blockAt(type, path) ? [value].flat().flatMap((inner) => [path, ...blocksIn(inner, path)]) : [];
    });
  }
  const adopted = Object.values(synthesizeStacks(FIXTURES)).flatMap(({ import: imports = [], resource }) =>
    imports.filter(({ to }) => to.startsWith(`${type}.`)).map(({ to }) => resource[type][to.split('.')[1]]),
  );
  const written = adopted.flatMap((body) => blocksIn(body)).filter((path) => path !== 'timeouts');
  expect(written).not.toEqual([]);
  expect(written.filter((path) => !KEPT_ARGUMENTS[type][path] && !WHOLE_BLOCKS[type][path])).toEqual([]);
});
