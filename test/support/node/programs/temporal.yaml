# A template for Temporal's own configuration, with all four of its services in one process.
log: { stdout: true, level: warn }
persistence:
  numHistoryShards: 1
  defaultStore: main
  visibilityStore: search
  datastores:
    main:
      sql:
        pluginName: postgres12
        connectProtocol: tcp
        connectAddr: '${TEMPORAL_PGHOST}:${TEMPORAL_PGPORT}'
        databaseName: '${TEMPORAL_PGDATABASE}'
        user: '${TEMPORAL_PGUSER}'
        maxConns: 2
    search:
      sql:
        pluginName: postgres12
        connectProtocol: tcp
        connectAddr: '${VISIBILITY_PGHOST}:${VISIBILITY_PGPORT}'
        databaseName: '${VISIBILITY_PGDATABASE}'
        user: '${VISIBILITY_PGUSER}'
        maxConns: 2
global:
  membership: { broadcastAddress: 127.0.0.1 }
services:
  frontend: { rpc: { grpcPort: 7233, httpPort: 7243, membershipPort: 6933, bindOnIP: 0.0.0.0 } }
  history: { rpc: { grpcPort: 7234, membershipPort: 6934, bindOnLocalHost: true } }
  matching: { rpc: { grpcPort: 7235, membershipPort: 6935, bindOnLocalHost: true } }
  worker: { rpc: { grpcPort: 7239, membershipPort: 6939, bindOnLocalHost: true } }
clusterMetadata:
  failoverVersionIncrement: 10
  masterClusterName: only
  currentClusterName: only
  clusterInformation:
    only: { enabled: true, initialFailoverVersion: 1, rpcAddress: '127.0.0.1:7233' }
