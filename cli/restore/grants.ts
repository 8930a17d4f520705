// Who may connect to a copy: whoever may connect to its instance, apart from the workloads. The grants are the ones that the
// stacks would make, so that a switch to the copy takes them over.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Instance } from '../../model/database/instances';
import type { DeployedResource } from '../../policy/review/plan';
import { textAt } from '../../policy/terraform-json';
import { scratchFolder } from '../tunnel/kubeconfig';
import type { Project } from '../tools/cloud-sql';

interface Condition {
  readonly title: string;
  readonly expression: string;
}

export interface Grant {
  readonly role: string;
  readonly member: string;
  readonly condition: Condition;
}

const ending = (server: string) => `/instances/${server}'`;

export const isOn = ({ role, condition }: Grant, server: string): boolean =>
  role.startsWith('roles/cloudsql.') && condition.expression.includes(ending(server));

/** The project's grants that have a condition. */
export async function readGrants(project: Project): Promise<Grant[]> {
  type Policy = { bindings?: { role: string; members: string[]; condition?: Condition }[] };
  const { bindings = [] } = await project.read<Policy>(['projects', 'get-iam-policy', project.environment.project]);
  return bindings.flatMap(({ role, members, condition }) =>
    condition ? members.map((member) => ({ role, member, condition })) : [],
  );
}

export const grantsIn = (state: readonly DeployedResource[]): Grant[] =>
  state
    .filter(({ type }) => type === 'google_project_iam_member')
    .map(({ attributes }) => {
      const text = (path: string) => textAt(attributes, path) ?? '';
      const condition = { title: text('condition.title'), expression: text('condition.expression') };
      return { role: text('role'), member: text('member'), condition };
    });

/** Those of `deployed` that a copy of the instance should have too, and that are not among `live`. */
export function missingGrants(
  { environment }: Project,
  { primary }: Instance,
  copy: string,
  { deployed, live }: { deployed: readonly Grant[]; live: readonly Grant[] },
): Grant[] {
  const workloads = environment.workloads.map(({ account }) => account.member);
  const has = ({ role, member }: Grant) =>
    live.some((each) => each.role === role && each.member.toLowerCase() === member.toLowerCase() && isOn(each, copy));
  return deployed
    .filter((grant) => isOn(grant, primary.name) && !workloads.includes(grant.member) && !has(grant))
    .map(({ condition: { title, expression }, ...grant }) => ({
      ...grant,
      condition: {
        title: title.replace(primary.name, copy),
        expression: expression.replace(ending(primary.name), ending(copy)),
      },
    }));
}

export async function changeGrant(project: Project, verb: 'add' | 'remove', grant: Grant): Promise<void> {
  const file = join(scratchFolder(), 'condition.json');
  writeFileSync(file, JSON.stringify(grant.condition));
  await project.change([
    'projects',
    `${verb}-iam-policy-binding`,
    project.environment.project,
    `--member=${grant.member}`,
    `--role=${grant.role}`,
    `--condition-from-file=${file}`,
  ]);
}
