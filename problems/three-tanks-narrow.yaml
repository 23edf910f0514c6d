# Zotică, Forsman & Skogestad (2022), Fig. 11: the three tanks with setpoints close together, for a quick switch.
name: three-tanks-narrow
units:
  T1: { type: tank, area: 1, height: 2.3 }
  T2: { type: tank, area: 1.5, height: 2.8 }
  T3: { type: tank, area: 2, height: 3.2 }
streams:
  F0: { to: T1, flow: 1, max: 1.667 }
  F1: { from: T1, to: T2, max: 1.428 }
  F2: { from: T2, to: T3, max: 1.25 }
  F3: { from: T3, max: 1 }
levels: { low: 45, high: 55 }
tuning: { tauC: 0.5 }
structures:
  bidirectional:
    tpm: F3
    loops: { T1.level: F0, T2.level: F1, T3.level: F2 }
    bidirectional: true
scenarios:
  feed-halves: { until: 60, events: [{ at: 10, stream: F0, max: 0.5 }] }
