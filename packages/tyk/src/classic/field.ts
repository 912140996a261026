import { fieldPath, isJsonObject } from '@conclave/core';
import type { Warning } from '@conclave/definitions';
import { foldName } from './go-json.ts';

/** A place in a document as it was written, where names match in any letter case and anything may be missing. */
export class Field {
  readonly value: unknown;
  readonly path: readonly PropertyKey[];

  constructor(value: unknown, path: readonly PropertyKey[] = []) {
    this.value = value ?? undefined;
    this.path = path;
  }

  get name(): string {
    return String(this.path.at(-1));
  }

  get text(): string {
    return typeof this.value === 'string' ? this.value : '';
  }

  get number(): number {
    return Number(this.value) || 0;
  }

  get isOn(): boolean {
    return this.value === true;
  }

  at(name: string, ...rest: string[]): Field {
    const object = isJsonObject(this.value) ? this.value : {};
    const folded = foldName(name);
    const written = name in object ? name : (Object.keys(object).find((each) => foldName(each) === folded) ?? name);
    const field = new Field(object[written], [...this.path, written]);
    return rest.length > 0 ? field.at(...(rest as [string])) : field;
  }

  /** The items of a list, or the values of a map. */
  members(): Field[] {
    const { value, path } = this;
    if (Array.isArray(value)) return value.map((item, at) => new Field(item, [...path, at]));
    return isJsonObject(value) ? Object.keys(value).map((name) => new Field(value[name], [...path, name])) : [];
  }

  warning(message: string): Warning {
    return { path: fieldPath(this.path), message };
  }
}
