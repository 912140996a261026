/**
 * The request's URL as its client wrote it, where a load balancer has terminated TLS. The headers are believed from
 * anyone, as `Host` is: they can only turn http into https, in the response to the same request.
 */
export function publicUrlOf({ url, headers }: Request): URL {
  const written = new URL(url);
  const isTls = /^https\b/i.test(headers.get('x-forwarded-proto') ?? '') || headers.get('origin')?.startsWith('https:');
  if (isTls) written.protocol = 'https:';
  return written;
}
