// What became of requests. The classes do not overlap, and add up to the total.
import type { Figures } from '@conclave/admin/views';

export interface ResultClass {
  readonly label: string;
  readonly meaning: string;
  countIn(figures: Figures): number;
}

export const RESULTS = {
  served: {
    label: 'Upstream, no error',
    meaning: 'An upstream responded with a status below 400',
    countIn: (of) => of.results.upstream - of.upstream_client_errors - of.upstream_server_errors,
  },
  clientError: {
    label: 'Upstream 4xx',
    meaning: "The upstream's own error, passed on",
    countIn: (of) => of.upstream_client_errors,
  },
  serverError: {
    label: 'Upstream 5xx',
    meaning: "The upstream's own error, passed on",
    countIn: (of) => of.upstream_server_errors,
  },
  gateway: {
    label: 'Cache or mock',
    meaning: 'The gateway responded itself, also to a CORS preflight',
    countIn: (of) => of.results.gateway,
  },
  rejected: {
    label: 'Rejected',
    meaning: 'By the gateway: a key, a limit or a rule',
    countIn: (of) => of.results.rejected,
  },
  failed: {
    label: 'Failed',
    meaning: 'No whole response from the upstream, or an error in the gateway',
    countIn: (of) => of.results.failed,
  },
  abandoned: {
    label: 'Client left',
    meaning: 'Before the response was complete',
    countIn: (of) => of.results.abandoned,
  },
} as const satisfies Record<string, ResultClass>;

export const ERRORS = [RESULTS.clientError, RESULTS.serverError, RESULTS.rejected, RESULTS.failed] as const;
