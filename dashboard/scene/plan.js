// Drag, turn and resize the pieces of the plan. A placement is { east, north, width, depth, rotation }.

import { clamp, degrees, radians } from "./camera.js";
import { ARROWS, CLICK_PIXELS, pixelOf } from "./gestures.js";
import { circle, element, path, range, through, words } from "./svg.js";

const CORNERS = [[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]];
const CIRCLE = range(32).map((step) => [Math.cos((step * Math.PI) / 16) / 2, Math.sin((step * Math.PI) / 16) / 2]);
const GRIPS = { tree: [[0.5, 0]], extension: CORNERS.slice(0, 2) }; // the others have all four corners
const LAYERS = ["garden", "building", "tree", "house", "extension"]; // from the bottom up
const STALK_PIXELS = 26;
const LABEL_PIXELS = 34; // a smaller piece has no room for its label
const KEY_DEGREES = 5;
const COARSE_DEGREES = 15;

const snapped = (value, step) => Number((step * Math.round(value / step)).toFixed(4));
const canTurn = (piece) => !(piece.kind in GRIPS);

function turned([x, y], rotation) {
  const [sine, cosine] = [Math.sin(radians(rotation)), Math.cos(radians(rotation))];
  return [x * cosine + y * sine, y * cosine - x * sine];
}

// The point on the ground at these shares of a placement's width and depth.
function pointOf(at, [x, y]) {
  const [east, north] = turned([x * at.width, y * at.depth], at.rotation);
  return [at.east + east, at.north + north, 0];
}

export function ringsOf(piece) {
  const rings = piece.kind === "tree" ? [CIRCLE] : piece.outline;
  return rings.map((ring) => ring.map((corner) => pointOf(piece.at, corner)));
}

function sized(piece, width, depth) {
  const within = (length) => clamp(length, ...piece.sizes);
  return { ...piece.at, width: within(width), depth: within(piece.kind === "tree" ? width : depth) };
}

// The corner opposite the grip stays where it is. A tree keeps its middle.
function resized(piece, grip, point, step) {
  const fixed = piece.kind === "tree" ? [0, 0] : grip.map((share) => -share);
  const anchor = pointOf(piece.at, fixed);
  const reach = turned([point[0] - anchor[0], point[1] - anchor[1]], -piece.at.rotation);
  if (piece.kind === "tree") return sized(piece, snapped(2 * Math.hypot(...reach), step));
  const at = sized(piece, ...reach.map((length, axis) => snapped(2 * grip[axis] * length, step)));
  const [east, north] = pointOf({ ...at, east: anchor[0], north: anchor[1] }, grip);
  return { ...at, east, north };
}

export class Plan {
  nodes = new Map();
  drag = null;

  // `view` has the camera, the units, the pieces and the chosen key, and takes each action.
  constructor(svg, view) {
    this.svg = svg;
    this.view = view;
    [this.shapes, this.labels, this.handles] = svg.children;
    svg.addEventListener("pointerdown", (event) => this.#press(event));
    svg.addEventListener("pointermove", (event) => this.#move(event));
    svg.addEventListener("pointerup", () => this.#release(true));
    svg.addEventListener("pointercancel", () => this.#release(false));
    svg.addEventListener("keydown", (event) => this.#key(event));
  }

  #piece(key) {
    return this.view.pieces.find((piece) => piece.key === key);
  }

  #ground(event) {
    return this.view.camera.unproject(pixelOf(event, this.svg));
  }

  #press(event) {
    if (event.button || event.shiftKey || !event.isPrimary) return; // these pan
    event.stopPropagation();
    event.preventDefault();
    const { key, grip } = event.target.dataset;
    this.svg.setPointerCapture(event.pointerId);
    this.drag = { piece: this.#piece(key), grip, from: this.#ground(event), at: null };
    this.nodes.get(key).focus({ preventScroll: true, focusVisible: false });
    this.view.redraw();
  }

  #move(event) {
    if (!this.drag) return;
    const { piece, grip, from } = this.drag;
    const point = this.#ground(event);
    const [east, north] = [point[0] - from[0], point[1] - from[1]];
    if (!this.drag.at && Math.hypot(east, north) * this.view.camera.scale < CLICK_PIXELS) return;
    const { snap } = this.view.units;
    if (grip === "turn") {
      const bearing = degrees(Math.atan2(point[0] - piece.at.east, point[1] - piece.at.north));
      this.drag.at = { ...piece.at, rotation: snapped(bearing, event.shiftKey ? COARSE_DEGREES : 1) };
    } else if (grip) {
      this.drag.at = resized(piece, JSON.parse(grip), point, snap);
    } else {
      this.drag.at = { ...piece.at, east: snapped(piece.at.east + east, snap), north: snapped(piece.at.north + north, snap) };
    }
    this.view.redraw();
  }

  #release(keep) {
    if (!this.drag) return;
    const { piece, at } = this.drag;
    this.drag = null;
    if (keep) this.view.act(at ? { do: "place", key: piece.key, at } : { do: "choose", key: piece.key });
    this.view.redraw();
  }

  #keyAction(event, piece) {
    const { key, at } = piece;
    const { step } = this.view.units;
    const arrow = ARROWS[event.key];
    const onward = { PageDown: 1, PageUp: -1, n: 1, N: -1 }[event.key];
    if (arrow && event.shiftKey) {
      return { do: "place", key, at: sized(piece, at.width + step * arrow[0], at.depth + step * arrow[1]) };
    }
    if (arrow) return { do: "place", key, at: { ...at, east: at.east + step * arrow[0], north: at.north + step * arrow[1] } };
    if (event.key.toLowerCase() === "r" && canTurn(piece)) {
      return { do: "place", key, at: { ...at, rotation: at.rotation + (event.shiftKey ? -KEY_DEGREES : KEY_DEGREES) } };
    }
    if (["Delete", "Backspace"].includes(event.key) && piece.kind !== "house") return { do: "remove", key };
    if (!onward) return null;
    const { pieces } = this.view;
    return { do: "choose", key: pieces.at((pieces.findIndex((one) => one.key === key) + onward) % pieces.length).key };
  }

  #key(event) {
    if (event.key === "Escape") this.#release(false);
    const piece = this.#piece(event.target.dataset.key);
    const action = piece && !event.ctrlKey && !event.metaKey && !event.altKey && this.#keyAction(event, piece);
    if (!action) return;
    event.preventDefault();
    event.stopPropagation();
    this.view.act(action, { soon: true });
    this.nodes.get(action.do === "remove" ? "house" : action.key).focus({ preventScroll: true });
  }

  #length(metres) {
    return Number((metres * this.view.units.perMetre).toFixed(1));
  }

  #size(piece) {
    const lengths = piece.kind === "tree" ? [piece.at.width] : [piece.at.width, piece.at.depth];
    const size = `${lengths.map((metres) => this.#length(metres)).join(" × ")} ${this.view.units.length}`;
    return canTurn(piece) ? `${size}, ${Math.round(piece.at.rotation)}°` : size;
  }

  #label(piece, isChosen) {
    const { camera, units } = this.view;
    const room = Math.min(piece.at.width, piece.at.depth) * camera.scale;
    if (piece.kind === "house" || (room < LABEL_PIXELS && !isChosen)) return [];
    const height = piece.height ? [`${this.#length(piece.height)} ${units.length}${piece.guessed ? "?" : ""}`] : [];
    const lines = piece.mapped && !isChosen ? height : [piece.name, ...height];
    const [x, y] = camera.project(pointOf(piece.at, [0, 0]));
    return lines.map((line, index) => words(line, [x, y + 13 * (index - (lines.length - 1) / 2)]));
  }

  #grips(piece) {
    const { camera } = this.view;
    const at = (shares) => camera.project(pointOf(piece.at, shares));
    const handle = (shares, grip) => {
      const made = circle("handle", at(shares), grip === "turn" ? 7 : 5.5);
      Object.assign(made.dataset, { key: piece.key, grip });
      return made;
    };
    const made = (GRIPS[piece.kind] ?? CORNERS).map((corner) => handle(corner, JSON.stringify(corner)));
    const tip = [0, 0.5 + STALK_PIXELS / camera.scale / piece.at.depth];
    if (canTurn(piece)) made.push(path("stalk", [[at([0, 0.5]), at(tip)]]), handle(tip, "turn"));
    const lowest = Math.max(...[...CORNERS, tip].map((corner) => at(corner)[1]));
    return [...made, words(this.#size(piece), [at([0, 0])[0], lowest + 18], "strong")];
  }

  // The nodes are kept from one drawing to the next, so that the keyboard's focus stays with its piece.
  #arrange(pieces) {
    const layered = LAYERS.flatMap((kind) => pieces.filter((piece) => piece.kind === kind)).map((piece) => piece.key);
    if (layered.join() === [...this.nodes.keys()].join()) return;
    const focused = this.shapes.querySelector(":focus")?.dataset.key;
    this.nodes = new Map(layered.map((key) => [key, element("path", { role: "button", "data-key": key })]));
    this.shapes.replaceChildren(...this.nodes.values());
    if (!focused) return;
    const node = this.nodes.get(focused) ?? this.nodes.get("house");
    node?.setAttribute("tabindex", 0);
    node?.focus({ preventScroll: true });
  }

  draw(pieces) {
    const { camera, units } = this.view;
    const chosen = this.drag?.piece.key ?? this.view.chosen;
    const labels = [];
    this.#arrange(pieces);
    this.handles.replaceChildren();
    for (const given of pieces) {
      const isChosen = given.key === chosen;
      const piece = isChosen && this.drag?.at ? { ...given, at: this.drag.at, moving: true } : given;
      const marks = { chosen: isChosen, moving: piece.moving, guessed: piece.guessed, "in-the-way": piece.inTheWay };
      const node = this.nodes.get(piece.key);
      const position = `${this.#length(piece.at.east)} ${units.length} east, ${this.#length(piece.at.north)} north`;
      node.setAttribute("class", ["piece", piece.kind, ...Object.keys(marks).filter((mark) => marks[mark])].join(" "));
      node.setAttribute("d", ringsOf(piece).map((ring) => `${through(ring.map((point) => camera.project(point)))}Z`).join(""));
      node.setAttribute("aria-label", `${piece.name}: ${this.#size(piece)}, ${position}`);
      node.setAttribute("tabindex", isChosen ? 0 : -1);
      labels.push(...this.#label(piece, isChosen));
      if (isChosen) this.handles.replaceChildren(...this.#grips(piece));
    }
    this.labels.replaceChildren(...labels);
  }
}
