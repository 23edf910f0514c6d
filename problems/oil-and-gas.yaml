# An offshore separation train: three stages, recompression with scrubber recycles, and produced-water treatment.
# The flowsheet is the usual one; all flows (t/h) and holdups (t) are illustrative.
name: oil-and-gas
basis: { amount: t, time: h }
units:
  inlet-separator: { type: flash, volume: 90 }
  water-knockout: { type: decanter, volume: 120 }
  second-stage: { type: flash, volume: 60 }
  third-stage: { type: flash, volume: 50 }
  coalescer: { type: decanter, volume: 80 }
  oil-storage: { type: tank, volume: 4000 }
  lp-scrubber: { type: flash, volume: 3 }
  mp-scrubber: { type: flash, volume: 4 }
  export-scrubber: { type: flash, volume: 6 }
  export-header: { type: tank, phase: gas, volume: 8 }
  degasser: { type: flash, volume: 40 }
  water-tank: { type: tank, volume: 300 }
streams:
  wells: { to: inlet-separator, flow: 1000, max: 1400 }
  hp-gas: { from: inlet-separator.vapor, to: export-scrubber, flow: 150 }
  hp-liquid: { from: inlet-separator.liquid, to: water-knockout }
  wet-oil: { from: water-knockout.light, to: second-stage, flow: 560 }
  produced-water: { from: water-knockout.heavy, to: degasser }
  mp-gas: { from: second-stage.vapor, to: mp-scrubber, flow: 30 }
  mp-oil: { from: second-stage.liquid, to: third-stage }
  lp-gas: { from: third-stage.vapor, to: lp-scrubber, flow: 14 }
  stable-oil: { from: third-stage.liquid, to: coalescer }
  dry-oil: { from: coalescer.light, to: oil-storage }
  coalescer-water: { from: coalescer.heavy, to: water-knockout.heavy, flow: 12 }
  export-oil: { from: oil-storage, max: 800 }
  lp-compressor: { from: lp-scrubber.vapor, to: mp-scrubber, max: 16 }
  lp-condensate: { from: lp-scrubber.liquid, to: third-stage.liquid, flow: 3 }
  mp-compressor: { from: mp-scrubber.vapor, to: export-scrubber, max: 48 }
  mp-condensate: { from: mp-scrubber.liquid, to: second-stage.liquid, flow: 5 }
  export-compressor: { from: export-scrubber.vapor, to: export-header, max: 185 }
  hp-condensate: { from: export-scrubber.liquid, to: second-stage, flow: 6 }
  export-gas: { from: export-header }
  fuel-gas: { from: export-header, flow: 10, kind: given }
  flare: { from: degasser.vapor, flow: 1 }
  degassed-water: { from: degasser.liquid, to: water-tank }
  injection: { from: water-tank, max: 400 }
bottlenecks:
  - { stream: export-compressor } # gas handling limits production
  - { stream: export-oil, drop: 100%, duration: 6 h } # a tanker changeover
  - { stream: injection, drop: 50%, duration: 2 h } # one injection pump trips
levels: { min: 15, low: 35, high: 65, max: 85 }
tuning: { tauC: 1 min }
structures:
  # The usual scheme: the chokes set the rate, and all control is in the direction of flow.
  chokes-set-the-rate:
    tpm: wells
    loops:
      inlet-separator.pressure: hp-gas
      inlet-separator.level: hp-liquid
      water-knockout.level: wet-oil
      water-knockout.interface: produced-water
      second-stage.pressure: mp-gas
      second-stage.level: mp-oil
      third-stage.pressure: lp-gas
      third-stage.level: stable-oil
      coalescer.level: dry-oil
      coalescer.interface: coalescer-water
      oil-storage.level: export-oil
      lp-scrubber.pressure: lp-compressor
      lp-scrubber.level: lp-condensate
      mp-scrubber.pressure: mp-compressor
      mp-scrubber.level: mp-condensate
      export-scrubber.pressure: export-compressor
      export-scrubber.level: hp-condensate
      export-header.pressure: export-gas
      degasser.pressure: flare
      degasser.level: degassed-water
      water-tank.level: injection
