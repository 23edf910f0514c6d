/** Python: the closed loop as a script that needs only NumPy and SciPy, and the controllers as a module that needs nothing. */
import { namesOf } from "../../check/phrases.js";
import type { ClosedLoop } from "../../simulate/model.js";
import type { ControlSystem } from "./control-system.js";
import {
  type ControllerListing,
  controllerListing,
  headerOf,
  inputNames,
  type Terminal,
} from "./controller-listing.js";
import { type Listing, listingOf, type Section } from "./listing.js";
import { type Equation, filled, prefixed } from "./source-text.js";

/** In ASCII alone, so that the script does not depend on an encoding. */
const literal = (text: string): string =>
  `"${text.replace(/[^ !#-[\]-~]/gu, (odd) => `\\U${odd.codePointAt(0)?.toString(16).padStart(8, "0")}`)}"`;

const indented = (lines: string[]): string => prefixed("    ", lines.join("\n").split("\n"));
const list = (items: string[]): string => (items.length > 0 ? `[\n${indented(filled(items))}\n]` : "[]");
const assignment = ({ name, text }: Equation): string => `${name} = ${text}`;
const sectionLines = ({ title, equations }: Section): string[] => ["", `# ${title}`, ...equations.map(assignment)];
const rateList = (states: Equation[]): string =>
  `[\n${indented(states.map(({ name, text }) => `${text},  # ${name}`))}\n]`;

function modelFunction({ parameters, states, delays, sections, readings, outputs }: Listing): string {
  const sent = delays.length > 0 ? `, [${delays.map(({ source }) => source).join(", ")}]` : "";
  return `def model(state, parameters, ${sent && "arriving, "}report=False):
${indented([
  `"""The derivatives of the states; with \`report\`, the outputs${sent && " and what enters the delays"}."""`,
  `${list(namesOf(states))} = state.tolist()`,
  `${list(namesOf(parameters))} = parameters.values()`,
  ...(sent ? [`${list(namesOf(delays))} = arriving`] : []),
  ...sections.flatMap(sectionLines),
  `\nif not report:\n${indented([`return ${rateList(states)}`])}`,
  ...readings.flatMap(sectionLines),
  `return ${list(namesOf(outputs))}${sent}`,
])}`;
}

const SIMULATE = `
def simulate():
    """Yields the time and the outputs. At an event they are those just after it."""
    parameters, state, start = dict(PARAMETERS), INITIAL, 0
    for stop in STOPS:
        parameters.update(CHANGES.get(start, {}))
        path = solve(lambda t, y: model(y, parameters), start, stop, state)
        for t in TIMES[(TIMES >= start) & ((TIMES < stop) | (stop == STOPS[-1]))]:
            yield [t, *model(path(t), parameters, report=True)]
        state, start = path(stop), stop
`;

const SIMULATE_DELAYED = `
def simulate():
    """Yields the time and the outputs. No stretch is longer than a delay, so what arrives in it is already known."""
    parameters, state, start = dict(PARAMETERS), INITIAL, 0
    past = np.array([[0, *model(state, parameters, 0 * DELAYS, report=True)[1]]])

    def arriving(t):
        return [float(np.interp(t - delay, past[:, 0], past[:, 1 + i])) for i, delay in enumerate(DELAYS)]

    while start < STOPS[-1]:
        parameters.update(CHANGES.get(start, {}))
        stop = min(round(start + DELAYS.min(), DECIMALS), *(t for t in STOPS if t > start))
        path = solve(lambda t, y: model(y, parameters, arriving(t)), start, stop, state)
        shown = TIMES[(TIMES >= start) & ((TIMES < stop) | (stop == STOPS[-1]))]
        recent = []
        for t in np.union1d(shown, np.linspace(start, stop, 51)):
            outputs, sent = model(path(t), parameters, arriving(t), report=True)
            recent.append([t, *sent])
            if t in shown:
                yield [t, *outputs]
        past = np.vstack([past[past[:, 0] >= start - 2 * DELAYS.max()], recent])
        state, start = path(stop), stop
`;

/** `columns` are the fields of the CSV header, already quoted. */
export function toScript(loop: ClosedLoop, label: string, columns: string[]): string {
  const listing = listingOf(loop, label);
  const { header, parameters, states, delays, changes, stops, decimals } = listing;
  const entry = ({ name, value }: { name: string; value: number }): string => `"${name}": ${value}`;
  return `#!/usr/bin/env python3
"""Prints the series as CSV. Needs NumPy and SciPy.

${header.join("\n")}
"""
import sys
from math import exp, log

import numpy as np
from scipy.integrate import solve_ivp

METHOD = "LSODA"
TOLERANCE = 1e-7

PARAMETERS = {
${parameters.map((parameter) => `    ${entry(parameter)},`).join("\n")}
}

# The initial value of each state, and the size against which its error is measured.
INITIAL, SCALES = np.array([
${states.map(({ name, initial, scale }) => `    (${initial}, ${scale}),  # ${name}`).join("\n")}
], dtype=float).T
${delays.length > 0 ? `\nDELAYS = np.array([\n${delays.map(({ name, delay }) => `    ${delay},  # ${name}`).join("\n")}\n], dtype=float)\n` : ""}
# The scenario: new values of parameters, by time.
CHANGES = {
${changes.map(({ at, set }) => `    ${at}: {${set.map(entry).join(", ")}},\n`).join("")}}
END, INTERVAL, DECIMALS = ${loop.scenario.until}, ${loop.interval}, ${decimals}
# The integration starts afresh wherever something jumps.
STOPS = sorted({${[...stops, "*CHANGES", "END"].join(", ")}} - {0})
TIMES = np.union1d(np.arange(0, END, INTERVAL).round(DECIMALS), [*CHANGES, END])

COLUMNS = ${list(columns.map(literal))}


${modelFunction(listing)}


def solve(rates, start, stop, state):
    solution = solve_ivp(
        rates, (start, stop), state, method=METHOD, rtol=TOLERANCE, atol=TOLERANCE * SCALES, dense_output=True
    )
    if not solution.success or not np.isfinite(solution.y[:, -1]).all():
        sys.exit(f"The run stopped at time {solution.t[-1]:g}: {solution.message}")
    return solution.sol

${delays.length > 0 ? SIMULATE_DELAYED : SIMULATE}

if __name__ == "__main__":
    sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    print(",".join(COLUMNS))
    layout = ",".join(["%.10g"] * len(COLUMNS))
    for row in simulate():
        print(layout % tuple(row))
`;
}

function controllerFunctions(listing: ControllerListing): string {
  const { outputs, settings, states, laws, start, timeConstants } = listing;
  const values = namesOf(settings.flatMap(({ entries }) => entries));
  const unpacked = [`${list(inputNames(listing))} = inputs`, `${list(values)} = settings`];
  return `def _start(inputs, settings):
    """The state at which the controllers ask for the flows that the plant has now."""
${indented([...unpacked, ...start.map(assignment), `return ${list(namesOf(states))}`])}


def _laws(inputs, settings, state):
    """The outputs, the rates of change of the state, and the time constants in those rates."""
${indented([...unpacked, `${list(namesOf(states))} = state`, ...laws.map(assignment)])}
${indented([`rates = ${rateList(states)}`, `return ${list(namesOf(outputs))}, rates, ${list(timeConstants)}`])}
`;
}

const CONTROLLERS_CLASS = `def _number(value, name):
    try:
        if abs(float(value)) < float("inf"):
            return float(value)
    except (TypeError, ValueError):
        pass
    raise ValueError(f"{name} must be a finite number, but is {value!r}.")


class Controllers:
    """\`settings\` is this instance's own copy of SETTINGS, and may be changed between steps."""

    def __init__(self):
        self.settings = {name: dict(row) for name, row in SETTINGS.items()}
        self.reset()

    def reset(self):
        """Makes the next step a bumpless start, as after a time in manual."""
        self.state = None

    def step(self, measurements, dt):
        """Returns the flows to pass from now until the next call, which comes after the time dt."""
        missing = [name for name in REQUIRED if measurements.get(name) is None]
        if missing:
            raise KeyError(f"The measurements lack {', '.join(missing)}.")
        inputs = [_number(measurements[name], name) for name in REQUIRED]
        for name in OPTIONAL:
            inputs += [0, 0] if measurements.get(name) is None else [_number(measurements[name], name), 1]
        if _number(dt, "dt") < 0:
            raise ValueError(f"dt must not be negative, but is {dt!r}.")
        settings = self._settings()
        state = _start(inputs, settings) if self.state is None else self.state
        outputs, rates, times = _laws(inputs, settings, state)
        if min(times, default=1) <= 0:
            raise ValueError("Every time in the settings must be above zero.")
        # Euler's method, in parts that are short enough for the quickest state.
        parts = 1 + int(4 * dt / min(times, default=float("inf")))
        for part in range(parts):
            if part > 0:
                rates = _laws(inputs, settings, state)[1]
            state = [value + rate * dt / parts for value, rate in zip(state, rates)]
        self.state = state
        return dict(zip(OUTPUTS, map(float, outputs)))

    def _settings(self):
        odd = {(name, key) for name, row in self.settings.items() for key in row} ^ set(_KEYS)
        if odd:
            raise KeyError(f"These settings are unknown or missing: {sorted(odd)}.")
        return [_number(self.settings[name][key], f"{key} of {name}") for name, key in _KEYS]
`;

export function toControllers(system: ControlSystem, label: string): string {
  const listing = controllerListing(system, label);
  const { required, optional, outputs, settings } = listing;
  const labels = (terminals: Terminal[]): string => list(terminals.map((terminal) => literal(terminal.label)));
  const rows = settings.map(
    (row) => `${literal(row.label)}: {${row.entries.map(({ key, value }) => `"${key}": ${value}`).join(", ")}},`,
  );
  const keys = settings.flatMap((row) => row.entries.map(({ key }) => `(${literal(row.label)}, "${key}")`));
  return `"""Make one Controllers(), and call flows = controllers.step(measurements, dt) at each sample. Both are dicts.
A valve's starting flow is the one measured at the first step, or else the nominal one.

${headerOf(listing, "label").join("\n")}
"""

SETTINGS = {
${indented(rows)}
}

REQUIRED = ${labels(required)}
OPTIONAL = ${labels(optional)}
OUTPUTS = ${labels(outputs)}
_KEYS = ${list(keys)}


${controllerFunctions(listing)}

${CONTROLLERS_CLASS}`;
}
