# A reactor with a recycle, limited by the feed to its column. The bottleneck qB lies inside the recycle, three
# inventories away from the fresh feed. All figures are illustrative.
name: recycle-bottleneck
basis: { amount: kmol, time: min }
components: [A, B]
units:
  Mixer: { volume: 160 }
  Reactor: { type: reactor, volume: 400, reactions: ["A -> B"], tuning: { mode: tight, tauC: 5 } }
  Crude: { volume: 130 }
  Column: { type: column, top: [A], bottom: [B], drum: 60, sump: 100, refluxRatio: 2, tuning: { flowChange: 4 } }
streams:
  fresh: { to: Mixer, flow: 10, max: 14, composition: { A: 1 } }
  charge: { from: Mixer, to: Reactor, max: 18 }
  effluent: { from: Reactor, to: Crude, max: 18, delay: 1 }
  qB: { from: Crude, to: Column, max: 14.3 }
  recycle: { from: Column.top, to: Mixer, flow: 3, delay: 2 }
  product: { from: Column.bottom }
bottlenecks:
  - { stream: qB }
levels: { min: 10, low: 20, high: 80, max: 90 }
tuning: { mode: averaging, flowChange: 50%, tauC: 0.5 }
structures:
  manual:
    tpm: fresh
    loops: &existing
      Mixer.level: charge
      Reactor.level: effluent
      Crude.level: qB
      Column.pressure: Column.cooling
      Column.drum: recycle
      Column.sump: product
      Column.profile: Column.boilup
  single-loop:
    tpm: fresh
    loops: { <<: *existing, qB.flow: fresh }
  ratio:
    tpm: fresh
    loops: { <<: *existing, qB.flow: fresh }
    feedforward: { charge: fresh, effluent: fresh, qB: fresh }
  mpc:
    tpm: fresh
    loops: { <<: *existing, qB.flow: fresh }
    mpc: { setpoints: [Mixer.level, Reactor.level, Crude.level] }
scenarios:
  paper:
    until: 800
    events:
      - { at: 10, throughput: 105% }
      - { at: 400, stream: fresh, disturbance: -8% }
