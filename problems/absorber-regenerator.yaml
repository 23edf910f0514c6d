# Aske & Skogestad (2009), Fig. 8: the liquid is a closed circuit; the absorbed gas is neglected.
name: absorber-regenerator
units:
  absorber: { type: flash, volume: 20 }
  regenerator: { type: flash, volume: 40 }
streams:
  sour-gas: { to: absorber.vapor, flow: 10 }
  sweet-gas: { from: absorber.vapor }
  steam: { to: regenerator.vapor, flow: 1, kind: given }
  off-gas: { from: regenerator.vapor }
  rich: { from: absorber.liquid, to: regenerator.liquid, flow: 5 }
  lean: { from: regenerator.liquid, to: absorber.liquid }
structures:
  both-levels:
    tpm: sour-gas
    loops:
      { absorber.pressure: sweet-gas, regenerator.pressure: off-gas, absorber.level: rich, regenerator.level: lean }
  regenerator-floats:
    tpm: sour-gas
    loops: { absorber.pressure: sweet-gas, regenerator.pressure: off-gas, absorber.level: rich }
  absorber-floats:
    tpm: sour-gas
    loops: { absorber.pressure: sweet-gas, regenerator.pressure: off-gas, regenerator.level: rich }
