# A textbook flowsheet. The figures are ours.
name: ester
description: A + B -> C, ternary with two recycles (Tyreus and Luyben), with a big day tank
basis: { amount: kmol, time: h }
components: [A, B, C]
mainFeed: FA
units:
  R1: { type: reactor, volume: 1200, reactions: ["A + B -> C"] }
  C1: { type: column, top: [A, C], bottom: [B], drum: 60, sump: 80, refluxRatio: 1.5 }
  C2: { type: column, top: [A], bottom: [C], drum: 40, sump: 50, refluxRatio: 2 }
  day: { type: tank, volume: 2400 }
streams:
  FA: { to: R1, flow: 100, max: 150, composition: { A: 1 } }
  FB: { to: R1, flow: 100, max: 150, composition: { B: 1 } }
  F: { from: R1, to: C1, max: 500 }
  B1: { from: C1.bottom, to: R1, flow: 120, max: 240, delay: 3 min }
  D1: { from: C1.top, to: C2, max: 300 }
  D2: { from: C2.top, to: R1, flow: 60, max: 120, delay: 3 min }
  B2: { from: C2.bottom, to: day, max: 200 }
  P: { from: day, max: 160 }
structures:
  luyben:
    tpm: B1
    loops:
      {
        R1.level: F,
        C1.pressure: C1.cooling,
        C2.pressure: C2.cooling,
        C1.drum: D1,
        C1.sump: FB,
        C2.drum: FA,
        C2.sump: B2,
        day.level: P,
        C1.profile: C1.boilup,
        C2.profile: C2.boilup,
      }
