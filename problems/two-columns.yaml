# Two columns in series split three components, as in Skogestad's TPM lecture. The figures are illustrative.
# The first has a high reflux ratio, and the reboiler of the second limits the plant.
name: two-columns
basis: { amount: kmol, time: min }
components: [A, B, C]
units:
  C1: { type: column, top: [A], bottom: [B, C], drum: 20, sump: 30, refluxRatio: 6 }
  C2: { type: column, top: [B], bottom: [C], drum: 60, sump: 60, refluxRatio: 3 }
streams:
  F: { to: C1, flow: 1.5, composition: { A: 0.4, B: 0.2, C: 0.4 } }
  D1: { from: C1.top }
  B1: { from: C1.bottom, to: C2 }
  D2: { from: C2.top }
  B2: { from: C2.bottom }
inputs:
  C2.boilup: { max: 1.25 }
bottlenecks:
  - { stream: F, drop: 30%, duration: 30 }
structures:
  conventional:
    tpm: F
    loops:
      C1.pressure: C1.cooling
      C1.drum: D1
      C1.sump: B1
      C1.profile: C1.boilup
      C2.pressure: C2.cooling
      C2.drum: D2
      C2.sump: B2
      C2.profile: C2.boilup
