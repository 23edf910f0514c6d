# Isobutene and an excess of methanol make MTBE. The methanol returns to its store. The figures are ours.
name: mtbe
basis: { amount: kmol, time: h }
components: [iC4, nC4, MeOH, MTBE]
molarMass: { iC4: 56, nC4: 56, MeOH: 32, MTBE: 88 }
units:
  store: { type: tank, volume: 900 }
  R1: { type: reactor, volume: 400, reactions: ["iC4 + MeOH -> MTBE"] }
  C1: { type: column, top: [iC4, nC4, MeOH], bottom: [MTBE], refluxRatio: 1.2, drum: 80, sump: 40 }
  C2: { type: column, top: [iC4, nC4], bottom: [MeOH], refluxRatio: 0.8, drum: 60, sump: 15 }
streams:
  c4: { to: R1, flow: 300, max: 400, composition: { iC4: 0.35, nC4: 0.65 } }
  methanol: { to: store, flow: 100, max: 160, composition: { MeOH: 1 } }
  charge: { from: store, to: R1, max: 220 }
  effluent: { from: R1, to: C1, max: 480, delay: 3 min }
  ether: { from: C1.bottom, flow: 100, max: 150 }
  overhead: { from: C1.top, to: C2, max: 350 }
  raffinate: { from: C2.top, max: 300 }
  recovered: { from: C2.bottom, to: store, flow: 30, max: 80 }
mainFeed: c4
