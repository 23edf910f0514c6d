/** The entry point of the page's script, both in the page and in its workers. */
import { loadPlant } from "../../plant/load.js";
import type { Review } from "../review.js";
import { startCharts } from "./charts.js";
import { connect } from "./controls.js";
import { byId, say } from "./dom.js";
import { answer } from "./jobs.js";
import { Session } from "./session.js";
import { Studies } from "./studies.js";

async function start(): Promise<void> {
  // The first view is painted before the work begins.
  await new Promise((resume) => setTimeout(resume));
  const review: Review = JSON.parse(byId("review").textContent as string);
  const session = new Session();
  const studies = new Studies(session);
  session.listeners.push(startCharts(), (view) => studies.follow(view));
  say();
  await session.open(loadPlant(review.source, { name: review.name }), review);
  connect(session, studies);
  document.documentElement.classList.add("live");
}

if (typeof document === "undefined")
  addEventListener("message", ({ data }) => answer(data, (reply) => postMessage(reply)));
else start();
