# A textbook flowsheet. The figures are ours.
name: cumene
basis: { amount: kmol, time: h }
components: [propylene, propane, benzene, cumene]
molarMass: { propylene: 42, propane: 44, benzene: 78, cumene: 120 }
mainFeed: C3
units:
  BT: { type: tank, volume: 200 }
  R1: { type: reactor, volume: 60, reactions: ["propylene + benzene -> cumene"] }
  V1: { type: flash, volume: 50, vapor: [propane, propylene], liquid: [benzene, cumene] }
  C1: { type: column, top: [benzene], bottom: [cumene], drum: 30, sump: 40, refluxRatio: 0.5 }
streams:
  C3: { to: R1, flow: 110, composition: { propylene: 0.95, propane: 0.05 } }
  Bz: { to: BT, flow: 100, composition: { benzene: 1 } }
  BzTot: { from: BT, to: R1, flow: 207 }
  eff: { from: R1, to: V1 }
  gas: { from: V1.vapor }
  liq: { from: V1.liquid, to: C1 }
  D: { from: C1.top, to: BT }
  P: { from: C1.bottom }
