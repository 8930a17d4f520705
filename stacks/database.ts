import { principalGrantee } from '../constructs/access/iam';
import { addAlerts } from '../constructs/alerts/sql-alerts';
import { PrivateBucket } from '../constructs/database/private-bucket';
import { SqlInstance } from '../constructs/database/sql-instance';
import { ImageRegistry } from '../constructs/workloads/image-registry';
import { serversOf } from '../model/database/instances';
import type { Environment } from '../model/environment/environment';
import { hasDirectClients } from '../model/workloads/connections';
import { registryUrl } from '../model/workloads/registry';
import type { PlatformStack } from './platform-stack';

export function databaseLayer(stack: PlatformStack, environment: Environment): void {
  const { instances, buckets, production, alerts, registry, workloads } = environment;
  for (const instance of instances) {
    const { ownName: name, flags, encryptionKey, serverCaPool } = instance.primary;
    const created = new SqlInstance(stack.group('instances'), instance.id, {
      ...stack.place,
      ...instance,
      ...(instance.adopt && instance.stated),
      name,
      flags,
      encryptionKey,
      serverCaPool,
      network: stack.network,
      endpointPrefix: stack.endpointPrefix,
      databases: instance.databases.map((database) => database.name),
      replicas: Object.fromEntries(
        instance.replicas.map((replica) => [replica.key[1], { ...replica, ...(replica.adopt && replica.stated) }]),
      ),
      allowDirect: hasDirectClients(workloads, instance),
    });
    created.grantAdmin(principalGrantee(environment.deployer, ['deployer']));
    // A plan reads PostgreSQL's catalogs. On MySQL there is nothing to read.
    if (instance.engine === 'postgres') created.grantLogin(principalGrantee(environment.planner, ['planner']));
    if (alerts) addAlerts(created, instance, { ...alerts, ...stack.place, environment: environment.name });
  }
  for (const bucket of stack.takesOver ? [] : buckets)
    new PrivateBucket(stack.group('buckets'), bucket.id, { ...stack.place, ...bucket, forceDestroy: !production });
  if (registry) {
    const { provider } = new ImageRegistry(stack, 'images', {
      ...stack.place,
      ...registry,
      name: environment.name,
    });
    stack.output('registry', "What the names of the environment's images start with", registryUrl(environment));
    stack.output('registry_identity_provider', 'For google-github-actions/auth, to push', provider.name);
  }

  const names = instances.flatMap(serversOf).map(({ key, connectionName }) => [key.join('.'), connectionName]);
  stack.output('connection_names', 'For the Auth Proxy and the connectors', Object.fromEntries(names));
}
