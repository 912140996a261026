/** How an API knows its callers. Without any method it is open to all. */
export interface Auth {
  readonly token: CredentialSource | undefined;
  /** The upstream does not get to see the credential. */
  readonly strip: boolean;
}

/** Where a request may carry a credential. A cookie wins over a query parameter, and that over a header. */
export interface CredentialSource {
  /** In lower case. */
  readonly header: string | undefined;
  readonly query: string | undefined;
  readonly cookie: string | undefined;
}
