/** Octave and MATLAB: the closed loop as a script, and the controllers as a function, in the syntax that both take. */
import { namesOf } from "../../check/phrases.js";
import type { ClosedLoop } from "../../simulate/model.js";
import type { ControlSystem } from "./control-system.js";
import { type ControllerListing, controllerListing, headerOf, inputNames } from "./controller-listing.js";
import { type Listing, listingOf, type Section } from "./listing.js";
import { type Equation, filled, prefixed } from "./source-text.js";

const DIALECT = { parameterPrefix: "p." };

/** In ASCII alone, so that the script does not depend on an encoding. */
function literal(text: string): string {
  const parts = (text.match(/[ -~]+|[^ -~]+/g) ?? []).map((part) =>
    /^[ -~]/.test(part)
      ? `'${part.replaceAll("'", "''")}'`
      : `native2unicode(uint8([${new TextEncoder().encode(part).join(" ")}]), 'UTF-8')`,
  );
  return parts.length === 1 ? parts[0] : `[${parts.join(", ")}]`;
}

const indented = (...parts: string[][]): string => prefixed("  ", parts.flat());
const row = (items: string[]): string =>
  items.length > 0 ? `...\n    ${filled(items).join("...\n    ").slice(0, -2)}` : "";
const assignment = ({ name, text }: Equation): string => `${name} = ${text};`;
const sectionLines = ({ title, equations }: Section): string[] => ["", `% ${title}`, ...equations.map(assignment)];
const unpacked = (names: string[], from: string): string[] => names.map((name, at) => `${name} = ${from}(${at + 1});`);
const rateLines = (states: Equation[]): string[] => [
  "",
  `rates = zeros(${states.length}, 1);`,
  ...states.map(({ name, text }, at) => `rates(${at + 1}) = ${text};  % ${name}`),
];

function modelFunction({ states, delays, sections, readings, outputs }: Listing): string {
  const sent = delays.length > 0 ? `\n  sent = [${row(delays.map(({ source }) => source))}];` : "";
  return `function [rates, outputs${sent && ", sent"}] = closed_loop(state, p${sent && ", arriving"})
${indented(unpacked(namesOf(states), "state"), unpacked(namesOf(delays), "arriving"))}
${indented(sections.flatMap(sectionLines), rateLines(states))}
  if nargout < 2, return; end
${indented(readings.flatMap(sectionLines))}
  outputs = [${row(namesOf(outputs))}];${sent}
end
`;
}

const SOLVE = `function path = solve(rates, times, state, tolerance, scales)
  % The state at each of the times, in rows.
  if exist('OCTAVE_VERSION', 'builtin')
    lsode_options('relative tolerance', tolerance);
    lsode_options('absolute tolerance', tolerance * scales);
    path = lsode(@(y, t) rates(t, y), state, times);
  else
    [~, path] = ode15s(rates, times, state, odeset('RelTol', tolerance, 'AbsTol', tolerance * scales));
  end
end
`;

const ARRIVING = `function values = arrivals(t, past, delays)
  % What entered each delay, interpolated in the rows of \`past\`: a time, and then the values.
  values = zeros(size(delays));
  for i = 1:numel(delays)
    then = max(t - delays(i), past(1, 1));
    k = min(sum(past(:, 1) <= then), size(past, 1) - 1);
    share = min(1, (then - past(k, 1)) / max(past(k + 1, 1) - past(k, 1), realmin));
    values(i) = (1 - share) * past(k, 1 + i) + share * past(k + 1, 1 + i);
  end
end
`;

function mainLoop(delayed: boolean): string {
  const only = (text: string): string => (delayed ? text : "");
  return `state = initial(:, 1);
start = 0;
series = zeros(0, numel(columns));
${only("[~, ~, sent] = closed_loop(state, p, 0 * delays);\npast = [-1, sent; 0, sent];\n")}while start < finish
  for k = find([changes{:, 1}] == start)
    p.(changes{k, 2}) = changes{k, 3};
  end
  stop = min(stops(stops > start));
${only("  % No stretch is longer than a delay, so what arrives in it is already known.\n  stop = min(stop, tidy(start + min(delays)));\n")}  shown = times(times >= start & (times < stop | stop == finish));
  inner = tidy(linspace(start, stop, ${delayed ? 51 : 3}));
  moments = unique([start, shown, inner(2:end - 1), stop]);
  path = solve(@(t, y) closed_loop(y, p${only(", arrivals(t, past, delays)")}), moments, state, tolerance, initial(:, 2));
${only("  recent = zeros(numel(moments), size(past, 2));\n")}  for k = 1:numel(moments)
    [~, outputs${only(", sent")}] = closed_loop(path(k, :), p${only(", arrivals(moments(k), past, delays)")});
${only("    recent(k, :) = [moments(k), sent];\n")}    if any(shown == moments(k)), series(end + 1, :) = [moments(k), outputs]; end
  end
${only("  past = [past(past(:, 1) >= start - 2 * max(delays), :); recent];\n")}  state = path(end, :)';
  start = stop;
end

fprintf('%s\\n', strjoin(columns, ','));
fprintf([repmat('%.10g,', 1, numel(columns) - 1), '%.10g\\n'], series');
`;
}

/** `columns` are the fields of the CSV header, already quoted. */
export function toScript(loop: ClosedLoop, label: string, columns: string[]): string {
  const listing = listingOf(loop, label, DIALECT);
  const { header, parameters, states, delays, changes, stops, decimals } = listing;
  const delayed = delays.length > 0;
  return `% Prints the series as CSV, and leaves them in \`series\`. For Octave, or MATLAB R2024a and later;
% for an earlier MATLAB, move the functions to the end of the file.
%
${prefixed("% ", header)}

tolerance = 1e-7;

p = struct();
${parameters.map(({ name, value }) => `p.${name} = ${value};`).join("\n")}

% The initial value of each state, and the size against which its error is measured.
initial = [
${states.map(({ name, initial, scale }) => `  ${initial}, ${scale}  % ${name}`).join("\n")}
];
${delayed ? `\ndelays = [\n${delays.map(({ name, delay }) => `  ${delay}  % ${name}`).join("\n")}\n];\n` : ""}
% The scenario: a time, a parameter and its new value.
changes = cell(0, 3);
${changes.flatMap(({ at, set }) => set.map(({ name, value }) => `changes(end + 1, :) = {${at}, '${name}', ${value}};\n`)).join("")}finish = ${loop.scenario.until};
interval = ${loop.interval};
tidy = @(t) round(t * 1e${decimals}) / 1e${decimals};
% The integration starts afresh wherever something jumps.
stops = [${[...stops, "changes{:, 1}", "finish"].join(", ")}];
times = unique([tidy(0:interval:finish), changes{:, 1}, finish]);

columns = {${row(columns.map(literal))}};

${modelFunction(listing)}
${SOLVE}
${delayed ? `${ARRIVING}\n` : ""}${mainLoop(delayed)}`;
}

function controllerFunctions(listing: ControllerListing): string {
  const { required, optional, outputs, states, laws, start, timeConstants } = listing;
  const inputs = unpacked(inputNames(listing), "inputs");
  const read = [
    ...required.map(({ name }) => `measured(m, '${name}')`),
    ...optional.map(({ name }) => `optional(m, '${name}')`),
  ];
  const flows = outputs.map(({ name }) => `flows.${name} = ${name};`);
  return `function inputs = read_inputs(m)
  inputs = [${row(read)}];
end

function state = first_state(inputs, p)
  % The state at which the controllers ask for the flows that the plant has now.
${indented(inputs, start.map(assignment))}
  state = [${row(namesOf(states))}]';
end

function [flows, rates, taus] = laws(inputs, p, state)
  % The outputs, the rates of change of the state, and the time constants in those rates.
${indented(inputs, unpacked(namesOf(states), "state"), laws.map(assignment))}
${indented(["flows = struct();"], flows, rateLines(states))}
  taus = [${row(timeConstants)}];
end

function value = measured(m, name)
  if ~isfield(m, name), error('The measurements lack %s.', name); end
  value = m.(name);
  if ~(isnumeric(value) && isscalar(value) && isfinite(value)), error('%s must be a finite number.', name); end
  value = double(value);
end

function pair = optional(m, name)
  if isfield(m, name), pair = [measured(m, name), 1]; else, pair = [0, 0]; end
end
`;
}

export function toControllers(system: ControlSystem, label: string): string {
  const listing = controllerListing(system, label, DIALECT);
  const rows = listing.settings.map(({ entries }) => entries.map(({ name, value }) => `p.${name} = ${value};`));
  return `function [flows, memory] = controllers(measurements, dt, memory)
% Save this as controllers.m, and call it at each sample. The measurements and the flows are structs, and the flows hold
% until the next call, which comes after the time dt. Pass [] as the memory at first, and then the one that was returned.
% memory.settings may be changed between calls. Removing memory.state gives another bumpless start.
% A valve's starting flow is the one measured at the first call, or else the nominal one.
%
${prefixed("% ", headerOf(listing, "name"))}

  if nargin < 3 || isempty(memory), memory = struct('settings', default_settings()); end
  p = memory.settings;
  if numel(fieldnames(p)) ~= numel(fieldnames(default_settings()))
    error('These settings are unknown or missing: %s.', strjoin(setxor(fieldnames(p), fieldnames(default_settings())), ', '));
  end
  if ~(isscalar(dt) && isfinite(dt) && dt >= 0), error('dt must be a finite number, and not negative.'); end
  inputs = read_inputs(measurements);
  if ~isfield(memory, 'state'), memory.state = first_state(inputs, p); end
  [flows, rates, taus] = laws(inputs, p, memory.state);
  if ~all(taus > 0), error('Every time in the settings must be above zero.'); end
  % Euler's method, in parts that are short enough for the quickest state.
  parts = 1 + floor(4 * dt / min([taus, Inf]));
  for part = 1:parts
    if part > 1, [~, rates] = laws(inputs, p, memory.state); end
    memory.state = memory.state + rates * dt / parts;
  end
end

function p = default_settings()
  p = struct();
${indented(rows.map((entries) => entries.join("  ")))}
end

${controllerFunctions(listing)}`;
}
