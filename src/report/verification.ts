/** The result of `design --verify` as text. */

import { figure, listOf } from "../plant/wording.js";
import type { ScenarioCheck, Verification } from "../simulate/verify.js";
import { type Basis, timeText } from "./buffers.js";
import { bullets, paragraph, section, type Text, table } from "./layout.js";
import { incidentText } from "./simulation.js";

function settlingText({ settles, unsettled, atLimit, incidents }: ScenarioCheck): string {
  if (settles) return incidents.length > 0 ? `yes, but ${listOf(incidents.map(incidentText), "and", 2)}` : "yes";
  return `no: ${listOf(unsettled, "and", 3)}${atLimit.length > 0 ? `, with ${listOf(atLimit, "and", 3)} at a limit` : ""}`;
}

export function verificationText({ designs, assumptions }: Verification, { amount, time }: Basis): Text {
  const rows = designs.flatMap(({ rank, scenarios }) =>
    scenarios.map((check) => ({
      Rank: rank,
      Scenario: check.scenario,
      [`Buffer (${time})`]: check.buffer && timeText(check.buffer.predicted),
      Simulated: check.buffer && timeText(check.buffer.simulated),
      "Ended by": check.buffer && check.buffer.simulated !== null ? (check.buffer.limitedBy ?? "the TPM") : undefined,
      [`Lost (${amount})`]: figure(check.productionLost),
      Settles: settlingText(check),
    })),
  );
  const meaning =
    "The simulated buffer is the time until an inventory reaches a limit or the TPM gives way, with the drop kept on.";
  return [
    section("Simulated", table(rows), rows.some(({ Simulated }) => Simulated) && paragraph("  ", meaning)),
    bullets("Assumed in simulating design 1", assumptions),
  ];
}
