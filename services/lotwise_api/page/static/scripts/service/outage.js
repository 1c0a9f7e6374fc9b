// The banner that shows for as long as any request waits for the service.

import { el, fill } from "../ui/dom.js";

const banner = document.querySelector("#outage");
let waiting = 0;

/** Gives the function to call when the request waits no longer. */
export function reportOutage(cause) {
  waiting += 1;
  fill(
    banner,
    el("strong", cause ?? "Lotwise cannot be reached."),
    " Your jobs are kept, as are your changes, and this page keeps trying. If it lasts, check your network, or ask" +
      " whoever runs Lotwise.",
  );
  return () => {
    waiting -= 1;
    if (!waiting) fill(banner);
  };
}
