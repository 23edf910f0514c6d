export const at = ({ time, series }, name, moment) => series[name][time.findIndex((t) => t >= moment - 1e-9)];

export const between = ({ time, series }, name, from, to) =>
  series[name].filter((_, k) => time[k] >= from && time[k] <= to);

export const worstBalance = ({ balances }) => Math.max(...balances.map(({ error }) => error));

/** Two tanks, with a delay before each. */
export const DELAYED = {
  units: { T1: { type: "tank", volume: 3 }, T2: { type: "tank", volume: 8 } },
  streams: {
    F0: { to: "T1", flow: 1, delay: 0.7 },
    F1: { from: "T1", to: "T2", delay: 2, max: 1.5 },
    F2: { from: "T2" },
  },
  structures: {
    open: { tpm: "F0" },
    closed: { tpm: "F0", loops: { "T1.level": "F1", "T2.level": "F2" }, bidirectional: true },
  },
  scenarios: {
    upset: {
      until: 40,
      events: [
        { at: 5, throughput: "120%" },
        { at: 20, stream: "F1", max: 0.3, for: 6 },
      ],
    },
  },
};
