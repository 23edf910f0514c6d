/** The controllers alone, as a function for Octave and MATLAB. */
import type { ControlSystem } from "./control-system.js";
import { type ControllerListing, controllerListing, type Equation } from "./controller-listing.js";
import { row } from "./octave.js";

const lines = (items: string[]): string => items.map((item) => `  ${item}\n`).join("");
const assigned = (equations: Equation[]): string => lines(equations.map(({ name, text }) => `${name} = ${text};`));
const namesOf = (list: { name: string }[]): string[] => list.map(({ name }) => name);
const vector = (items: string[]): string => (items.length > 0 ? `[${row(items, "  ")}]` : "[]");

function functionsOf({ required, optional, outputs, states, laws, start, times }: ControllerListing): string {
  const unpacked = (names: string[], from: string): string =>
    lines(names.map((name, at) => `${name} = ${from}(${at + 1});`));
  const inputs = [...namesOf(required), ...optional.flatMap(({ name, supplied }) => [name, supplied])];
  const read = [
    ...required.map(({ name }) => `measured(m, '${name}')`),
    ...optional.map(({ name }) => `optional(m, '${name}')`),
  ];
  return `function inputs = read(m)
  inputs = ${vector(read)};
end

function state = start(inputs, p)
  % The state at which the controllers ask for the flows that the plant has now.
${unpacked(inputs, "inputs")}${assigned(start)}  state = ${vector(namesOf(states))};
end

function [flows, rates, times] = laws(inputs, p, state)
  % The outputs, the rates of change of the state, and the time constants in those rates.
${unpacked(inputs, "inputs")}${unpacked(namesOf(states), "state")}${assigned(laws)}  flows = struct();
${lines(outputs.map(({ name }) => `flows.${name} = ${name};`))}  rates = zeros(size(state));
${lines(states.map(({ name, text }, at) => `rates(${at + 1}) = ${text};  % ${name}`))}  times = ${vector(times)};
end
`;
}

const STEP = `  if nargin < 3 || isempty(memory), memory = struct('settings', settings()); end
  p = memory.settings;
  if numel(fieldnames(p)) ~= numel(fieldnames(settings()))
    error('These settings are unknown or missing: %s.', strjoin(setxor(fieldnames(p), fieldnames(settings())), ', '));
  end
  if ~(isscalar(dt) && isfinite(dt) && dt >= 0), error('dt must be a finite number, and not negative.'); end
  inputs = read(measurements);
  if ~isfield(memory, 'state'), memory.state = start(inputs, p); end
  [flows, rates, times] = laws(inputs, p, memory.state);
  if ~all(times > 0), error('Every time in the settings must be above zero.'); end
  % Euler's method, in parts that are short enough for the quickest state.
  parts = 1 + floor(4 * dt / min([times, Inf]));
  for part = 1:parts
    if part > 1, [~, rates] = laws(inputs, p, memory.state); end
    memory.state = memory.state + rates * dt / parts;
  end
end
`;

const READERS = `function value = measured(m, name)
  if ~isfield(m, name), error('The measurements lack %s.', name); end
  value = m.(name);
  if ~(isnumeric(value) && isscalar(value) && isfinite(value)), error('%s must be a finite number.', name); end
  value = double(value);
end

function pair = optional(m, name)
  if isfield(m, name), pair = [measured(m, name), 1]; else, pair = [0, 0]; end
end
`;

export function toOctaveControllers(system: ControlSystem, label: string): string {
  const listing = controllerListing(system, label, { parameter: (name) => `p.${name}` });
  const rows = listing.settings.map(({ entries }) =>
    entries.map(({ name, value }) => `p.${name} = ${value};`).join("  "),
  );
  const header = listing.header(({ name }) => name).map((line) => `% ${line}`.trimEnd());
  return `function [flows, memory] = controllers(measurements, dt, memory)
% Save this as controllers.m, and call it at each sample. The measurements and the flows are structs, and the flows hold
% until the next call, which comes after the time dt. Pass [] as the memory at first, and then the one that was returned.
% memory.settings may be changed between calls. Removing memory.state gives another bumpless start.
% A valve's starting flow is the one measured at the first call, or else the nominal one.
%
${header.join("\n")}

${STEP}
function p = settings()
  p = struct();
${lines(rows)}end

${functionsOf(listing)}
${READERS}`;
}
