import { z } from 'zod';

/** A form sends an empty string for a field that was left blank. */
export function blankAsAbsent<Schema extends z.ZodType>(schema: Schema): z.ZodType<z.output<Schema> | undefined> {
  return z.preprocess((value) => (value === '' ? undefined : value), schema.optional());
}

export const text = blankAsAbsent(z.string().max(256));

export const moment = blankAsAbsent(
  z
    .string()
    // An unescaped `+` in an offset arrives as a space.
    .transform((written) => written.replace(/ (?=\d\d:\d\d$)/, '+'))
    .pipe(
      z.union(
        [z.iso.datetime({ offset: true }), z.iso.date()],
        'expected a day or a time, such as 2030-01-31T12:00:00Z',
      ),
    )
    .transform((written) => Date.parse(written)),
);
