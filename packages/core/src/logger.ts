type LogMethod = (fields: Record<string, unknown>, message: string) => void;

/** The part of pino that packages use. Neither fields nor messages may hold a secret or a key. */
export interface Logger {
  debug: LogMethod;
  info: LogMethod;
  warn: LogMethod;
  error: LogMethod;
}

const ignore: LogMethod = () => {};

export const silentLogger: Logger = { debug: ignore, info: ignore, warn: ignore, error: ignore };
