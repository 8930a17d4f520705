// An adopted resource as it is now, for the arguments that add to what is there, and for what has to hold before a plan.
import { TerraformDataSource, type Precondition } from 'cdktf';
import type { Construct } from 'constructs';
import { add, addressOf } from './address';

interface Identity {
  readonly project: string;
  readonly name: string;
  readonly location?: string;
}

/** Nothing reads its attributes in TypeScript, so it is not worth a binding, which is slow to load. */
class Lookup extends TerraformDataSource {
  private readonly identity: Identity;

  constructor(scope: Construct, id: string, { type, ...identity }: Identity & { type: string }) {
    super(scope, id, { terraformResourceType: type });
    this.identity = identity;
  }

  protected override synthesizeAttributes() {
    return { ...this.identity };
  }
}

/**
 * Adds a data source for an adopted resource, and returns its address for use in expressions. It has the resource's own type
 * and name, which is how the review of a plan tells that the resource is adopted.
 */
export function lookUp(scope: Construct, type: string, key: readonly string[], identity: Identity): string {
  return addressOf(add(scope, Lookup, key, { type, ...identity }));
}

/** An expression as an argument's value, of whatever type that has. */
export const expression = <T = string>(text: string): T => `\${${text}}` as T;

/** Text as an expression. It may hold tokens. */
export const quoted = (text: string): string => JSON.stringify(text);

export const quotedList = (texts: readonly string[]): string => `[${texts.map(quoted).join(', ')}]`;

export const requires = (condition: string, errorMessage: string): Precondition => ({
  condition: expression(condition),
  errorMessage,
});
