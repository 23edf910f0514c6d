/** The controllers alone, as a Python module that imports nothing. */
import type { ControlSystem } from "./control-system.js";
import { type ControllerListing, controllerListing, type Equation, type Terminal } from "./controller-listing.js";
import { filled } from "./listing.js";
import { literal } from "./python.js";

const lines = (items: string[]): string => items.map((item) => `    ${item}\n`).join("");
const list = (items: string[]): string => (items.length > 0 ? `[\n${filled(items, "        ")}\n    ]` : "[]");
const assigned = (equations: Equation[]): string => lines(equations.map(({ name, text }) => `${name} = ${text}`));

function functionsOf({ required, optional, outputs, settings, states, laws, start, times }: ControllerListing): string {
  const names = list(states.map(({ name }) => name));
  const inputs = [...required.map(({ name }) => name), ...optional.flatMap(({ name, supplied }) => [name, supplied])];
  const values = settings.flatMap(({ entries }) => entries.map(({ name }) => name));
  const unpacked = lines([`${list(inputs)} = inputs`, `${list(values)} = settings`]);
  return `def _start(inputs, settings):
    """The state at which the controllers ask for the flows that the plant has now."""
${unpacked}${assigned(start)}    return ${names}


def _laws(inputs, settings, state):
    """The outputs, the rates of change of the state, and the time constants in those rates."""
${unpacked}    ${names} = state
${assigned(laws)}    rates = [
${lines(states.map(({ name, text }) => `    ${text},  # ${name}`))}    ]
    return ${list(outputs.map(({ name }) => name))}, rates, ${list(times)}
`;
}

const CLASS = `def _number(value, name):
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

export function toPythonControllers(system: ControlSystem, label: string): string {
  const listing = controllerListing(system, label);
  const { header, required, optional, outputs, settings } = listing;
  const constant = (items: string[]): string => list(items).replaceAll("\n    ", "\n");
  const labels = (terminals: Terminal[]): string => constant(terminals.map((terminal) => literal(terminal.label)));
  const rows = settings.map(
    (row) => `${literal(row.label)}: {${row.entries.map(({ key, value }) => `"${key}": ${value}`).join(", ")}},`,
  );
  const keys = settings.flatMap((row) => row.entries.map(({ key }) => `(${literal(row.label)}, "${key}")`));
  return `"""Make one Controllers(), and call flows = controllers.step(measurements, dt) at each sample. Both are dicts.
A valve's starting flow is the one measured at the first step, or else the nominal one.

${header((terminal) => terminal.label).join("\n")}
"""

SETTINGS = {
${lines(rows)}}

REQUIRED = ${labels(required)}
OPTIONAL = ${labels(optional)}
OUTPUTS = ${labels(outputs)}
_KEYS = ${constant(keys)}


${functionsOf(listing)}

${CLASS}`;
}
