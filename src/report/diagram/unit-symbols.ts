/** The symbol of each type of unit. */
import type { UnitSpec, UnitType } from "../../model/spec.js";
import { around, type Box, box, line, type Point, roundUp } from "./geometry.js";
import { centredBelow, type Label, labelOf, movedLabel } from "./label.js";
import type { Connection, Shape, Side, Slot, UnitSymbol } from "./symbol.js";

const styled =
  (style: Shape["style"]) =>
  (path: string): Shape => ({ path, style });
const [shell, liquid, heavy, detail, solid] = (["shell", "liquid", "heavy", "detail", "solid"] as const).map(styled);

const slot = (x: number, y: number, tapX: number, tapY: number): Slot => ({ at: [x, y], tap: [tapX, tapY] });

const circle = ([x, y]: Point, r: number): string =>
  `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0z`;

/** The depth of a dished head. */
const HEAD = 14;

/** The part of an upright vessel below a height. */
function uprightBelow({ left, right, bottom }: Box, y: number): string {
  return `M${left} ${y}V${bottom - HEAD}A${(right - left) / 2} ${HEAD} 0 0 0 ${right} ${bottom - HEAD}V${y}`;
}

function upright(body: Box): string {
  const y = body.top + HEAD;
  return `${uprightBelow(body, y)}A${(body.right - body.left) / 2} ${HEAD} 0 0 0 ${body.left} ${y}z`;
}

function lying({ left, top, right, bottom }: Box): string {
  const arc = `A${HEAD} ${(bottom - top) / 2} 0 0 1`;
  return `M${left + HEAD} ${top}H${right - HEAD}${arc} ${right - HEAD} ${bottom}H${left + HEAD}${arc} ${left + HEAD} ${top}z`;
}

function lyingLowerHalf({ left, top, right, bottom }: Box): string {
  const [arc, y] = [`A${HEAD} ${(bottom - top) / 2} 0 0 1`, (top + bottom) / 2];
  return `M${left} ${y}H${right}${arc} ${right - HEAD} ${bottom}H${left + HEAD}${arc} ${left} ${y}z`;
}

/** A vessel's outline over its content. */
const vessel = (outline: string, ...content: Shape[]): Shape[] => [shell(outline), ...content, detail(outline)];

const exchanger = ([x, y]: Point): Shape[] => [
  ...vessel(circle([x, y], 14)),
  detail(`M${x + 14} ${y}h-5l-4 -7l-6 14l-5 -10l-3 3`),
];

/** Most units have no pipes or valves of their own. */
type Drawn = Omit<UnitSymbol, "pipes" | "valves"> & Partial<UnitSymbol>;

const halfWidthFor = (name: Label, least: number, margin = 6): number =>
  Math.max(least, roundUp(name.box.right + margin));

/** The nozzles of a unit whose inlet and outlet lie in one line. Recycles join at the roof or the floor. */
function inLine({ inlet, side }: Connection, half: number, top: number, bottom: number, inset: number): Point[] {
  if (side === "WEST") return line(-half, 0, -half - 20, 0);
  if (side === "EAST") return line(half, 0, half + 10, 0);
  const x = inlet ? half - inset : inset - half;
  return side === "NORTH" ? line(x, top, x, top - 20) : line(x, bottom, x, bottom + 20);
}

/** An outlet at the top or bottom of an upright vessel. On the main line it bends eastwards. */
const endOutlet = (side: Side, from: number, y: number, half: number): Point[] =>
  line(0, from, 0, y, ...(side === "EAST" ? [half, y] : []));

function tank(name: Label): Drawn {
  const half = halfWidthFor(name, 40);
  const outline = `M${-half} -40L0 -50L${half} -40V30H${-half}z`;
  const slots = [slot(0, -80, 0, -50), slot(-20, -80, -20, -44), slot(20, -80, 20, -44)];
  return {
    shapes: (level) => vessel(outline, liquid(`M${-half} 30V${30 - 70 * level}H${half}V30z`)),
    bodies: [box(-half, -50, half, 30)],
    labels: [movedLabel(name, [0, -5])],
    slots: { level: slots, pair: slots.slice(1), quality: [slot(0, 60, 0, 30), ...slots] },
    nozzle: (connection) => inLine(connection, half, -42, 30, 10),
  };
}

function gasDrum(name: Label, packed: boolean): Drawn {
  const half = halfWidthFor(name, 50, packed ? 30 : 12);
  const body = box(-half, -30, half, 30);
  const beds = [HEAD - half, half - HEAD - 12].map((x) => `M${x} -30v60l12 -60v60l-12 -60`).join("");
  const slots = [slot(0, -60, 0, -30), slot(-20, -60, -20, -30), slot(20, -60, 20, -30)];
  return {
    shapes: () => vessel(lying(body), ...(packed ? [detail(beds)] : [])),
    bodies: [body],
    labels: [name],
    slots: { pressure: slots, pair: slots.slice(1), quality: [slot(0, 60, 0, 30), ...slots] },
    nozzle: (connection) => inLine(connection, half, -30, 30, 20),
  };
}

const stirrer = (top: number, y: number): Shape[] => [
  solid(`M-6 ${top - 9}h12v9h-12zM-15 ${y - 4}v8l30 -8v8z`),
  detail(`M0 ${top}V${y}`),
];

function reactor(name: Label): Drawn {
  const half = halfWidthFor(name, 40);
  const body = box(-half, -50, half, 20 + roundUp(2 * name.box.bottom + 12));
  const slots = [slot(20, -80, 20, -47), slot(-20, -80, -20, -47)];
  return {
    shapes: (level) => [...vessel(upright(body), liquid(uprightBelow(body, 10 - 46 * level))), ...stirrer(-50, 4)],
    bodies: [body, box(-6, -59, 6, -50)],
    labels: [centredBelow(name, [0, 16])],
    slots: {
      level: slots,
      pair: slots,
      quality: [slot(half + 30, 30, half, 30), slot(-half - 30, 30, -half, 30), ...slots],
    },
    nozzle: (connection) =>
      connection.inlet && connection.side === "NORTH"
        ? line(-half, -30, -half - 20, -30, -half - 20, -50)
        : inLine(connection, half, -45, body.bottom - 5, 10),
  };
}

function flash(name: Label, { duty, uptake, reactions, outlets }: UnitSpec): Drawn {
  const half = halfWidthFor(name, 30);
  const body = box(-half, -60, half, 60);
  const mesh = `M${-half} -42H${half}M${-half} -35H${half}${"l-5 -7l-5 7".repeat(half / 5)}`;
  const coil = `M${-half} 40h8l4 -6l6 12l6 -12l6 12l4 -6`;
  const [east, west] = [half + 30, -half - 30];
  return {
    shapes: (level) => [
      ...vessel(upright(body), liquid(uprightBelow(body, 40 - 26 * level))),
      ...(reactions.length > 0 ? [solid("M-15 20v8l30 -8v8z"), detail("M0 24V60")] : [detail(mesh)]),
      ...(duty ? [detail(coil)] : []),
    ],
    bodies: [body],
    pipes: [
      ...(duty ? [line(-half - 90, 80, -half - 20, 80, -half - 20, 40, -half, 40)] : []),
      ...(uptake ? [line(-half - 130, -90, -half - 50, -90, -half - 50, -50, -half, -50)] : []),
    ],
    valves: { ...(duty && { duty: [-half - 60, 80] }), ...(uptake && { uptake: [-half - 100, -90] }) },
    labels: [movedLabel(name, [0, -10])],
    slots: {
      pressure: [
        outlets?.includes("vapor") === false ? slot(0, -90, 0, -60) : slot(0, -130, 0, -80),
        slot(east, -40, half, -40),
        slot(west, -40, -half, -40),
      ],
      level: [slot(east, 30, half, 30), slot(west, 30, -half, 30)],
      quality: [slot(east, -10, half, -10), slot(west, -40, -half, -40)],
    },
    nozzle: ({ inlet, side, port }) => {
      if (!inlet) return port === "vapor" ? endOutlet(side, -60, -80, half) : endOutlet(side, 60, duty ? 90 : 80, half);
      if (side === "NORTH") return line(-half, -20, -half - 20, -20, -half - 20, -60);
      if (side === "SOUTH") return line(-20, 57, -20, 70);
      const y = port === "vapor" ? -20 : port === "liquid" ? 20 : 0;
      return line(-half, y, -half - 20, y);
    },
  };
}

function decanter(name: Label): Drawn {
  const half = halfWidthFor(name, 50, 12);
  const body = box(-half, -30, half, 30);
  return {
    shapes: () => vessel(lying(body), liquid(lying(body)), heavy(lyingLowerHalf(body))),
    bodies: [body],
    labels: [movedLabel(name, [0, name.lines.length === 1 ? -12 : 0])],
    slots: {
      level: [slot(20, -60, 20, -30), slot(-20, -60, -20, -30)],
      interface: [slot(half + 20, 40, half - 10, 20), slot(-30, 60, -30, 30)],
      quality: [slot(-30, 60, -30, 30)],
    },
    nozzle: (connection) => {
      if (connection.inlet || connection.side === "NORTH") return inLine(connection, half, -30, 30, 20);
      if (connection.port === "light") return line(half - 10, -20, half + 10, -20);
      return connection.side === "EAST" ? line(0, 30, 0, 90, half, 90) : line(0, 30, 0, 50);
    },
  };
}

function junction(name: Label, _: UnitSpec, connections: Connection[]): Drawn {
  const hasPipeBelow = connections.some(({ side }) => side === "SOUTH");
  const slots = [slot(0, -50, 0, -4), slot(-20, -80, -20, 0), slot(20, -80, 20, 0)];
  return {
    shapes: () => [solid("M-16 -4h32a4 4 0 0 1 0 8h-32a4 4 0 0 1 0 -8z")],
    bodies: [box(-20, -4, 20, 4)],
    labels: [centredBelow(name, [hasPipeBelow ? 18 + name.box.right : 0, 10])],
    slots: { pressure: slots, pair: slots.slice(1), quality: slots },
    nozzle: (connection) => inLine(connection, 20, -4, 4, 10),
  };
}

/** The side on the main line runs straight through. The other enters at the top and leaves at the bottom. */
function heatExchanger(name: Label, _: UnitSpec, connections: Connection[]): Drawn {
  const through = connections[0]?.port;
  const slots = [slot(-50, 40, -17, 10), slot(50, -40, 17, -10)];
  return {
    shapes: () => [...vessel(circle([0, 0], 20)), detail("M-20 0h7l6 -10l8 20l7 -16l4 6h8")],
    bodies: [around([0, 0], 40)],
    labels: [movedLabel(name, [16 + name.box.right, -20 - name.box.bottom])],
    slots: { hotPressure: slots, coldPressure: slots.toReversed(), pair: slots, quality: slots },
    nozzle: ({ inlet, side, port }) => {
      const [way, isUpright] = [inlet ? -1 : 1, side === "NORTH" || side === "SOUTH"];
      const y = side === "NORTH" ? -60 : 60;
      if (port === through) return line(20 * way, 0, 40 * way, 0, ...(isUpright ? [40 * way, y] : []));
      if (!isUpright) return line(0, 20 * way, 0, 60 * way, 30 * way, 60 * way);
      return Math.sign(y) === way ? line(0, 20 * way, 0, y) : line(0, 20 * way, 0, 40 * way, -50, 40 * way, -50, y);
    },
  };
}

function absorber(name: Label): Drawn {
  const half = halfWidthFor(name, 30);
  const body = box(-half, -120, half, 60);
  const packing = `M${-half} -80H${half}L${-half} -20H${half}z`;
  const [east, west] = [half + 30, -half - 30];
  return {
    shapes: (level) => vessel(upright(body), liquid(uprightBelow(body, 44 - 24 * level)), detail(packing)),
    bodies: [body],
    labels: [movedLabel(name, [0, name.box.bottom - 14])],
    slots: {
      pressure: [slot(east, -100, half, -100), slot(0, -190, 0, -140)],
      level: [slot(east, 30, half, 30), slot(west, 30, -half, 30)],
      quality: [slot(east, -40, half, -40), slot(west, -40, -half, -40)],
    },
    nozzle: ({ inlet, side, port }) => {
      if (!inlet) return port === "vapor" ? endOutlet(side, -120, -140, half) : endOutlet(side, 60, 80, half);
      const [x, y] = port === "vapor" ? [-half - 20, 0] : [-half - 40, -90];
      return line(-half, y, x, y, ...(side === "WEST" ? [] : [x, side === "NORTH" ? -130 : 70]));
    },
  };
}

/** A vessel with a cone below it, as a clarifier and a cyclone have. */
function separator(name: Label): Drawn {
  const half = halfWidthFor(name, 40);
  const slots = [slot(0, -60, 0, -30), slot(-20, -60, -20, -30), slot(20, -60, 20, -30)];
  return {
    shapes: () =>
      vessel(
        `M${-half} -30H${half}V20L0 60L${-half} 20z`,
        liquid(`M${-half} -20H${half}V20H${-half}z`),
        heavy(`M${-half} 20H${half}L0 60z`),
      ),
    bodies: [box(-half, -30, half, 60)],
    labels: [name],
    slots: {
      level: slots,
      pressure: slots,
      pair: slots.slice(1),
      quality: [slot(half + 20, 40, half / 2, 40), ...slots],
    },
    nozzle: (connection) => {
      if (connection.inlet || connection.side === "NORTH") return inLine(connection, half, -30, 28, 10);
      if (connection.port === "overflow") return line(half, -20, half + 10, -20);
      return connection.side === "EAST" ? line(0, 60, 0, 90, half, 90) : line(0, 60, 0, 80);
    },
  };
}

function column(name: Label, unit: UnitSpec): Drawn {
  const [cooled, heated] = [unit.condenser !== false, unit.reboiler !== false];
  const trayTap = unit.outlets?.includes("side") ? 0 : -10;
  const [tower, drum] = [box(-25, -90, 25, 100), box(110, -125, 180, -95)];
  const [condenser, reboiler]: Point[] = line(140, -150, 100, 50);
  const inside = name.box.right <= 22 && name.lines.length === 1;
  const trays = [-50, -35, -20, ...(inside ? [] : [-5, 10]), 25, 40].map((y, at) => `M${at % 2 ? -12 : -25} ${y}h37`);
  const label = inside ? name : movedLabel(name, [-33 - name.box.right, 12 + name.box.bottom]);
  return {
    shapes: (level) => [
      ...vessel(upright(tower), liquid(uprightBelow(tower, 84 - 30 * level)), detail(trays.join(""))),
      ...(cooled ? [...vessel(lying(drum), liquid(lyingLowerHalf(drum))), ...exchanger(condenser)] : []),
      ...(heated ? exchanger(reboiler) : []),
    ],
    bodies: [tower, ...(cooled ? [drum, around(condenser, 28)] : []), ...(heated ? [around(reboiler, 28)] : [])],
    pipes: [
      ...(cooled
        ? [
            line(0, -90, 0, -150, 126, -150),
            line(140, -136, 140, -125),
            line(140, -95, 140, -60, 25, -60),
            line(204, -180, 140, -180, 140, -164),
          ]
        : []),
      ...(heated
        ? [line(0, 100, 0, 130, 100, 130, 100, 64), line(100, 36, 100, 20, 25, 20), line(190, 50, 114, 50)]
        : []),
    ],
    valves: { ...(cooled && { reflux: [80, -60], cooling: [180, -180] }), ...(heated && { boilup: [150, 50] }) },
    labels: [label],
    slots: {
      pressure: cooled
        ? [slot(60, -200, 60, -150), slot(-30, -150, 0, -150)]
        : [slot(60, -70, 25, -70), slot(-30, -130, 0, -110)],
      ...(cooled && { drum: [slot(210, -110, 180, -110), slot(80, -110, 110, -110)] }),
      sump: [slot(60, 90, 22, 90), slot(-60, 80, -25, 80)],
      quality: [slot(60, trayTap, 25, trayTap), slot(-60, -40, -25, -40)],
    },
    nozzle: ({ inlet, side, port }) => {
      if (inlet && side === "NORTH") return line(-25, -70, -60, -70, -60, -90);
      if (inlet && side === "SOUTH") return line(-25, 80, -50, 80, -50, 120);
      const height = port === "bottom" ? 70 : port ? -60 : 0;
      if (inlet) return line(-25, height, -50, height);
      const east = side === "EAST";
      if (port === "bottom") return east ? line(0, 100, 0, 130, 200, 130) : line(0, 100, 0, 150);
      if (port === "side") return line(25, -30, 210, -30, 210, 10, ...(east ? [240, 10] : [210, 140]));
      if (!cooled) return line(0, -90, 0, -120, ...(east ? [40, -120] : []));
      if (port === "top") return line(140, -95, 140, -60, 240, -60, ...(east ? [] : [240, -80]));
      return line(160, -125, 160, -140, 220, -140, ...(east ? [] : [220, -160]));
    },
  };
}

interface SymbolEntry {
  draw: (name: Label, unit: UnitSpec, connections: Connection[]) => Drawn;
  /** The width at which the unit's name wraps. */
  nameWidth?: number;
}

const SYMBOLS: Record<UnitType, SymbolEntry> = {
  tank: { draw: (name, { phase }) => (phase === "gas" ? gasDrum(name, false) : tank(name)) },
  reactor: { draw: (name, { phase }) => (phase === "gas" ? gasDrum(name, true) : reactor(name)) },
  junction: { draw: junction },
  flash: { draw: flash, nameWidth: 88 },
  decanter: { draw: decanter },
  column: { draw: column },
  exchanger: { draw: heatExchanger },
  absorber: { draw: absorber, nameWidth: 88 },
  separator: { draw: separator },
};

export function symbolOf(unit: UnitSpec, connections: Connection[]): UnitSymbol {
  const { draw, nameWidth = 108 } = SYMBOLS[unit.type];
  return { pipes: [], valves: {}, ...draw(labelOf(unit.name, { bold: true, width: nameWidth }), unit, connections) };
}
