# Aske & Skogestad (2009), Dynamic degrees of freedom for tighter bottleneck control, Section 3: the liquid end of a
# gas plant, limited by the butane splitter.
#
# From the paper: the four columns and how they are joined, the feed of 100, the LV configuration with a temperature
# (here the profile) held by the boilup, smooth level control with tauV = volume / outflow, and the scenario's events.
# Ours: the units of measure, the components and the feed's composition, the volumes, the reflux ratios,
# the level limits, the max of qB and the length of the run. The level loops are PI here, and P-only in the paper.
name: four-columns
basis: { amount: kmol, time: min }
components: [C2, C3, iC4, nC4, C5]
units:
  # Ours: the inventories on the way to qB hold 5 min of their outflow. A flowChange of 40% of that outflow, within
  # 40 points of level, gives them the paper's tauV = volume / outflow.
  Deethanizer:
    type: column
    top: [C2]
    bottom: [C3, iC4, nC4, C5]
    drum: 200
    sump: 425
    refluxRatio: 1.5
    tuning: { flowChange: 34 }
  Depropanizer:
    type: column
    top: [C3]
    bottom: [iC4, nC4, C5]
    drum: 200
    sump: 250
    refluxRatio: 2
    tuning: { flowChange: 20 }
  Debutanizer:
    type: column
    top: [iC4, nC4]
    bottom: [C5]
    drum: 150
    sump: 125
    refluxRatio: 1.5
    tuning: { flowChange: 12 }
  Splitter:
    type: column
    top: [iC4]
    bottom: [nC4]
    drum: 75
    sump: 100
    refluxRatio: 4
    tuning: { flowChange: 8 }
streams:
  qF: { to: Deethanizer, flow: 100, composition: { C2: 0.15, C3: 0.35, iC4: 0.1, nC4: 0.2, C5: 0.2 } }
  ethane: { from: Deethanizer.top }
  B1: { from: Deethanizer.bottom, to: Depropanizer }
  propane: { from: Depropanizer.top }
  B2: { from: Depropanizer.bottom, to: Debutanizer }
  qB: { from: Debutanizer.top, to: Splitter, max: 33 }
  naphtha: { from: Debutanizer.bottom }
  isobutane: { from: Splitter.top }
  butane: { from: Splitter.bottom }
bottlenecks:
  - { stream: qB }
levels: { min: 10, low: 20, high: 80, max: 90 }
# Profile loops are tuned at least ten times slower than tauC, so this allows them the paper's 0.5 min.
tuning: { mode: averaging, tauC: 0.05 }
# The paper's columns hold no vapour; ours hold a little.
dynamics: { gasResidence: 0.1 }
structures:
  manual:
    tpm: qF
    loops: &existing
      Deethanizer.pressure: Deethanizer.cooling
      Deethanizer.drum: ethane
      Deethanizer.sump: B1
      Deethanizer.profile: Deethanizer.boilup
      Depropanizer.pressure: Depropanizer.cooling
      Depropanizer.drum: propane
      Depropanizer.sump: B2
      Depropanizer.profile: Depropanizer.boilup
      Debutanizer.pressure: Debutanizer.cooling
      Debutanizer.drum: qB
      Debutanizer.sump: naphtha
      Debutanizer.profile: Debutanizer.boilup
      Splitter.pressure: Splitter.cooling
      Splitter.drum: isobutane
      Splitter.sump: butane
      Splitter.profile: Splitter.boilup
  # Alternative 1.
  single-loop:
    tpm: qF
    loops: { <<: *existing, qB.flow: qF }
  # Alternative 1D.
  ratio:
    tpm: qF
    loops: { <<: *existing, qB.flow: qF }
    feedforward: { B1: qF, B2: qF, qB: qF }
  # Alternative 4.
  mpc:
    tpm: qF
    loops: { <<: *existing, qB.flow: qF }
    mpc: { setpoints: [Deethanizer.sump, Depropanizer.sump, Debutanizer.drum] }
scenarios:
  paper:
    until: 450
    events:
      - { at: 10, throughput: 105% }
      - { at: 210, stream: qF, disturbance: -8% }
