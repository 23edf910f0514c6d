# Vinyl acetate from ethylene, oxygen and acetic acid, with a gas recycle and an acid recycle.
#
# From test_VAcPlant.m of Chen and David (2002), which implements the structure of Luyben and Tyreus: the pairings, the
# flows that are held, and the sizes of to-vaporizer, compressed and scrub.
# Ours: all other figures, and the separator as the place of the recycle's pressure. The temperatures are held, so the
# acid to the vaporizer stands for the TPM and the overhead holds the column's pressure. The absorber's circulation and
# the loop from the reflux to the water in the bottoms are left out.
name: vinyl-acetate
basis: { amount: kmol, time: min }
components: [O2, CO2, C2H4, C2H6, VAc, H2O, HAc]
molarMass: { O2: 32, CO2: 44, C2H4: 28, C2H6: 30, VAc: 86, H2O: 18, HAc: 60 }
mainFeed: acid
units:
  vaporizer: { type: flash, volume: 60, vapor: [O2, CO2, C2H4, C2H6, H2O, HAc], liquid: [H2O, HAc], duty: true }
  reactor:
    type: reactor
    phase: gas
    reactions: ["2 C2H4 + 2 HAc + O2 -> 2 VAc + 2 H2O", "C2H4 + 3 O2 -> 2 CO2 + 2 H2O"]
  separator: { type: flash, volume: 80, vapor: [O2, CO2, C2H4, C2H6, VAc], liquid: [VAc, H2O, HAc] }
  absorber: { type: absorber, volume: 40, vapor: [O2, CO2, C2H4, C2H6], liquid: [VAc, H2O, HAc] }
  removal: { type: separator, phase: gas, overflow: [O2, CO2, C2H4, C2H6], underflow: [CO2] }
  column: { type: column, condenser: false, top: [VAc, H2O], bottom: [HAc], sump: 80 }
  condenser: { type: exchanger }
  decanter: { type: decanter, light: [VAc], heavy: [H2O], volume: 100 }
  acid-tank: { type: tank, volume: 100 }
streams:
  ethylene: { to: vaporizer.vapor, composition: { C2H4: 0.999, C2H6: 0.001 } }
  oxygen: { to: reactor, flow: 0.53, composition: { O2: 1 } }
  acid: { to: acid-tank, flow: 0.8, composition: { HAc: 1 } }
  to-vaporizer: { from: acid-tank, to: vaporizer.liquid, flow: 2.19 }
  vapour: { from: vaporizer.vapor, to: reactor }
  effluent: { from: reactor, to: separator, kind: free }
  compressed: { from: separator.vapor, to: absorber.vapor, flow: 16.1 }
  crude: { from: separator.liquid, to: column }
  scrub: { from: acid-tank, to: absorber.liquid, flow: 0.756 }
  rich: { from: absorber.liquid, to: column, flow: 1.2 }
  scrubbed: { from: absorber.vapor, to: removal, kind: free }
  carbon-dioxide: { from: removal.underflow }
  purge: { from: removal.overflow, flow: 0.0034 }
  gas-recycle: { from: removal.overflow, to: vaporizer.vapor, kind: free }
  overhead: { from: column.top, to: condenser.hot }
  condensate: { from: condenser.hot, to: decanter }
  reflux: { from: decanter.light, to: column.top, flow: 4 }
  organic: { from: decanter.light }
  aqueous: { from: decanter.heavy }
  bottoms: { from: column.bottom, to: acid-tank }
structures:
  luyben:
    tpm: to-vaporizer
    loops:
      reactor.x.O2: oxygen
      separator.pressure: ethylene
      acid-tank.level: acid
      vaporizer.level: vaporizer.duty
      vaporizer.pressure: vapour
      separator.level: crude
      absorber.level: rich
      gas-recycle.x.CO2: carbon-dioxide
      gas-recycle.x.C2H6: purge
      column.pressure: overhead
      column.profile: column.boilup
      column.sump: bottoms
      decanter.level: organic
      decanter.interface: aqueous
