// The view as a whole: its buttons and sliders, what it is told by the page, and what it tells the page.

import { Camera, along } from "./camera.js";
import { followGestures } from "./gestures.js";
import { domePoints, guides } from "./guides.js";
import { Plan, ringsOf } from "./plan.js";
import { openSolid } from "./solid.js";
import { dateOf, sunAt, sunWords } from "./sun.js";

const DOME = 1.45; // the radius of the sun's path, over that of the building
const EYE_ELEVATION = 22;
const PLAN_AROUND = { drawn: 3.2, mapped: 2 }; // a plan takes in what is within so many radii of the dome
const ELEVATION_SHARE = 0.8; // of the view, that the building takes
const OTHER_SIZE = 3; // a building that grows or shrinks so many times, as by a change of unit, is framed afresh
const KEY_PAUSE_MILLISECONDS = 350; // a run of key presses is sent as one change
const HINTS = {
  "3d": "Point at a face for its figures. Drag to orbit, and Shift-drag to pan. Once the view is clicked, the wheel zooms and arrow keys orbit.",
  plan: "Drag a piece, its corners or its round handle. Keys: arrows move, Shift+arrows resize, R turns, N takes the next, Delete removes.",
  looking: "Point at a face for its figures. Drag to pan. Once the view is clicked, the wheel zooms.",
};

const firstLine = (text) => text.split("\n")[0];

class Viewer {
  size = { width: 0, height: 0 };
  cameras = new Map();
  pending = []; // actions that the page has not answered yet; they overrule what it last said
  number = 0;
  solid = undefined; // null once WebGL is known to be missing

  constructor(html) {
    this.root = Object.assign(document.createElement("div"), { className: "view", innerHTML: html });
    this.stage = this.part(".stage");
    this.plan = new Plan(this.part(".plan"), this);
    followGestures(this.stage, this);
    this.#listen();
    new ResizeObserver(() => this.#resize()).observe(this.stage);
    openSolid(this.part("canvas")).catch(() => null).then((solid) => {
      this.solid = solid;
      this.#refresh();
    });
  }

  part(selector) {
    return this.root.querySelector(selector);
  }

  #each(selector, visit) {
    this.root.querySelectorAll(selector).forEach(visit);
  }

  #listen() {
    const onClick = (selector, act) => this.#each(selector, (button) => (button.onclick = () => act(button.dataset)));
    onClick("[data-view]", ({ view, side }) => this.#set({ drawing: view, ...(side && { elevation_side: Number(side) }) }));
    onClick("[data-step]", ({ step }) => this.act({ do: step }));
    onClick("[data-add]", ({ add }) => {
      this.#set({ drawing: "plan" });
      this.act({ do: "add", kind: add });
    });
    onClick("[data-zoom]", ({ zoom }) => {
      this.camera.zoom(Number(zoom));
      this.redraw();
    });
    onClick(".fit", () => {
      this.cameras.delete(this.viewName);
      this.redraw();
    });
    this.#each("input", (slider) => {
      slider.oninput = () => {
        this.sliding = true;
        this.redraw();
      };
      slider.onchange = () => {
        this.sliding = false;
        this.#set({ sun_day: this.moment.day, sun_hour: this.moment.hour }, { soon: true });
      };
    });
    this.part("canvas").addEventListener("webglcontextrestored", () => {
      this.drawnShapes = null;
      this.#refresh();
    });
    this.root.addEventListener("keydown", (event) => {
      const step = { z: event.shiftKey ? "redo" : "undo", y: "redo" }[event.key.toLowerCase()];
      if (!step || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      this.act({ do: step });
    });
  }

  // All unanswered actions are sent each time, with their numbers, so that none is lost or done twice.
  act(action, { soon = false } = {}) {
    const last = this.pending.at(-1);
    const continues = last && !last.sent && action.do === "place" && last.do === "place" && last.key === action.key;
    if (continues) this.pending.pop();
    this.number = Math.max(this.number, this.told.done) + 1;
    this.pending.push({ ...action, number: this.number });
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.#send(), soon ? KEY_PAUSE_MILLISECONDS : 0);
    this.#refresh();
  }

  #send() {
    for (const action of this.pending) action.sent = true;
    this.tell("actions", [...this.pending]);
  }

  #set(settings, options) {
    this.act({ do: "set", settings }, options);
  }

  get settings() {
    return Object.assign({}, this.told.settings, ...this.pending.map((action) => action.settings));
  }

  get units() {
    return this.told.units;
  }

  get chosen() {
    return this.pending.findLast((action) => action.key)?.key ?? this.told.chosen;
  }

  get pieces() {
    return this.told.pieces.map((piece) => {
      const placing = this.pending.findLast((action) => action.at && action.key === piece.key);
      return placing ? { ...piece, at: placing.at, moving: true } : piece;
    });
  }

  get moment() {
    const day = this.part(".day").valueAsNumber;
    const hour = this.part(".minute").valueAsNumber / 60;
    return { day, hour, sun: sunAt(this.told.sky, day, hour) };
  }

  get dome() {
    const { low, high, hull } = this.shapes;
    const middle = [(low[0] + high[0]) / 2, (low[1] + high[1]) / 2, 0];
    const reach = Math.max(...hull.map((point) => Math.hypot(...along(point, middle, -1))));
    return { middle, radius: DOME * reach };
  }

  get pivot() {
    return this.viewName === "3d" ? this.dome.middle : null;
  }

  get viewName() {
    const { drawing, elevation_side: side } = this.settings;
    return drawing === "elevations" ? `elevation ${side}` : drawing;
  }

  // Each view has a camera of its own, which no change of a setting moves.
  get camera() {
    if (!this.cameras.has(this.viewName)) this.cameras.set(this.viewName, this.#framed());
    return this.cameras.get(this.viewName);
  }

  #framed() {
    const { hull, sides } = this.shapes;
    const { dome } = this;
    const { drawing, elevation_side: side } = this.settings;
    const points = [...hull];
    const angles = { "3d": [this.told.eye, EYE_ELEVATION], plan: [180, 90], elevations: [sides[side].azimuth, 0] };
    const camera = new Camera(this.size, ...angles[drawing]);
    if (drawing !== "elevations") points.push(...domePoints({ ...dome, radius: 1.06 * dome.radius }, this.told.sky));
    if (drawing === "plan") points.push(...this.#nearbyPoints());
    camera.fit(points, dome.middle, drawing === "elevations" ? ELEVATION_SHARE : 1);
    return camera;
  }

  #nearbyPoints() {
    const { middle, radius } = this.dome;
    return this.pieces.flatMap((piece) => {
      const reach = radius * PLAN_AROUND[piece.mapped ? "mapped" : "drawn"];
      return ringsOf(piece).flat().filter((point) => Math.hypot(...along(point, middle, -1)) < reach);
    });
  }

  #forgetUntouched() {
    for (const [name, camera] of this.cameras) {
      if (!camera.touched) this.cameras.delete(name);
    }
  }

  #resize() {
    if (!this.stage.clientWidth) return;
    if (this.stage.clientWidth !== this.size.width) this.#forgetUntouched();
    Object.assign(this.size, { width: this.stage.clientWidth, height: this.stage.clientHeight });
    this.redraw();
  }

  // The plan is framed afresh if a piece that was added lies outside it.
  #bringIntoSight({ pieces, chosen }) {
    const camera = this.cameras.get("plan");
    const inSight = ([x, y]) => x > 0 && x < this.size.width && y > 0 && y < this.size.height;
    const corners = pieces.filter((piece) => piece.key === chosen).flatMap(ringsOf).flat();
    if (camera && !corners.every((corner) => inSight(camera.project(corner)))) this.cameras.delete("plan");
  }

  receive(data, tell) {
    if (data.subject !== this.told?.subject) this.cameras.clear();
    if (data.pieces.length > this.told?.pieces.length) this.#bringIntoSight(data);
    // A row that lights a face lies below the view, perhaps so far that the face could not be seen.
    const isNewlyLit = this.told && data.litWords && firstLine(data.litWords) !== firstLine(this.told.litWords);
    if (isNewlyLit && this.root.getBoundingClientRect().top < -this.size.height / 3) {
      this.root.scrollIntoView({ behavior: "smooth", block: "center" });
    }
    this.told = data;
    this.tell = tell;
    this.pending = this.pending.filter((action) => action.number > data.done);
    this.#refresh();
  }

  setShapes(shapes) {
    const before = this.shapes && this.dome.radius;
    this.shapes = shapes;
    const growth = this.dome.radius / before;
    if (Math.max(growth, 1 / growth) > OTHER_SIZE) this.cameras.clear();
    this.#refresh();
  }

  #refresh() {
    const { told, shapes, solid } = this;
    if (!told || shapes?.key !== told.shapes || solid === undefined) return;
    if (!solid && told.webgl && !this.pending.length) this.act({ do: "flatten" });
    if (solid && this.drawnShapes !== shapes.key) solid.setShapes(shapes);
    this.drawnShapes = shapes.key;
    solid?.setMarks(told.marks);
    if (this.viewName !== this.lastView) this.#forgetUntouched();
    this.lastView = this.viewName;
    this.#showControls();
    this.redraw();
  }

  #showControls() {
    const { told, shapes, solid, settings } = this;
    const isHouse = told.pieces.length > 0;
    const isEditing = isHouse && settings.drawing === "plan";
    this.root.classList.toggle("flat", !solid);
    this.root.classList.toggle("folded", !solid && !isEditing);
    this.root.setAttribute("aria-busy", this.pending.length > 0);
    this.#each("[data-view]", (button) => {
      const { view, side } = button.dataset;
      const isOpen = view === settings.drawing && (!side || Number(side) === settings.elevation_side);
      button.setAttribute("aria-pressed", solid || view === "plan" ? isOpen : !isEditing);
      button.hidden = Boolean(side) && !solid;
      if (!side) return;
      button.textContent = shapes.sides[side].letters;
      button.title = shapes.sides[side].name;
      button.setAttribute("aria-label", button.title);
    });
    this.part("[data-view='3d']").textContent = solid ? "3D" : "Drawings";
    this.part(".views").hidden = !solid && !isHouse;
    this.#each(".editing", (group) => (group.hidden = !isHouse));
    this.#each("[data-step]", (button) => (button.disabled = !told.steps[button.dataset.step]));
    if (!this.sliding) {
      this.part(".day").value = settings.sun_day;
      this.part(".minute").value = 60 * settings.sun_hour;
    }
    this.part(".hint").textContent = settings.drawing === "3d" || isEditing ? HINTS[settings.drawing] : HINTS.looking;
    this.part(".credit").textContent = told.credit;
    this.part(".lit").textContent = told.litWords;
    this.#showLegend();
  }

  #showLegend() {
    const { ramp, legend } = this.shapes;
    this.part(".legend").hidden = !ramp || !this.solid;
    if (!ramp) return;
    this.part(".ramp").style.background = `linear-gradient(to right, ${ramp})`;
    this.part(".unit").textContent = legend.unit;
    const ticks = legend.ticks.map((textContent) => Object.assign(document.createElement("span"), { textContent }));
    this.part(".ticks").replaceChildren(...ticks);
  }

  #showMoment({ day, hour, sun }) {
    const date = dateOf(day).toLocaleDateString("en-GB", { day: "numeric", month: "short", timeZone: "UTC" });
    const time = `${new Date(Math.round(60 * hour) * 60_000).toISOString().slice(11, 16)} ${this.told.sky.clock}`;
    for (const [output, slider, text] of [[".date", ".day", date], [".time", ".minute", time]]) {
      this.part(output).textContent = text;
      this.part(slider).setAttribute("aria-valuetext", text);
    }
    this.part(".sun").textContent = sunWords(sun);
  }

  // However many changes come, one frame is drawn for them, and none when nothing has changed.
  redraw() {
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      if (this.drawnShapes && this.drawnShapes === this.told.shapes && this.drawnShapes === this.shapes.key) this.#draw();
    });
  }

  #draw() {
    const { moment, dome, units, pieces } = this;
    const { sky } = this.told;
    this.#showMoment(moment);
    if (!this.size.width) return;
    const lawns = pieces.filter((piece) => piece.kind === "garden").flatMap(ringsOf);
    const layers = guides(this.camera, { dome, sky, moment, units, lawns });
    this.part(".under").replaceChildren(...layers.under);
    this.part(".over").replaceChildren(...layers.over);
    this.plan.draw(this.viewName === "plan" ? pieces : []);
    const isBare = sky.bareMonths.includes(dateOf(moment.day).getUTCMonth());
    this.solid?.draw(this.camera, dome, moment.sun, isBare);
  }

  #surfaceAt(pixel) {
    return pixel && this.drawnShapes ? this.solid?.surfaceAt(pixel, this.size) : undefined;
  }

  hover(pixel) {
    const tip = this.part(".tip");
    tip.textContent = this.shapes?.figures[this.#surfaceAt(pixel)] ?? "";
    if (!tip.textContent) return;
    const left = Math.min(pixel[0] + 16, this.size.width - tip.offsetWidth - 4);
    const top = Math.min(pixel[1] + 16, this.size.height - tip.offsetHeight - 4);
    Object.assign(tip.style, { left: `${left}px`, top: `${top}px` });
  }

  click(pixel) {
    const surface = this.#surfaceAt(pixel);
    const name = this.shapes.figures[surface] ? this.shapes.names[surface] : null;
    if (name || this.told.litWords) this.act({ do: "light", name });
  }
}

let viewer = null;
let shapes = null;

// The shapes come in a message of their own, which Streamlit does not send again while it stays the same.
export function receive({ data, parentElement, setStateValue }) {
  if (data.nodes !== undefined) {
    shapes = data;
  } else {
    viewer ??= new Viewer(data.html);
    if (viewer.root.parentNode !== parentElement) parentElement.append(viewer.root);
    viewer.receive(data, setStateValue);
  }
  if (shapes) viewer?.setShapes(shapes);
}
