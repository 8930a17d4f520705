import { stackName } from '../../model/names';
import type { Plan } from '../../policy/review/plan';
import { blocksOf } from '../../policy/terraform-json';
import type { Session } from './session';

/** The widest of the viewer roles that the planner had in the first release. */
const WIDE_GRANT = 'google_project_iam_member.planner__iam__securityReviewer';

/** What to tell someone whose bootstrap stack is behind the file or this package. Without its plan, its state has to do. */
export async function bootstrapWarnings(session: Session, plans: ReadonlyMap<string, Plan>): Promise<string[]> {
  const { name } = session.environment;
  const state = await session.state('bootstrap');
  const deployed = new Set(state.map(({ type, name: own }) => `${type}.${own}`));
  const wanted = blocksOf(session.allStacks.find(({ layer }) => layer === 'bootstrap')?.json)
    .map(({ address }) => address)
    .filter((address) => !address.startsWith('data.'));
  const differs = wanted.length !== deployed.size || wanted.some((address) => !deployed.has(address));
  if (!(plans.get(stackName(name, 'bootstrap'))?.pending ?? differs)) return [];
  const warnings = [`deploy does not apply the bootstrap stack. A project owner has to run: gkesql bootstrap ${name}`];
  if (deployed.has(WIDE_GRANT) && !wanted.includes(WIDE_GRANT)) {
    warnings.push(
      "Until then the planner, which any pull request becomes, can read the project's logs and export its databases.",
    );
  }
  return warnings;
}
