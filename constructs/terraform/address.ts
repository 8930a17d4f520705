import { TerraformDataSource, TerraformResource, TerraformStack, Token } from 'cdktf';
import type { Construct } from 'constructs';
import { repeats } from '../../model/collections';
import { addressName } from '../../model/names';
import { pinProvider } from './pins';

export type Addressable = TerraformResource | TerraformDataSource;

const isAddressable = (construct: Construct): construct is Addressable =>
  TerraformResource.isTerraformResource(construct) || TerraformDataSource.isTerraformDataSource(construct);

export const addressOf = (element: Addressable): string =>
  `${TerraformResource.isTerraformResource(element) ? '' : 'data.'}${element.terraformResourceType}.${element.friendlyUniqueId}`;

const guarded = new WeakSet<TerraformStack>();

/** CDKTF merges two resources that have one address, without a word. */
export function refuseCollisions(stack: TerraformStack): void {
  if (guarded.has(stack)) return;
  guarded.add(stack);
  const collisions = () => [...repeats(stack.node.findAll().filter(isAddressable), addressOf)];
  stack.node.addValidation({
    validate: () =>
      collisions().map(
        ([second, first]) =>
          `${first.node.path} and ${second.node.path} are both ${addressOf(first)}. Give one another id.`,
      ),
  });
}

/**
 * Creates a resource or data source whose address is made of `name` alone. Addresses are stored in state, so they must not
 * depend on where in the construct tree the code happens to put it.
 */
export function add<T extends Addressable, Config>(
  scope: Construct,
  Type: new (scope: Construct, id: string, config: Config) => T,
  name: readonly string[],
  config: NoInfer<Config>,
): T {
  if (name.some((part) => Token.isUnresolved(part))) {
    throw new Error(`${scope.node.path}: a token cannot be part of a resource's address. Use a plain name here.`);
  }
  const id = addressName(name);
  const element = new Type(scope, `${Type.name || 'Resource'}.${id}`, config);
  element.overrideLogicalId(id);
  pinProvider(scope, element.terraformResourceType);
  refuseCollisions(TerraformStack.of(scope));
  return element;
}
