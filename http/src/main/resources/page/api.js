// The token lives in this tab's session storage. It is never a cookie, so no other page's request can carry it.
const TOKEN = 'fanstore-token';

export const isSignedIn = () => sessionStorage.getItem(TOKEN) !== null;
export const signIn = token => sessionStorage.setItem(TOKEN, token.replace(/[^!-~]/g, ''));
export const signOut = () => sessionStorage.removeItem(TOKEN);

/** Calls the API. A refusal is thrown as an Error that has the problem's detail for its message, and its status. */
export async function call(path, {method = 'GET', query = {}, signal} = {}) {
  // An array stands for a parameter that is repeated.
  const pairs = Object.entries(query).flatMap(([name, values]) => [values].flat().map(value => [name, value]));
  const response = await fetch(`v1/${path}?${new URLSearchParams(pairs)}`, {
    method,
    signal,
    headers: {Authorization: `Bearer ${sessionStorage.getItem(TOKEN)}`},
  });
  if (!response.ok) {
    const problem = await response.json().catch(() => ({}));
    throw Object.assign(new Error(problem.detail ?? response.statusText), {status: response.status});
  }
  return response;
}

export const json = async (path, options) => (await call(path, options)).json();
