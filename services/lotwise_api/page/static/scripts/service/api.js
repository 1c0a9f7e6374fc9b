// The routes of the public HTTP API that the page uses.

import { Refusal, request } from "./http.js";

const MOST_MIB = 32;
const LONG_INTEGER = /[:,[]-?\d{16,}[,}\]]/;

/** A caller's `metadata` may hold ids too long for a JavaScript number. They must go back whole. */
function keepDigits(_key, value, context) {
  const isLong = /^-?\d{16,}$/.test(context?.source);
  return isLong ? JSON.rawJSON(context.source) : value;
}

async function json(path, options) {
  const text = await (await request(path, options)).text();
  options?.signal?.throwIfAborted();
  return parseReply(text);
}

export function parseReply(text) {
  const data = JSON.parse(text);
  const problem = data?.problem ?? data;
  if (problem?.metadata && LONG_INTEGER.test(text)) {
    const verbatim = JSON.parse(text, keepDigits);
    problem.metadata = (verbatim.problem ?? verbatim).metadata;
  }
  return data;
}

/** The service hangs up on a body that is too large, which would look like an outage. */
export function checkSize(body) {
  if (body.size > MOST_MIB * 2 ** 20) {
    const detail = `It is larger than the limit of ${MOST_MIB} MiB.`;
    throw new Refusal({ code: "too_large", detail });
  }
}

export function asJson(data) {
  return new Blob([JSON.stringify(data)], { type: "application/json" });
}

const jobPath = (id) => `v1/jobs/${encodeURIComponent(id)}`;
const readingRoute = (id, what) => `jobs/${encodeURIComponent(id)}/readings/${what}`;

export const listExamples = (signal) => json("v1/examples", { signal });
export const exampleFile = (name, format) => request(`v1/examples/${name}?format=${format}`);
export const checkProblem = (body, signal) => json("v1/checks", { method: "POST", body, signal });
export const getJob = (id, signal, wait = 0) => json(`${jobPath(id)}?wait=${wait}`, { signal });
export const getProblem = (id, signal) => json(`${jobPath(id)}/problem`, { signal });
export const getResult = (id, signal) => json(`${jobPath(id)}/result`, { signal });
export const resultFile = (id, format) => request(`${jobPath(id)}/result?format=${format}`);
export const problemWorkbook = (problem) =>
  request("v1/workbooks", { method: "POST", body: asJson(problem) });
export const outlineLog = (file, signal) => post("readings/history", file, { signal });
export const readNewPeriods = (id, file, signal) =>
  post(readingRoute(id, "append"), file, { signal });
export const getOrders = (id, periods, signal) =>
  json(`${jobPath(id)}/orders?periods=${periods}`, { signal });
export const ordersFile = (id, periods, format) =>
  request(`${jobPath(id)}/orders?periods=${periods}&format=${format}`);
export const advance = (data, signal) => post("advances", data, { signal });
export const differences = (data, signal) => post("diffs", data, { signal });
export const cancelJob = (id) => json(`${jobPath(id)}/cancel`, { method: "POST" });
export const deleteJob = (id) => request(jobPath(id), { method: "DELETE" });

export function readActuals(id, file, { behind, added }, signal) {
  const query = new URLSearchParams([
    ["periods", behind],
    ...added.map((each) => ["new_period", each]),
  ]);
  return post(`${readingRoute(id, "actuals")}?${query}`, file, { signal });
}

export function listJobs(query) {
  const given = Object.entries(query).filter(([, value]) => value);
  return json(`v1/jobs?${new URLSearchParams(given)}`);
}

/** With its own idempotency key, a request that is repeated after an outage makes one job. */
export function startJob(route, data, signal) {
  const key = `page-${crypto.getRandomValues(new Uint32Array(4)).join("-")}`;
  return post(route, data, { headers: { "Idempotency-Key": key }, signal });
}

/** `data` is a file, or is sent as JSON. */
async function post(route, data, options) {
  const body = data instanceof Blob ? data : asJson(data);
  checkSize(body);
  return json(`v1/${route}`, { method: "POST", body, ...options });
}
