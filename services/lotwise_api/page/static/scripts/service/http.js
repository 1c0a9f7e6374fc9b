// Requests to the service. They wait out an outage, and ask for a key when one is wanted.

import { askForKey, storedKey } from "./key.js";
import { reportOutage } from "./outage.js";

const PASSING = new Set(["store_unavailable", "busy"]);
const GATEWAY_ERRORS = new Set([502, 503, 504]);
const LONGEST_PAUSE_MS = 5000;
// The Date header counts whole seconds, so a smaller difference is not the clocks'.
const LEAST_SKEW_MS = 3000;

let skew = 0;

/** The service's answer to a request that it will not carry out. */
export class Refusal extends Error {
  constructor({ code, detail, errors = [], request_id: requestId }) {
    super(detail);
    Object.assign(this, { code, faults: errors, requestId });
  }
}

/** The time by the service's clock, which stamps the jobs. */
export function serviceNow() {
  return Date.now() + skew;
}

export function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** The body of the reply, as a Blob. The request must be safe to repeat. */
export async function request(path, options = {}) {
  let endOutage = null;
  try {
    for (let wait = 500; ; wait = Math.min(2 * wait, LONGEST_PAUSE_MS)) {
      const key = storedKey();
      const reply = await attempt(path, options, key);
      options.signal?.throwIfAborted();
      if (reply?.ok) return reply.body;
      const refusal = reply && (await refusalIn(reply));
      if (refusal && reply.status === 401) {
        await askForKey(key);
      } else if (refusal && !PASSING.has(refusal.code)) {
        throw refusal;
      } else {
        endOutage ??= reportOutage(refusal?.message);
        await pause(wait);
      }
    }
  } finally {
    endOutage?.();
  }
}

/** Null if no whole reply came. */
async function attempt(path, options, key) {
  const headers = { ...options.headers, ...(key && { Authorization: `Bearer ${key}` }) };
  try {
    const reply = await fetch(path, { ...options, headers });
    const ahead = Date.parse(reply.headers.get("Date")) - Date.now();
    skew = Math.abs(ahead) > LEAST_SKEW_MS ? ahead : 0;
    return { ok: reply.ok, status: reply.status, body: await reply.blob() };
  } catch {
    return null;
  }
}

/** Null if a proxy says that the service is away. */
async function refusalIn({ status, body }) {
  if (body.type.startsWith("application/problem+json")) {
    return new Refusal(JSON.parse(await body.text()));
  }
  if (GATEWAY_ERRORS.has(status)) return null;
  const detail = `Something between this page and Lotwise answered with HTTP status ${status}.`;
  return new Refusal({ code: "not_lotwise", detail });
}
