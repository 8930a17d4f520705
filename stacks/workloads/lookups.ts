import { DataGoogleComputeAddress } from '@cdktf/provider-google/lib/data-google-compute-address';
import { DataGoogleSqlDatabaseInstance } from '@cdktf/provider-google/lib/data-google-sql-database-instance';
import { projectNumber } from '../../constructs/access/service-agents';
import { endpointName, privateServicesName } from '../../constructs/database/sql-endpoint';
import { add, addressOf } from '../../constructs/terraform/address';
import type { Server } from '../../model/database/instances';
import type { Connection } from '../../model/workloads/connections';
import type { Lookups } from '../../model/workloads/variables';
import { joinEscaped } from '../escaping';
import type { PlatformStack } from '../platform-stack';

function once<T>(make: (server: Server) => T): (server: Server) => T {
  const made = new Map<Server, T>();
  return (server) => {
    const value = made.get(server) ?? make(server);
    made.set(server, value);
    return value;
  };
}

export interface StackLookups extends Lookups {
  address(connection: Connection): string;
}

/** Data sources for what only Google knows, each created when it is first asked for. */
export function lookupsIn(stack: PlatformStack): StackLookups {
  const { project } = stack;
  const described = once(({ address, name }) => add(stack, DataGoogleSqlDatabaseInstance, address, { project, name }));
  const endpoint = once(({ address, name, region }) =>
    add(stack, DataGoogleComputeAddress, address, { project, region, name: endpointName(stack.endpointPrefix + name) }),
  );
  const address = ({ instance, server }: Connection) =>
    instance.connectivity === 'psc' ? endpoint(server).address : described(server).privateIpAddress;
  return {
    join: joinEscaped,
    address,
    host(connection) {
      const { instance, server } = connection;
      if (instance.serverCa === 'perInstance') return address(connection);
      const name =
        instance.connectivity === 'psc'
          ? `${addressOf(described(server))}.dns_name`
          : privateServicesName(described(server));
      return `\${trimsuffix(${name}, ".")}`;
    },
    certificate: ({ server }) => described(server).serverCaCert.get(0).cert,
    projectNumber: () => projectNumber(stack, project),
  };
}
