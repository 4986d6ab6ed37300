// A parallel projection. Points are [east, north, up] in metres, and angles are in degrees.

export const radians = (degrees) => (degrees * Math.PI) / 180;
export const degrees = (radians) => (radians * 180) / Math.PI;
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const along = (point, way, distance) => point.map((value, axis) => value + distance * way[axis]);

export function direction(azimuth, elevation) {
  const level = Math.cos(radians(elevation));
  return [level * Math.sin(radians(azimuth)), level * Math.cos(radians(azimuth)), Math.sin(radians(elevation))];
}

const SCALES = [0.05, 400]; // pixels to a metre
const ORBIT_ELEVATIONS = [3, 88];
const MARGINS = { side: 24, top: 56, bottom: 22 }; // pixels; the buttons lie over the top

export class Camera {
  target = [0, 0, 0];
  scale = 10;
  touched = false; // whether the visitor has moved it

  // `size` is the stage's, and is shared by all cameras. The eye lies towards `azimuth` and `elevation`.
  constructor(size, azimuth, elevation) {
    this.size = size;
    this.aim(azimuth, elevation);
  }

  aim(azimuth, elevation) {
    this.azimuth = azimuth;
    this.elevation = elevation;
    this.toEye = direction(azimuth, elevation);
    this.right = direction(azimuth - 90, 0);
    this.up = direction(azimuth, elevation + 90);
  }

  project(point) {
    const offset = along(point, this.target, -1);
    const x = this.size.width / 2 + this.scale * dot(offset, this.right);
    return [x, this.size.height / 2 - this.scale * dot(offset, this.up)];
  }

  // The point at a pixel, in the plane through the target that faces the eye.
  unproject([x, y]) {
    const across = along(this.target, this.right, (x - this.size.width / 2) / this.scale);
    return along(across, this.up, (this.size.height / 2 - y) / this.scale);
  }

  // Show all these points, in this share of the view. The target is as deep as `middle`.
  fit(points, middle, share) {
    const span = (way) => {
      const distances = points.map((point) => dot(along(point, middle, -1), way));
      return [Math.min(...distances), Math.max(...distances)];
    };
    const [left, right] = span(this.right);
    const [bottom, top] = span(this.up);
    const width = this.size.width - 2 * MARGINS.side;
    const height = this.size.height - MARGINS.top - MARGINS.bottom;
    this.scale = clamp(share * Math.min(width / (right - left), height / (top - bottom)), ...SCALES);
    const raised = (top + bottom) / 2 + (MARGINS.top - MARGINS.bottom) / 2 / this.scale;
    this.target = along(along(middle, this.right, (left + right) / 2), this.up, raised);
    this.touched = false;
  }

  pan(x, y) {
    this.target = along(along(this.target, this.right, -x / this.scale), this.up, y / this.scale);
    this.touched = true;
  }

  // Make a change that leaves one point where it is on the screen.
  #holding(point, change) {
    const [x, y] = this.project(point);
    change();
    const [movedX, movedY] = this.project(point);
    this.pan(x - movedX, y - movedY);
  }

  zoom(factor, pixel = [this.size.width / 2, this.size.height / 2]) {
    this.#holding(this.unproject(pixel), () => (this.scale = clamp(this.scale * factor, ...SCALES)));
  }

  orbit(around, up, pivot) {
    this.#holding(pivot, () => this.aim(this.azimuth + around, clamp(this.elevation + up, ...ORBIT_ELEVATIONS)));
  }
}
