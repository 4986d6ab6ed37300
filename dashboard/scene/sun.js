// Where the sun is. The library sends each day's declination, each month's clock and the skyline.

import { degrees, radians } from "./camera.js";

const NEW_YEAR = Date.UTC(2026, 0, 1);
const DAY_MILLISECONDS = 86_400_000;

export const dateOf = (day) => new Date(NEW_YEAR + (day - 1) * DAY_MILLISECONDS);

// A unit vector, at an hour of the clock that the page shows.
export function sunDirection(sky, day, hour) {
  const latitude = radians(sky.latitude);
  const declination = radians(sky.declinations[day - 1]);
  const angle = radians(15 * (hour - sky.ahead[dateOf(day).getUTCMonth()] - 12));
  const meridian = Math.cos(declination) * Math.cos(angle);
  return [
    -Math.cos(declination) * Math.sin(angle),
    Math.cos(latitude) * Math.sin(declination) - Math.sin(latitude) * meridian,
    Math.sin(latitude) * Math.sin(declination) + Math.cos(latitude) * meridian,
  ];
}

function skylineAt(heights, azimuth) {
  if (!heights.length) return 0;
  const at = (azimuth / 360) * heights.length;
  const before = heights[Math.floor(at) % heights.length];
  const after = heights[Math.ceil(at) % heights.length];
  return before + (at % 1) * (after - before);
}

export function sunAt(sky, day, hour) {
  const way = sunDirection(sky, day, hour);
  const elevation = degrees(Math.asin(way[2]));
  const azimuth = (degrees(Math.atan2(way[0], way[1])) + 360) % 360;
  return { way, elevation, azimuth, shining: elevation > Math.max(skylineAt(sky.skyline, azimuth), 0) };
}

export function sunWords(sun) {
  if (sun.shining) return `Sun ${sun.elevation.toFixed(0)}° high, bearing ${sun.azimuth.toFixed(0)}°`;
  return sun.elevation > 0 ? "The sun is behind the skyline" : "The sun is down";
}
