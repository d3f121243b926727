// JSON-RPC over POST /rpc. Aborting a request's signal makes the daemon cancel its query.

export class RpcError extends Error {
  constructor(error, status) {
    super(error.message);
    this.code = error.code;
    this.data = error.data ?? {};
    this.kind = this.data.kind;
    this.status = status;
  }
}

// Kept for this tab alone, so that it survives a reload.
export const setToken = (token) => sessionStorage.setItem("token", token);
export const hasToken = () => Boolean(sessionStorage.getItem("token"));

async function post(body, signal) {
  const headers = {
    "Content-Type": "application/json",
    Authorization: `Bearer ${sessionStorage.getItem("token")}`,
  };
  let response, reply;
  try {
    response = await fetch("rpc", { method: "POST", headers, body: JSON.stringify(body), signal });
    reply = await response.json();
  } catch {
    signal?.throwIfAborted();
    throw new Error("The daemon does not answer.");
  }
  signal?.throwIfAborted();
  if (reply.error) throw new RpcError(reply.error, response.status);
  return reply;
}

const request = ([method, params], id) => ({ jsonrpc: "2.0", id, method, params });

export async function call(method, params = {}, signal = undefined) {
  return (await post(request([method, params], 1), signal)).result;
}

// Sends a list of [method, params] as one batch, and returns the results in the same order.
export async function callAll(calls, signal = undefined) {
  const replies = calls.length ? await post(calls.map(request), signal) : [];
  const failed = replies.find((reply) => reply.error);
  if (failed) throw new RpcError(failed.error);
  return replies.sort((a, b) => a.id - b.id).map((reply) => reply.result);
}

// For `.catch`: lets one kind of error pass as null.
export const allowing = (kind) => (error) => {
  if (error.kind !== kind) throw error;
  return null;
};
