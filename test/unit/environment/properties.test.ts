import fc from 'fast-check';
import { checkSettings } from '../../../model/check';
import { hasErrors } from '../../../model/finding';
import { addressName } from '../../../model/names';
import { rangeUses } from '../../../model/network/capacity';
import { FIXTURES, settings } from '../../support/environments/settings';

const check = (property, numRuns) => fc.assert(property, { seed: 20261220, numRuns });

// Worked out here, and not by the code under test.
function span(cidr) {
  const [a, b, c, d, prefix] = cidr.split(/[./]/).map(Number);
  const first = ((a * 256 + b) * 256 + c) * 256 + d;
  return { first, end: first + 2 ** (32 - prefix) };
}

const cidr = (shortest, longest) =>
  fc
    .tuple(fc.integer({ min: 0, max: 2 ** 22 - 1 }), fc.integer({ min: shortest, max: longest }))
    .map(([offset, prefix]) => {
      const aligned = offset - (offset % 2 ** (32 - prefix));
      return `10.${aligned >> 16}.${(aligned >> 8) & 255}.${aligned & 255}/${prefix}`;
    });

test('an accepted file has no overlapping ranges', () => {
  const ranges = fc.record(
    {
      nodes: cidr(16, 26),
      pods: cidr(12, 20),
      services: cidr(16, 24),
      endpoints: cidr(20, 28),
      controlPlane: cidr(28, 28),
    },
    { requiredKeys: [] },
  );
  const network = fc.record(
    { cidr: cidr(11, 21), ranges, reserved: fc.array(cidr(12, 24), { maxLength: 2 }) },
    { requiredKeys: [] },
  );
  const regions = fc.uniqueArray(
    fc.constantFrom('us-east1', 'us-west4', 'africa-south1', 'mars-north1', 'mars-south2'),
  );
  let passed = 0;
  check(
    fc.property(network, regions, (network, regions) => {
      const instances = {
        a: { replicas: Object.fromEntries(regions.map((region) => [region, { region }])) },
        b: { connectivity: 'privateIp' },
      };
      const given = settings({ network, instances, cluster: { endpoint: 'private' } });
      const { environment, findings } = checkSettings('prod', given, FIXTURES);
      if (hasErrors(findings)) return;
      passed++;
      const spans = rangeUses(environment).map((range) => span(range.cidr));
      for (const [index, { first, end }] of spans.entries()) {
        expect(first % (end - first)).toBe(0);
        const others = [...spans.slice(0, index), ...(network.reserved ?? []).map(span)];
        for (const other of others) expect(first >= other.end || other.first >= end).toBe(true);
      }
    }),
    400,
  );
  expect(passed).toBeGreaterThan(100);
});

test('different names never share an address, and every address is one that Terraform accepts', () => {
  const part = fc
    .array(fc.constantFrom('a', '1', '_', '-', '.', '@', 'dot', 'at', 'x5f', '_dot_', "'"), {
      minLength: 1,
      maxLength: 4,
    })
    .map((pieces) => pieces.join(''));
  const seen = new Map();
  check(
    fc.property(fc.array(part, { minLength: 1, maxLength: 3 }), (parts) => {
      const name = addressName(parts);
      const same = (seen.get(name) ?? parts).join(' ') === parts.join(' ');
      seen.set(name, parts);
      return same && /^[A-Za-z_][\w-]*$/.test(name);
    }),
    30_000,
  );
});
