// What a workload says that it connects to.
import type { Rule } from '../../rule';
import { peersServiceName } from '../ports';
import { literalsOf } from '../texts';
import { pinsGoogleApis } from '../traffic';
import { RUNTIME_KEYS } from './runtime';

const REGIONAL_ENDPOINT = /\.rep\.googleapis\.com\b/;

export const trafficRules: Rule[] = [
  {
    id: 'calls',
    what: 'A callee is a service, and a serverless workload calls only serverless ones.',
    why: "A job takes no requests, and a Kubernetes Service's address means nothing outside its cluster.",
    needs: RUNTIME_KEYS,
    *check({ workloads, workloadsByName }) {
      for (const { written, path: at, runtime } of workloads) {
        for (const [index, name] of (written.calls ?? []).entries()) {
          const callee = workloadsByName.get(name);
          const path = [...at, 'calls', index];
          if (callee?.kind === 'job') {
            yield {
              path,
              message: `${name} is a job, and takes no requests.`,
              fix: `Remove it, or make ${name} a service.`,
            };
          } else if (callee?.runtime === 'gke' && runtime !== 'gke') {
            yield {
              path,
              message: `${name} can be reached from inside the cluster only.`,
              fix: `Set workloads.${name}.runtime to 'cloudRun'.`,
            };
          }
        }
      }
    },
  },
  {
    id: 'peers-name',
    what: 'No workload has the name `<name>-pods` of another in its namespace that has `ports`.',
    why: 'The Service that lists those pods needs that name.',
    needs: [...RUNTIME_KEYS, 'workloads.*.namespace'],
    *check({ workloads, workloadsByName }) {
      for (const { name, namespace, path } of workloads.filter(({ ports }) => ports.length > 0)) {
        const namesake = workloadsByName.get(peersServiceName(name));
        if (namesake?.runtime !== 'gke' || namesake.namespace !== namespace) continue;
        yield {
          path: [...path, 'ports'],
          message: `Its pods are listed under the name ${namesake.name}, which a workload has.`,
          fix: 'Rename that one.',
        };
      }
    },
  },
  {
    id: 'regional-endpoint',
    severity: 'warning',
    what: "No workload names a regional endpoint, under `rep.googleapis.com`, where the VPC has its own zone for Google's APIs.",
    why: 'That zone sends the name to `private.googleapis.com`, which does not serve it.',
    needs: [...RUNTIME_KEYS, 'network.existing'],
    *check(environment) {
      if (!pinsGoogleApis(environment)) return;
      for (const workload of environment.workloads) {
        for (const { at } of literalsOf(workload).filter(({ value }) => REGIONAL_ENDPOINT.test(value))) {
          yield {
            path: [...workload.path, ...at],
            message: 'In this VPC, a name under rep.googleapis.com resolves to addresses that do not serve it.',
            fix: "Use the API's global endpoint, or give the name a Private Service Connect endpoint as docs/network-and-cluster.md describes.",
          };
        }
      }
    },
  },
  {
    id: 'mail-port',
    severity: 'warning',
    what: '`internet` does not list port 25.',
    why: 'Google Cloud blocks it for most projects.',
    *check({ workloads }) {
      for (const { path } of workloads.filter(({ traffic }) => traffic.internet.includes(25))) {
        yield {
          path: [...path, 'internet'],
          message: 'Google Cloud blocks connections to port 25 outside the VPC, unless your project is an exception.',
          fix: "Send mail through your provider's port 587 or 465.",
        };
      }
    },
  },
  {
    id: 'egress-ports',
    severity: 'warning',
    what: 'Each entry of `egress` has a port.',
    why: 'Kubernetes reads an empty list as every port.',
    *check({ workloads }) {
      for (const { written, path } of workloads) {
        for (const [index, { cidr, ports }] of (written.egress ?? []).entries()) {
          if (ports.length > 0) continue;
          yield {
            path: [...path, 'egress', index, 'ports'],
            message: `With no ports, every port of ${cidr} is open to it.`,
            fix: 'List the ports, or remove the entry.',
          };
        }
      }
    },
  },
];
