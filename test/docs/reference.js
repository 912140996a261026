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

/** The forms that a field takes, however deep its unions go. */
const formsOf = (schema) =>
  schema.unit || !(schema.anyOf ?? schema.oneOf) ? [schema] : choicesOf(schema).flatMap(formsOf);
const valuesOf = (form) => (form.additionalProperties?.constructor === Object ? form.additionalProperties : undefined);
const TYPE_NAMES = { string: 'text', integer: 'whole number', array: 'list' };

function formOf(schema) {
  const names = formsOf(schema).flatMap((form) => {
    const values = form.enum ?? (form.const === undefined ? undefined : [form.const]);
    if (values) return values.map(code);
    if (form.unit === 'template') return 'text with variables';
    if (form.unit || form.format === 'uri') return form.unit ?? 'URL';
    if (form.type === 'object' && valuesOf(form)) return 'map';
    if (form.items?.enum && formsOf(schema).length === 1) return `list of ${form.items.enum.map(code).join(', ')}`;
    return [form.type ?? 'any'].flat().map((type) => TYPE_NAMES[type] ?? type);
  });
  // Text that may also be written as a number or a boolean is shown as text.
  const isScalar = ['text', 'whole number', 'boolean'].every((name) => names.includes(name));
  const shown = names.filter(
    (name) =>
      !(isScalar && ['whole number', 'boolean'].includes(name)) &&
      !(names.includes('boolean') && ['`true`', '`false`'].includes(name)),
  );
  return [...new Set(shown)].join(', ');
}

/** The objects that a field may hold, each with what its fields' paths gain: `[]` in a list, `.*` in a map. */
function objectsIn(schema, suffix = '') {
  return formsOf(schema).flatMap((form) => {
    if (form.properties) return { suffix, form };
    if (form.items) return objectsIn(form.items, `${suffix}[]`);
    return valuesOf(form) ? objectsIn(valuesOf(form), `${suffix}.*`) : [];
  });
}

/** These have sections of their own. */
const APART = ['routes', 'versions.list'];

/**
 * Each field as `{path, form, byDefault, isRequired, description, sameAs}`. `listed` has the path under which each object
 * was first listed; a later field that holds such an object says so in `sameAs`.
 */
function fieldsOf({ properties, required = [] }, listed, prefix = '') {
  return Object.entries(properties).flatMap(([name, field]) => {
    const path = prefix + name;
    const { default: byDefault, description } = field;
    const own = { path, form: formOf(field), byDefault, isRequired: required.includes(name), description };
    const objects = APART.includes(path) ? [] : objectsIn(field).sort((a, b) => a.suffix.length - b.suffix.length);
    const inner = objects.flatMap(({ suffix, form }) => {
      const shape = JSON.stringify(form.properties);
      const first = listed.get(shape);
      if (first !== undefined) {
        if (first !== path)
          own.sameAs = `An object${suffix === '[]' && !own.sameAs ? ' in the list' : ''} has the fields of ${code(first)}`;
        return [];
      }
      listed.set(shape, path + suffix);
      return fieldsOf(form, listed, `${path}${suffix}.`);
    });
    return [own, ...inner];
  });
}

/** The sections of the format's page, as `[title, fields]`. A field that several kinds of object share has one place. */
export function formatSections({ api, plan, tenant }) {
  const route = api.properties.routes.items;
  const version = api.properties.versions.properties.list.additionalProperties;
  const sharedBy = (...objects) =>
    Object.keys(objects[0].properties).filter(
      (name) => new Set(objects.map(({ properties }) => JSON.stringify(properties[name]))).size === 1,
    );
  const common = sharedBy(api, plan, tenant);
  const layer = sharedBy(api, route, version).filter((name) => !common.includes(name));
  const listed = new Map();
  const fields = ({ properties, required }, isShown) =>
    fieldsOf(
      { required, properties: Object.fromEntries(Object.entries(properties).filter(([name]) => isShown(name))) },
      listed,
    );
  const ownFields = (object, others = []) => fields(object, (name) => ![...common, ...others].includes(name));
  const byField = layer.map((name) => [`### ${code(name)}`, fields(api, (each) => each === name)]);
  return [
    ['## Every document', fields(api, (name) => common.includes(name))],
    ['## API', ownFields(api, layer)],
    ['## Route', ownFields(route, layer)],
    ['## Version', ownFields(version, layer)],
    ['## API, route or version', byField.flatMap(([, rows]) => (rows.length === 1 ? rows : []))],
    ...byField.filter(([, rows]) => rows.length > 1),
    ['## Plan', ownFields(plan)],
    ['## Tenant', ownFields(tenant)],
  ];
}

export function formatReference(kinds) {
  const rowOf = ({ path, form, byDefault, isRequired, description = '', sameAs }) => {
    const hasDefault = byDefault !== undefined && typeof byDefault !== 'object' && !description.includes('default');
    const notes = [isRequired && 'Required', hasDefault && `By default ${code(byDefault)}`, sameAs];
    // Outside code, Markdown would take `<name>` for a tag.
    const meaning = description.replace(/\.$/, '').replace(/`[^`]*`|</g, (text) => (text === '<' ? '&lt;' : text));
    return [code(path), form, [meaning, ...notes].filter(Boolean).join('. ')];
  };
  return formatSections(kinds)
    .map(([title, fields]) => `${title}\n\n${table(['Field', 'Form', 'Meaning'], fields.map(rowOf))}`)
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
