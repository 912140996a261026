import type { UpstreamEvent } from '@conclave/proxy';
import type { Announcement } from './announcer.ts';

/** What Tyk's default template says of a change in a breaker or a target. */
export function announcementsOf(change: UpstreamEvent, api_id: string): Announcement[] {
  const event = change.type;
  if ('breaker' in change) {
    const isTripped = event === 'BreakerTripped';
    const about = {
      message: isTripped ? 'Breaker Tripped' : 'Breaker Reset',
      api_id,
      path: change.breaker.replace(/^\S* /, ''),
    };
    return [
      { event, ...about },
      { event: 'BreakerTriggered', ...about, Status: isTripped ? '0' : '1' },
    ];
  }
  const message = event === 'HostUp' ? 'Uptime test succeeded' : 'Uptime test failed';
  return [{ event, message, url: change.target, host: change.target.replace(/^\w+:\/\//, ''), api_id }];
}
