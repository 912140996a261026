// The entry of a worker process. The node's main process starts it, and sends it commands and connections.
import type { Socket } from 'node:net';
import type { FromWorker, Handover, ToWorker, WorkerCommand } from './server/workers/protocol.ts';
import { setUpWorker, type WorkerHandlers } from './server/workers/serve.ts';

let handlers: WorkerHandlers | undefined;
let latest: Promise<unknown> = Promise.resolve();
let stopped: Promise<unknown> | undefined;

const tell = (message: FromWorker): void => void process.send?.(message, undefined, undefined, () => {});

async function execute({ name, args }: WorkerCommand): Promise<unknown> {
  if (name !== 'start') return Reflect.apply((handlers as WorkerHandlers)[name], handlers, args);
  handlers = await setUpWorker(...args, process.env);
  return undefined;
}

/** The node starts another. A rejection alone would not end a process that runs plugins. */
function giveUp(error: unknown): never {
  console.error(error);
  process.exit(1);
}

/** Runs before the socket's first read. */
function take({ id, deadline }: Handover, socket: Socket | undefined): void {
  const isInTime = (): boolean => process.hrtime.bigint() < deadline;
  const takes = socket !== undefined && handlers !== undefined && isInTime();
  tell({ id, result: takes });
  // The deadline is checked again, since this process may have been frozen before its reply went out.
  if (takes && isInTime()) handlers?.adopt(socket);
  else socket?.destroy();
}

process.on('message', (message: ToWorker, socket) => {
  if (message === 'ping') tell('pong');
  else if (message.name === 'connection') take(message, socket as Socket | undefined);
  else {
    const done = latest.then(() => execute(message)).then((result) => tell({ id: message.id, result }), giveUp);
    // A draining worker still applies changes, for the sake of its last requests.
    if (message.name === 'stop') stopped = done;
    else latest = done;
  }
});

// Without the main process, the worker's definitions would go stale.
process.on('disconnect', () => void Promise.resolve(stopped ?? handlers?.stop(0)).finally(() => process.exit()));
for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.on(signal, () => tell('leaving'));
