import { explanationOf } from '../../../model/environment/explanation';
import { type FolderOptions, loadEnvironment } from '../../load';
import { codeBlock, markdownTable } from '../../terminal/markdown';
import { paint, print, printJson, printPainted, textTable } from '../../terminal/output';

type Explanation = ReturnType<typeof explanationOf>;

interface Table {
  readonly title: string;
  /** The first row holds the headings. */
  readonly rows: string[][];
}

function accessTable({ access }: Explanation): Table {
  const rows = access.map(({ database, who, role, route, expires }) => [
    database,
    expires ? `${who}, until ${expires}` : who,
    role,
    route,
  ]);
  return { title: 'Access', rows: [['Database', 'Who', 'Role', 'Route'], ...rows] };
}

function privilegeTables({ privileges }: Explanation): Table[] {
  const rows = privileges.map(({ database, object, role, may }) => [database, object, role, may]);
  return rows.length > 0
    ? [{ title: 'Declared privileges', rows: [['Database', 'Object', 'Role', 'May'], ...rows] }]
    : [];
}

/** Such as `start 180 s`, for each figure that there is. */
const labelled = (figures: Record<string, number | null>, unit = ''): string[] =>
  Object.entries(figures).flatMap(([label, figure]) => (figure === null ? [] : `${label} ${figure}${unit}`));

function copies({ singleton, minInstances, maxInstances }: Explanation['workloads'][number]): string {
  if (singleton) return '1, never 2';
  return minInstances === null || minInstances === maxInstances
    ? `${maxInstances}`
    : `${minInstances} to ${maxInstances}`;
}

function workloadTables({ workloads }: Explanation): Table[] {
  const rows = workloads.map((each) => {
    const lists = { writes: each.writablePaths, files: each.files, templates: each.templates };
    return [
      each.name,
      copies(each),
      [each.port ?? [], each.ports, labelled({ health: each.healthPort })].flat().join(', '),
      labelled({ start: each.startSeconds, stop: each.stopSeconds, timeout: each.timeoutSeconds }, ' s').join(', '),
      each.internet === null ? 'any port' : each.internet.join(', ') || 'no',
      Object.entries(lists)
        .flatMap(([label, list]) => (list.length > 0 ? `${label} ${list.join(', ')}` : []))
        .join('; '),
    ];
  });
  const headings = ['Workload', 'Copies', 'Ports', 'Times', 'Internet', 'Also'];
  return rows.length > 0 ? [{ title: 'Workloads', rows: [headings, ...rows] }] : [];
}

function runTables({ run }: Explanation): Table[] {
  const rows = run.flatMap(({ workloads, holders, othersNeed }) => [
    ...holders.map(({ who, route }) => [workloads.join(', '), who, route]),
    [workloads.join(', '), 'anyone else who holds', othersNeed],
  ]);
  const title = "Who can run commands with a workload's access";
  return rows.length > 0 ? [{ title, rows: [['Workloads', 'Who', 'Through'], ...rows] }] : [];
}

function publicTables(explanation: Explanation): Table[] {
  const rows = explanation.public.map(({ host, path = '', workload, sourceRanges }) => [
    `https://${host}${path}`,
    workload,
    sourceRanges?.join(', ') ?? 'anyone on the internet',
  ]);
  return rows.length > 0 ? [{ title: 'Public access', rows: [['Address', 'Workload', 'Open to'], ...rows] }] : [];
}

function rangeTable({ ranges }: Explanation): Table {
  const rows = ranges.map(({ name, cidr, capacity, unit, needed, headroom, inUse }) => [
    name,
    cidr,
    `${capacity} ${unit}`,
    inUse ? `${needed}` : 'set aside',
    `${headroom}`,
  ]);
  return { title: 'Address plan', rows: [['Range', 'CIDR', 'Holds', 'Needed', 'Headroom'], ...rows] };
}

function connectionTable(budget: Explanation['connections'][number]): Table {
  const { instance, maxConnections, total, people, reserved, workloads } = budget;
  const rows = workloads.map((each) => [
    each.workload,
    each.database,
    `${each.peakInstances}`,
    `${each.poolSize}`,
    `${each.connections}`,
  ]);
  return {
    title: `Connections to ${instance}: ${total} of ${maxConnections ?? 'an unknown limit'}`,
    rows: [
      ['Who', 'Database', 'Peak copies', 'Pool', 'Connections'],
      ...rows,
      ['people', '', '', '', `${people}`],
      ['reserved', '', '', '', `${reserved}`],
    ],
  };
}

const KEYS_SHOWN = 3;

function quotaTable({ quotas }: Explanation): Table {
  const rows = quotas.map(({ quota, location, unit, first, most, keys }) => {
    const more = keys.length > KEYS_SHOWN ? ` and ${keys.length - KEYS_SHOWN} more` : '';
    const figures = [first, most].map((figure) => `${figure ?? 'unknown'}`);
    return [quota, location, ...figures, unit, keys.slice(0, KEYS_SHOWN).join(', ') + more];
  });
  return { title: 'Quotas', rows: [['Quota', 'Where', 'At first', 'At most', 'Unit', 'Set by'], ...rows] };
}

export function explain(name: string, options: FolderOptions & { format: string; json?: boolean }): void {
  const explanation = explanationOf(loadEnvironment(name, options));
  if (options.json || options.format === 'json') return printJson(explanation);
  const tables = [
    accessTable(explanation),
    ...privilegeTables(explanation),
    ...workloadTables(explanation),
    ...runTables(explanation),
    ...publicTables(explanation),
    rangeTable(explanation),
    ...explanation.connections.map(connectionTable),
    quotaTable(explanation),
  ];
  if (options.format === 'text')
    return printPainted(tables.map(({ title, rows }) => `${paint('bold', title)}\n${textTable(rows)}`).join('\n\n'));
  const sections = tables.flatMap(({ title, rows }) => [`## ${title}`, markdownTable(rows)]);
  print([`# ${name}`, ...sections, '## Diagram', codeBlock(explanation.diagram, 'mermaid')].join('\n\n'));
}
