/** The parts of the page that follow the view, by the id of their element. */
import type { Content } from "../../report/diagram/markup.js";
import { economicsOf } from "./economics.js";
import { findingsOf, loopsOf } from "./findings.js";
import { assumptionsOf, rankingOf, sizingsOf, structuresOf } from "./lists.js";
import { locationsOf } from "./locations.js";
import { diagramOf, headerOf, toolbarOf, verdictOf } from "./overview.js";
import { trendsOf } from "./trends.js";
import type { View } from "./view.js";

export const REGIONS = {
  heading: headerOf,
  verdict: verdictOf,
  toolbar: toolbarOf,
  diagram: diagramOf,
  findings: findingsOf,
  loops: loopsOf,
  economics: economicsOf,
  ranking: rankingOf,
  locations: locationsOf,
  sizing: sizingsOf,
  trends: trendsOf,
  structures: structuresOf,
  assumptions: assumptionsOf,
} satisfies Record<string, (view: View) => Content>;

export type Region = keyof typeof REGIONS;
