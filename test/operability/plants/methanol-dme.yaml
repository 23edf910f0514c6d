# Methanol from synthesis gas, and then dimethyl ether, with a gas recycle and a liquid one. The figures are ours.
name: methanol-dme
basis: { amount: kmol, time: h }
components: [H2, CO, CH4, MeOH, DME, H2O]
molarMass: { H2: 2, CO: 28, CH4: 16, MeOH: 32, DME: 46, H2O: 18 }
mainFeed: CO-feed
units:
  converter: { type: reactor, phase: gas, volume: 120, reactions: ["CO + 2 H2 -> MeOH"] }
  separator: { type: flash, volume: 150, vapor: [H2, CO, CH4], liquid: [MeOH] }
  day-tank: { type: tank, volume: 22000 }
  dehydrator: { type: reactor, volume: 300, reactions: ["2 MeOH -> DME + H2O"] }
  C1: { type: column, top: [DME], bottom: [MeOH, H2O], refluxRatio: 0.6, drum: 120, sump: 200 }
  C2: { type: column, top: [MeOH], bottom: [H2O], refluxRatio: 1.8, drum: 100, sump: 200 }
streams:
  CO-feed: { to: converter, flow: 510, max: 620, composition: { CO: 1 } }
  H2-feed: { to: converter, flow: 1050, max: 1500, composition: { H2: 0.99, CH4: 0.01 } }
  effluent: { from: converter, to: separator, kind: free }
  gas-recycle: { from: separator.vapor, to: converter, flow: 5000, max: 6500 }
  purge: { from: separator.vapor, flow: 60, max: 160 }
  crude: { from: separator.liquid, to: day-tank, max: 900 }
  charge: { from: day-tank, to: dehydrator, flow: 625, max: 1000 }
  mixture: { from: dehydrator, to: C1, max: 1000 }
  dme: { from: C1.top, max: 420 }
  wet: { from: C1.bottom, to: C2, max: 700 }
  methanol-recycle: { from: C2.top, to: day-tank, max: 300, delay: 4 min }
  water: { from: C2.bottom, max: 450 }
structures:
  plant:
    tpm: CO-feed
    loops: &loops
      converter.pressure: H2-feed
      purge.x.CH4: purge
      separator.level: crude
      day-tank.level: charge
      dehydrator.level: mixture
      C1.pressure: C1.cooling
      C1.drum: dme
      C1.sump: wet
      C1.profile: C1.boilup
      C2.pressure: C2.cooling
      C2.drum: methanol-recycle
      C2.sump: water
      C2.profile: C2.boilup
  no-tpm:
    loops: *loops
  ratio:
    tpm: CO-feed
    ratios: { H2-feed: { to: CO-feed } }
    loops:
      converter.pressure: purge
      separator.level: crude
      day-tank.level: charge
      dehydrator.level: mixture
      C1.pressure: C1.cooling
      C1.drum: dme
      C1.sump: wet
      C1.profile: C1.boilup
      C2.pressure: C2.cooling
      C2.drum: methanol-recycle
      C2.sump: water
      C2.profile: C2.boilup
