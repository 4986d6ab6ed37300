// What is drawn in line around the building: the ground, the sun's path, north and the scale.

import { along, direction, dot } from "./camera.js";
import { sunDirection } from "./sun.js";
import { circle, path, range, words } from "./svg.js";

const SOLSTICES = [172, 355];
const STEPS_AN_HOUR = 12;
const LABELLED_HOURS = 3; // every so many
const GRID_LINES = 24; // on each side of the middle
const SCALE_PIXELS = 110; // the most that the scale bar takes

// The greatest of 1, 2, 5, 10, 20 … that is no more than `value`.
function roundBelow(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * [5, 2, 1].find((step) => step * power <= value * 1.000001);
}

const ring = (dome) => range(73).map((step) => along(dome.middle, direction(5 * step, 0), dome.radius));
const dayWays = (sky, day) => range(24 * STEPS_AN_HOUR + 1).map((step) => sunDirection(sky, day, step / STEPS_AN_HOUR));

// The points that a camera must take in to show the sun's whole path.
export function domePoints(dome, sky) {
  const ways = [...SOLSTICES, 80].flatMap((day) => dayWays(sky, day)).filter((way) => way[2] > 0);
  return [...ring(dome), ...ways.map((way) => along(dome.middle, way, dome.radius))];
}

function grid(camera, dome, units) {
  const step = roundBelow((dome.radius * units.perMetre) / 2.5) / units.perMetre;
  const [east, north] = dome.middle.map((value) => step * Math.round(value / step));
  const reach = GRID_LINES * step;
  const lines = range(2 * GRID_LINES + 1).flatMap((index) => {
    const offset = index * step - reach;
    return [
      [[east + offset, north - reach, 0], [east + offset, north + reach, 0]],
      [[east - reach, north + offset, 0], [east + reach, north + offset, 0]],
    ];
  });
  return path("grid", lines.map((line) => line.map((point) => camera.project(point))));
}

function compass(camera, dome) {
  const at = (azimuth, share) => camera.project(along(dome.middle, direction(azimuth, 0), share * dome.radius));
  const ticks = range(36).map((step) => [at(10 * step, 1), at(10 * step, step % 9 ? 1.02 : 1.05)]);
  const letters = [..."NESW"].map((letter, index) => words(letter, at(90 * index, 1.1), "strong"));
  return [path("horizon", [ring(dome).map((point) => camera.project(point)), ...ticks]), ...letters];
}

// What lies beyond the building goes into the layer under it, so that the building hides it.
function sunPaths(camera, dome, sky, moment) {
  const layers = { under: [], over: [] };
  const layerOf = (way) => (dot(way, camera.toEye) < 0 ? "under" : "over");
  const at = (way, share = 1) => camera.project(along(dome.middle, way, share * dome.radius));

  for (const [kind, day] of [...SOLSTICES.map((day) => ["solstice", day]), ["today", moment.day]]) {
    const runs = { under: [], over: [] };
    let last = null;
    for (const way of dayWays(sky, day)) {
      const layer = way[2] > 0 ? layerOf(way) : null;
      if (last) runs[last].at(-1).push(at(way));
      if (layer && layer !== last) runs[layer].push([at(way)]);
      last = layer;
    }
    for (const layer in layers) layers[layer].push(path(kind, runs[layer]));
  }
  for (const hour of range(24)) {
    const way = sunDirection(sky, moment.day, hour);
    if (way[2] <= 0) continue;
    const [x, y] = at(way);
    layers[layerOf(way)].push(circle("hour", [x, y], 2.5));
    if (hour % LABELLED_HOURS === 0) layers[layerOf(way)].push(words(`${hour}h`, [x, y - 12]));
  }
  if (moment.sun.shining) layers[layerOf(moment.sun.way)].push(circle("disc", at(moment.sun.way), 8));
  return layers;
}

function northArrow(camera) {
  const middle = [camera.size.width - 40, camera.size.height - 84];
  const angle = Math.atan2(camera.right[1], camera.up[1]);
  const at = (out, aside = 0) => [
    middle[0] + out * Math.sin(angle) + aside * Math.cos(angle),
    middle[1] - out * Math.cos(angle) + aside * Math.sin(angle),
  ];
  const needle = path("needle", [[at(15), at(-11, 7), at(-5), at(-11, -7)]]);
  return [needle, words("N", at(25), "strong")];
}

function scaleBar(camera, units) {
  const length = roundBelow((SCALE_PIXELS / camera.scale) * units.perMetre);
  const right = camera.size.width - 16;
  const left = right - (length / units.perMetre) * camera.scale;
  const y = camera.size.height - 24;
  const bar = path("rule", [[[left, y - 4], [left, y], [right, y], [right, y - 4]]]);
  return [bar, words(`${Number(length.toPrecision(1))} ${units.length}`, [(left + right) / 2, y - 9])];
}

// The elements of the layers under and over the building. `lawns` are rings of points on the ground.
export function guides(camera, { dome, sky, moment, units, lawns }) {
  if (camera.elevation === 0) {
    const y = camera.project(dome.middle)[1];
    return { under: [], over: [path("rule", [[[0, y], [camera.size.width, y]]]), ...scaleBar(camera, units)] };
  }
  const sun = sunPaths(camera, dome, sky, moment);
  const grass = lawns.map((lawn) => path("lawn", [lawn.map((point) => camera.project(point))]));
  return {
    under: [grid(camera, dome, units), ...grass, ...compass(camera, dome), ...sun.under],
    over: [...sun.over, ...northArrow(camera), ...scaleBar(camera, units)],
  };
}
