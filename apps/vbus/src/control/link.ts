/** The token is in the fragment, which a browser never sends. */
export function dashboardLink(control: string, token: string): string {
  return `${control}/#token=${token}`;
}
