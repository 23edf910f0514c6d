# Ethylbenzene, with a recycle of benzene and one of the by-product. The flowsheet is the usual one; the figures are ours.
name: ethylbenzene
basis: { amount: kmol, time: h }
components: [C2H6, E, B, EB, DEB]
molarMass: { C2H6: 30, E: 28, B: 78, EB: 106, DEB: 134 }
mainFeed: ethylene
units:
  benzene-tank: { type: tank, volume: 9000 }
  R1: { type: reactor, volume: 1500, reactions: ["E + B -> EB", "E + EB -> DEB"] }
  R2: { type: reactor, volume: 1400, reactions: ["DEB + B -> 2 EB"] }
  V1: { type: flash, volume: 300, vapor: [C2H6, E], liquid: [B, EB, DEB] }
  C1: { type: column, top: [B], bottom: [EB, DEB], refluxRatio: 0.8, drum: 300, sump: 400 }
  C2: { type: column, top: [EB], bottom: [DEB], refluxRatio: 0.7, drum: 200, sump: 150 }
  store: { type: tank, volume: 14000 }
streams:
  ethylene: { to: R1, flow: 640, max: 900, composition: { E: 0.99, C2H6: 0.01 } }
  benzene: { to: benzene-tank, flow: 630, max: 1000, composition: { B: 1 } }
  charge: { from: benzene-tank, to: R1, flow: 1600, max: 2400 }
  first: { from: R1, to: R2, max: 2600 }
  second: { from: R2, to: V1, max: 3000 }
  offgas: { from: V1.vapor, max: 40 }
  crude: { from: V1.liquid, to: C1 }
  benzene-recycle: { from: C1.top, to: benzene-tank, max: 1700, delay: 3 min }
  heavies: { from: C1.bottom, to: C2, max: 1500 }
  deb: { from: C2.bottom, to: R2, flow: 280, max: 600, delay: 5 min }
  distillate: { from: C2.top, to: store, max: 1000 }
  product: { from: store, max: 1000 }
structures:
  usual:
    tpm: ethylene
    ratios: { charge: { to: ethylene } }
    loops:
      benzene-tank.level: benzene
      R1.level: first
      R2.level: second
      V1.level: crude
      V1.pressure: offgas
      C1.pressure: C1.cooling
      C1.drum: benzene-recycle
      C1.sump: heavies
      C1.profile: C1.boilup
      C2.pressure: C2.cooling
      C2.drum: distillate
      C2.sump: deb
      C2.profile: C2.boilup
      store.level: product
