import { roleName } from '../access/privileges';
import { distinct, entries, repeats } from '../collections';
import { serversOf } from '../database/instances';
import type { Path } from '../finding';
import { longestAccountId } from '../names';
import type { Rule } from '../rule';
import { show } from '../wording';
import { accountsOf, type Environment } from './environment';

const LABEL = /^[a-z]([a-z0-9-]*[a-z0-9])?$/;
const NAMESPACE = /^[a-z0-9]([a-z0-9-]*[a-z0-9])?$/;
const DATABASE = /^[A-Za-z_][\w-]*$/;

const RESERVED_DATABASES = {
  postgres: /^(postgres|template[01]|cloudsql.*|pg|pg_.*)$/,
  mysql: /^(mysql|sys|information_schema|performance_schema|cloudsql.*)$/,
};

function asLabel(name: string): string {
  const words = name.replace(/([a-z])([A-Z])/g, '$1-$2').toLowerCase();
  return words.replace(/[^a-z0-9]+/g, '-').replace(/^[^a-z]+|-$/g, '') || 'main';
}

interface GivenName {
  readonly name: string;
  readonly path: Path;
  readonly form: RegExp;
}

/** The names that end up inside Google's and Kubernetes' names. */
function* givenNames({ instances, cluster, workloads, buckets }: Environment): Generator<GivenName> {
  for (const { key, path } of instances.flatMap(serversOf)) yield { name: key.at(-1) ?? '', path, form: LABEL };
  for (const [name] of entries(cluster?.nodePools)) yield { name, path: ['cluster', 'nodePools', name], form: LABEL };
  for (const [index, name] of (cluster?.written.existingNamespaces ?? []).entries())
    yield { name, path: ['cluster', 'existingNamespaces', index], form: NAMESPACE };
  for (const { id } of buckets) yield { name: id, path: ['buckets', id], form: LABEL };
  for (const { name, path, written } of workloads) {
    yield { name, path, form: LABEL };
    if (written.namespace !== undefined) {
      yield { name: written.namespace, path: [...path, 'namespace'], form: NAMESPACE };
    }
  }
}

export function bucketsOf({ stateBucket, buckets, functionBuilds, written }: Environment) {
  const own = (id: string) => (written.buckets?.[id]?.name ? ['buckets', id, 'name'] : ['buckets', id]);
  return [
    {
      name: stateBucket,
      path: [written.stateBucket ? 'stateBucket' : 'project'],
      fix: 'Set stateBucket to another name.',
    },
    ...(functionBuilds
      ? [{ name: functionBuilds.bucket, path: functionBuilds.account.path, fix: 'Rename the environment.' }]
      : []),
    ...buckets.map(({ id, name }) => ({ name, path: own(id), fix: `Set buckets.${id}.name to another name.` })),
  ];
}

interface Measured {
  readonly what: string;
  readonly name: string;
  readonly limit: number;
  readonly path: Path;
  readonly fix?: string;
}

function* measuredNames(environment: Environment): Generator<Measured> {
  const { project, instances, cluster, workloads, logins } = environment;
  const engines = new Map(instances.map(({ id, engine }) => [id, engine]));
  const tooLong = new Set<string>();
  for (const { id, email, path } of accountsOf(environment)) {
    if (id.length > 30) tooLong.add(email);
    if (path.length > 0) yield { what: "The service account's id", name: id, limit: 30, path };
  }
  for (const { username, instance, path, kind, principal } of logins) {
    if (tooLong.has(principal.email)) continue;
    const postgres = engines.get(instance) === 'postgres';
    const fix = kind === 'person' ? 'Give the access to a group with a shorter address.' : undefined;
    yield {
      what: `The ${postgres ? 'PostgreSQL' : 'MySQL'} login`,
      name: username,
      limit: postgres ? 63 : 32,
      path,
      fix,
    };
  }
  for (const instance of instances) {
    for (const { name, path, adopt } of serversOf(instance)) {
      yield { what: 'The instance', name: `${project}:${name}`, limit: 98, path };
      // It also names the endpoint's address and forwarding rule, a DNS zone and a key ring.
      if (!adopt) yield { what: "The instance's name", name, limit: 63, path };
    }
    for (const { name, path } of instance.databases) {
      yield {
        what: 'The role',
        name: roleName(name, 'migrator'),
        limit: instance.engine === 'postgres' ? 63 : 32,
        path,
      };
    }
  }
  for (const [name] of entries(cluster?.nodePools))
    yield { what: 'The pool', name, limit: 40, path: ['cluster', 'nodePools', name] };
  for (const { namespace, path } of workloads)
    yield { what: 'The namespace', name: namespace, limit: 63, path: [...path, 'namespace'] };
  for (const bucket of bucketsOf(environment)) yield { what: 'The bucket', limit: 63, ...bucket };
}

function* derivedNames(environment: Environment): Generator<{ what: string; name: string; path: Path }> {
  const { instances, logins, people, deployer, planner } = environment;
  for (const { id, path } of accountsOf(environment)) yield { what: 'service account', name: id, path };
  for (const { name, path } of instances.flatMap(serversOf)) yield { what: 'instance', name, path };
  for (const { name, path } of bucketsOf(environment)) yield { what: 'bucket', name, path };
  for (const { email } of [deployer, planner]) yield { what: 'principal', name: email, path: [] };
  for (const { email, path } of people) yield { what: 'principal', name: email, path };
  for (const { username, instance, path } of logins) yield { what: `login on ${instance}`, name: username, path };
  for (const { id, engine, written } of instances) {
    if (engine === 'mysql') yield { what: `login on ${id}`, name: deployer.id, path: [] };
    for (const [index, name] of (written.databases ?? []).entries()) {
      yield { what: 'database', name, path: ['instances', id, 'databases', index] };
    }
  }
}

export const nameRules: Rule[] = [
  {
    id: 'environment-name',
    what: "The file's name is lower-case letters, digits and hyphens, and short enough for the accounts named after it.",
    why: 'It starts the name of every resource.',
    *check({ name, project }) {
      const limit = longestAccountId(project) - '-deployer'.length;
      if (!LABEL.test(name) || name.startsWith('gcp-') || name === 'gcp') {
        const message = `${show(name)} cannot start the names of Google Cloud resources.`;
        const better = asLabel(name.replace(/^gcp/, ''));
        yield { path: [], message, fix: `Rename the file to ${better}.ts, or to _${name}.ts if it is a helper.` };
      } else if (name.length > limit) {
        const message = `The environment's name has ${name.length} characters, which makes its deployer account's name too long.`;
        yield { path: [], message, fix: `Rename the file to at most ${limit} characters.` };
      }
    },
  },
  {
    id: 'name-format',
    what: 'Names are lower-case letters, digits and hyphens; database names may also have capitals and `_`.',
    why: 'Google and Kubernetes refuse anything else.',
    *check(environment) {
      for (const { name, path, form } of givenNames(environment)) {
        if (form.test(name)) continue;
        const message = `${show(name)} must be lower-case letters, digits and hyphens, starting with a letter and not ending in a hyphen.`;
        yield { path, message, fix: `Call it ${show(asLabel(name))}.` };
      }
      for (const { name, path } of environment.instances.flatMap((instance) => instance.databases)) {
        if (DATABASE.test(name)) continue;
        const message = `${show(name)} must be letters, digits, _ and -, starting with a letter or _.`;
        yield { path, message, fix: `Call it ${show(asLabel(name).replaceAll('-', '_'))}.` };
      }
    },
  },
  {
    id: 'name-length',
    what: 'Every name, given or derived, fits: accounts in 30 characters, PostgreSQL logins and roles in 63, MySQL ones in 32.',
    why: 'Google refuses a long name partway through an apply, and PostgreSQL cuts it short without a word.',
    needs: ['stateBucket', 'buckets.*.name'],
    *check(environment) {
      for (const { what, name, limit, path, fix } of measuredNames(environment)) {
        if (name.length <= limit) continue;
        const message = `${what} ${show(name)} has ${name.length} characters; the limit is ${limit}.`;
        yield { path, message, fix: fix ?? `Shorten the name by ${name.length - limit}.` };
      }
    },
  },
  {
    id: 'name-reserved',
    what: 'No database, schema, namespace, bucket or login has a name that the system keeps for itself.',
    why: "It could not be created, or would take over the system's own.",
    needs: ['stateBucket', 'buckets.*.name'],
    *check(environment) {
      const taken = (name: string, path: Path, by: string, fix = 'Choose another name.') => ({
        path,
        message: `${show(name)} is reserved by ${by}.`,
        fix,
      });
      for (const { engine, databases, path: at } of environment.instances) {
        for (const { name, path, schemas } of databases) {
          if (RESERVED_DATABASES[engine].test(name.toLowerCase())) yield taken(name, path, 'Cloud SQL');
          for (const schema of schemas.filter((each) => /^(pg_|information_schema$)/.test(each))) {
            yield taken(schema, [...at, 'schemas', name], 'PostgreSQL');
          }
        }
      }
      for (const { namespace, runtime, path, name } of environment.workloads) {
        if (runtime !== 'gke') continue;
        if (/^(kube|gke|gmp)-/.test(namespace)) yield taken(namespace, [...path, 'namespace'], 'Kubernetes or GKE');
        if (name === 'default' || `${namespace}/${name}` === 'default/kubernetes')
          yield taken(name, path, 'Kubernetes');
      }
      for (const { name, path, fix } of bucketsOf(environment)) {
        if (/^goog|g[o0]{2}gle/.test(name))
          yield taken(name, path, "Cloud Storage, which allows nothing like 'google'", fix);
      }
      for (const { username, path } of environment.logins) {
        if (/^(root|cloudsql[a-z]*|mysql\.[a-z]+)$|^pg_/.test(username))
          yield taken(username, path, 'Cloud SQL', 'Use a group instead.');
      }
    },
  },
  {
    id: 'name-collision',
    what: 'No two things get the same name, whether given or derived.',
    why: 'Terraform would manage one object twice, or one identity would get the rights of two.',
    needs: ['stateBucket', 'buckets.*.name'],
    *check(environment) {
      const seen = new Set<string>();
      const collisions = repeats(derivedNames(environment), (item) => `${item.what} ${item.name}`);
      for (const [{ what, name, path }, first] of collisions) {
        const place = path.join('.');
        if (seen.has(place)) continue;
        seen.add(place);
        const other = first.path.join('.') || 'the platform itself';
        const fix = what === 'principal' ? 'Keep one entry, with all of its access.' : 'Rename one of them.';
        yield { path, message: `The ${what} ${show(name)} is already taken by ${other}.`, fix };
      }
      // In a MySQL grant, _ can stand for any character.
      for (const { databases } of environment.instances.filter(({ engine }) => engine === 'mysql')) {
        for (const { name, path } of databases.filter((each) => each.name.includes('_'))) {
          const covers = (other: string) =>
            other.length === name.length && [...name].every((c, i) => c === '_' || c === other[i]);
          const names = distinct(databases.map((each) => each.name));
          for (const other of names) {
            if (other === name || !covers(other)) continue;
            yield {
              path,
              message: `A MySQL grant on ${show(name)} can also match ${show(other)}.`,
              fix: 'Rename one of them.',
            };
          }
        }
      }
    },
  },
  {
    id: 'labels',
    what: 'There are at most 60 labels, of up to 63 lower-case letters, digits, `_` and `-`. Keys are ASCII and start with a letter. More than 50 is a warning.',
    why: 'Google refuses other labels on every resource that carries them, and allows 64 with its own.',
    *check({ labels }) {
      const all = entries(labels);
      if (all.length > 60)
        yield { path: ['labels'], message: `There are ${all.length} labels.`, fix: 'Keep 50 at most.' };
      else if (all.length > 50)
        yield {
          path: ['labels'],
          severity: 'warning',
          message: `Cloud SQL's backups fail on an instance with over 50 labels, and there are ${all.length}.`,
          fix: 'Keep 50 at most.',
        };
      const tidy = (text: string) =>
        show(
          text
            .toLowerCase()
            .replace(/[^\p{Ll}\p{Lo}\p{N}_-]+/gu, '-')
            .slice(0, 63),
        );
      for (const [key, value] of all) {
        const path = ['labels', key];
        if (!/^[a-z][a-z0-9_-]{0,62}$/.test(key) || key.startsWith('goog-')) {
          const fix = `Use up to 63 lower-case letters, digits, _ and -, starting with a letter and not with 'goog-', like ${show(asLabel(key.replace(/^goog-/, '')).slice(0, 63))}.`;
          yield { path, message: `${show(key)} cannot be a label's key.`, fix };
        } else if (!/^[\p{Ll}\p{Lo}\p{N}_-]{0,63}$/u.test(value)) {
          yield { path, message: `${show(value)} cannot be a label's value.`, fix: `Write ${tidy(value)}.` };
        }
      }
    },
  },
];
