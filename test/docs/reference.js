// Makes the reference parts of the manual from the code.

const cell = (text) => String(text ?? '').replaceAll('|', '\\|');
const code = (text) => `\`${text}\``;

function table(titles, rows) {
  const line = (cells) => `| ${cells.map(cell).join(' | ')} |`;
  return [line(titles), `|${titles.map(() => '---').join('|')}|`, ...rows.map(line), ''].join('\n');
}

const choicesOf = (schema) => schema.anyOf ?? schema.oneOf ?? [schema];

function typeOf(schema) {
  const names = choicesOf(schema).flatMap((each) => {
    const values = each.enum ?? (each.const === undefined ? undefined : [each.const]);
    if (values) return values.filter((value) => value !== '').map(code);
    if (each.type === 'array') return each.items?.type && !each.items.enum ? `list of ${each.items.type}s` : 'list';
    return each.type === 'object' && !each.properties ? 'map' : each.type;
  });
  return [...new Set(names)].join(', ');
}

/** Each setting as `{path, type, byDefault, description}`. Those in a list of objects have `[]` in their path. */
export function settingsOf(schema, prefix = '') {
  return Object.entries(schema.properties).flatMap(([name, child]) => {
    const path = prefix + name;
    const own = { path, type: typeOf(child), byDefault: child.default, description: child.description };
    if (path === 'cluster.storage') return { ...own, type: 'as `storage`' };
    if (child.properties) return settingsOf(child, `${path}.`);
    const shapes = choicesOf(child.items ?? {}).filter(({ properties }) => properties);
    const inList = shapes.flatMap((shape) => {
      const kind = shape.properties.type?.const ?? shape.properties.type?.enum?.[0];
      return settingsOf(shape, `${path}[${kind ?? ''}].`).filter((each) => !kind || !each.path.endsWith('].type'));
    });
    return [own, ...inList];
  });
}

export function configReference(schema) {
  const groups = new Map([['General', []]]);
  for (const { path, type, byDefault, description } of settingsOf(schema)) {
    const title = path.includes('.') ? code(path.split(/[.[]/)[0]) : 'General';
    const shown = JSON.stringify(byDefault) ?? '""';
    const row = [code(path), type, ['""', '[]', '{}'].includes(shown) ? '' : code(shown), description];
    groups.set(title, [...(groups.get(title) ?? []), row]);
  }
  return [...groups]
    .map(([title, rows]) => `## ${title}\n\n${table(['Setting', 'Type', 'Default', 'Meaning'], rows)}`)
    .join('\n');
}

export function errorReference(catalogue, tykMessages) {
  const rows = Object.entries(catalogue)
    .sort(([a, first], [b, second]) => first.status - second.status || (a < b ? -1 : 1))
    .map(([name, { status, message }]) => [
      status,
      code(name),
      message,
      [tykMessages[name]?.status, tykMessages[name]?.message?.trim() ?? tykMessages[name]?.withDetail?.('…')]
        .filter(Boolean)
        .join(': '),
    ]);
  return table(['Status', 'Code', 'Message', 'In the `tyk` style, where it differs'], rows);
}

function sizeOf(bytes) {
  if (bytes === undefined) return '';
  return bytes < 2 ** 20 ? `${bytes / 2 ** 10} KiB` : `${bytes / 2 ** 20} MiB`;
}

export function routeReference({ paths }) {
  const rows = Object.entries(paths)
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .flatMap(([path, methods]) =>
      Object.entries(methods).map(([method, operation]) => {
        const role = operation['x-conclave-role'] ?? (operation.security.length > 0 ? 'self-service' : 'open');
        return [
          code(`${method.toUpperCase()} ${path}`),
          role + (operation['x-conclave-tenant-aware'] ? ' (T)' : ''),
          sizeOf(operation['x-conclave-max-body-bytes']),
          operation.summary,
        ];
      }),
    );
  return table(['Route', 'Role', 'Body', 'Does'], rows);
}
