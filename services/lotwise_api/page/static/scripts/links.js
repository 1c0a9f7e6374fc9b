// The page's addresses. All that a view needs is in them, so each survives a reload.

export const links = {
  load: "#/",
  jobs: "#/jobs",
  log: "#/log",
  again: (jobId) => `#/again/${jobId}`,
  job: (jobId) => `#/jobs/${jobId}`,
  tab: (jobId, tab, query) =>
    `#/jobs/${jobId}/${tab}${query ? `?${new URLSearchParams(query)}` : ""}`,
};

export function place() {
  const [path, query] = location.hash.split("?");
  const [, section = "", jobId = "", tab = ""] = path.split("/");
  return { section, jobId, tab, query: new URLSearchParams(query) };
}

export function go(link) {
  location.hash = link;
}
