import { list, object, optional, required, type Value } from '../schema/field';
import * as v from '../schema/values';

/** Cloud SQL keeps an entry as it was typed, so a single address stays without its /32. */
const authorizedNetwork = v.pattern(
  /^(\d{1,3}(\.\d{1,3}){3}|[\da-fA-F]*:[\da-fA-F:]+)(\/\d{1,3})?$/,
  'an address or a range',
  '203.0.113.0/24',
);

const KEPT = 'as it is';

const serverKeys = (noun: string) => ({
  name: required(v.resourceName, `The name that the existing ${noun} has in Cloud SQL.`, {
    refused: 'once it is adopted',
  }),
  publicAddress: optional(
    v.boolean,
    `Whether the ${noun} has a public address. \`true\` needs a waiver, and taking the address away needs \`--allow\`.`,
    { default: KEPT },
  ),
  authorizedNetworks: optional(
    list(authorizedNetwork),
    `All the addresses and ranges that may connect to the ${noun} without a proxy or connector. Taking one away needs \`--allow\`.`,
    { default: 'as they are' },
  ),
});

export const adoptedReplica = object('AdoptedReplicaSettings', serverKeys('replica'));

export const adoptedInstance = object('AdoptedInstanceSettings', {
  ...serverKeys('instance'),
  databases: optional(
    list(v.reference),
    "Those of the instance's `databases` that already exist, and are imported instead of created.",
  ),
  accepts: optional(
    v.choice(['any', 'encrypted', 'connectors']),
    'Which connections the instance and its adopted replicas take: `any`, only `encrypted` ones, or only those through the Auth Proxy and `connectors`. A `direct` workload, or a PSC replica, turns `connectors` into `encrypted`.',
    { default: KEPT },
  ),
  revokePublic: optional(
    v.boolean,
    'On PostgreSQL, whether PUBLIC loses its rights on the adopted databases and their schema `public`, as on a new database. If a login depends on them, that needs `--allow`.',
    { default: '`false`' },
  ),
  useDefaults: optional(
    v.boolean,
    "Whether a key that is left out has its usual default from now on, as on an instance that was created here. That includes no public address, `accepts: 'connectors'`, `revokePublic`, and no flags or labels but the file's.",
    { default: '`false`' },
  ),
});

export type AdoptedServer = Value<typeof adoptedReplica>;
export type AdoptedInstance = Value<typeof adoptedInstance>;
