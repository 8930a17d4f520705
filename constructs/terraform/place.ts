import type { GoogleProvider } from '@cdktf/provider-google/lib/provider';
import { TerraformStack } from 'cdktf';
import type { Construct } from 'constructs';

export interface ProjectProps {
  /** @default the project of the stack's Google provider */
  readonly project?: string;
}

export interface RegionalProps extends ProjectProps {
  /** @default the region of the stack's Google provider */
  readonly region?: string;
  /** Put on every resource that takes labels. */
  readonly labels?: Readonly<Record<string, string>>;
}

export interface ProfileProps {
  /**
   * Which defaults to use, as in an environment file.
   * @default 'production'
   */
  readonly profile?: 'production' | 'development';
}

function setting(scope: Construct, key: 'project' | 'region', given: string | undefined): string {
  const provider = () =>
    TerraformStack.of(scope)
      .allProviders()
      .find((each) => each.terraformResourceType === 'google' && !each.alias) as GoogleProvider | undefined;
  const value = given ?? provider()?.[key];
  if (value === undefined)
    throw new Error(`${scope.node.path} has no ${key}. Pass one, or set it on a GoogleProvider created before it.`);
  return value;
}

export const projectOf = (scope: Construct, props: ProjectProps): string => setting(scope, 'project', props.project);

export const regionOf = (scope: Construct, props: RegionalProps): string => setting(scope, 'region', props.region);

/** A map or list for a resource's argument, or nothing where it is empty. */
export function unlessEmpty<T extends object>(collection: T | undefined): T | undefined {
  return collection && Object.keys(collection).length > 0 ? collection : undefined;
}

/** A value that a construct cannot do without, or an error that says which prop to set. */
export function need<T>(scope: Construct, value: T | undefined, prop: string): T {
  if (value === undefined) throw new Error(`${scope.node.path} needs ${prop}.`);
  return value;
}
