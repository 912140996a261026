import { ConclaveError } from '@conclave/core';
import { loadConfig } from '../config/load.ts';
import { prepareOutbound } from '../config/outbound.ts';
import { USUAL_FILES, usualFile } from '../config/usual-file.ts';
import { stopSignal } from '../signals.ts';
import { createLogger } from './logger.ts';
import { startNode } from './node.ts';

/** Runs a node in this process until a signal stops it. */
export async function start({ conf, watch }: { conf?: string; watch?: boolean }, onReady: () => void): Promise<void> {
  const stopped = stopSignal();
  const file = conf ?? usualFile();
  if (!file)
    throw new ConclaveError(
      'invalid_config',
      `there is none of ${USUAL_FILES.join(', ')} here; give --conf FILE or run \`conclave init\``,
    );
  const config = await loadConfig(file, process.env);
  const logger = createLogger(config.settings.log_level);
  for (const warning of config.warnings) logger.warn({ file }, warning);

  prepareOutbound(config, process.env);
  const node = await startNode(config, process.env, logger, { watch });
  try {
    const signal = await Promise.race([stopped, node.ready.then(onReady).then(() => stopped)]);
    logger.info({ signal }, 'Stopping');
  } finally {
    await node.stop();
  }
  logger.info({}, 'Stopped');
}
