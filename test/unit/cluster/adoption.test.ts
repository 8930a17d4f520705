import { withAdoptedCluster } from '../../support/environments/rule-cases';
import { findingsOf } from '../../support/environments/settings';
import { all, stacksOf } from '../../support/environments/stacks';

test("a cluster whose Services have Google's own range is accepted", () => {
  expect(findingsOf(withAdoptedCluster())).toEqual([]);
});

test('a range of an adopted cluster that is too small is a warning, with no advice to move it', () => {
  const findings = findingsOf(withAdoptedCluster({}, { nodePools: { main: {} } }, { pods: '10.112.0.0/22' }));
  expect(findings).toMatchObject([{ severity: 'warning' }]);
  expect(findings[0].fix).not.toMatch(/network\.ranges|\/\d\d/);
});

test('where an existing range overlaps one of ours, the advice is to move ours', () => {
  const findings = findingsOf(withAdoptedCluster({}, {}, { pods: '10.16.0.0/14' }));
  expect(findings).not.toEqual([]);
  for (const { fix } of findings) expect(fix).toMatch(/^Move network\.cidr(?!.*ranges\.pods)/);
});

test('an adopted cluster gets no pool that the file does not state', () => {
  expect(all(stacksOf(withAdoptedCluster()).cluster, 'google_container_node_pool')).toEqual([]);
});
