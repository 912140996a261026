/** Long enough for the browser to have begun the download. */
const KEEP_MS = 60_000;

/** A plain link would not do, since the admin API takes the cookie only together with a header. */
export function saveFile(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_MS);
}
